#include "amr/tasks/coarse_step.h"

#include "base/clock.h"

#include <math.h>
#include <string.h>

tmk_coarse_step *tmk_coarse_step_create(const tmk_setup *setup, int base_patches,
                                        const atomic_bool *interrupted) {
    tmk_coarse_step *step = TMK_NEW(tmk_coarse_step, 1);
    step->setup = setup;
    step->interrupted = interrupted;
    step->sum_count = base_patches * tmk_variables(setup);
    step->sums = TMK_NEW(double, step->sum_count);
    pthread_mutex_init(&step->lock, NULL);
    return step;
}

void tmk_coarse_step_destroy(tmk_coarse_step *step) {
    pthread_mutex_destroy(&step->lock);
    for (int l = 0; l < TMK_MAX_LEVELS; l++)
        free(step->tagged[l].at);
    free(step->sums);
    free(step);
}

void tmk_coarse_step_allow_floors(tmk_coarse_step *step, const double scale[TMK_MAX_COMPONENTS]) {
    step->floors = true;
    for (int c = 0; c < TMK_MAX_COMPONENTS; c++)
        step->floor_scale[c] = scale[c];
}

static bool earlier(const tmk_point *a, const tmk_point *b) {
    if (a->t != b->t)
        return a->t < b->t;
    if (a->level != b->level)
        return a->level < b->level;
    for (int d = 2; d > 0; d--)
        if (a->x[d] != b->x[d])
            return a->x[d] < b->x[d];
    return a->x[0] < b->x[0];
}

static void combine(tmk_report *sum, const tmk_report *r) {
    if (r->rate > sum->rate || (r->rate == sum->rate && earlier(&r->fastest, &sum->fastest))) {
        sum->rate = r->rate;
        sum->fastest = r->fastest;
    }
    if (r->failure.kind > sum->failure.kind ||
        (r->failure.kind == sum->failure.kind && earlier(&r->failure.where, &sum->failure.where)))
        sum->failure = r->failure;
    sum->diffusion = fmax(sum->diffusion, r->diffusion);
    sum->repaired += r->repaired;
    sum->floored += r->floored;
    sum->measure += r->measure;
    sum->measured_cells += r->measured_cells;
    sum->incomplete = sum->incomplete || r->incomplete;
    sum->stop = sum->stop || r->stop;
}

void tmk_coarse_step_add(tmk_coarse_step *step, const tmk_report *report) {
    pthread_mutex_lock(&step->lock);
    combine(&step->report, report);
    pthread_mutex_unlock(&step->lock);
}

void tmk_coarse_step_note_speeds(tmk_coarse_step *step, const tmk_speeds *speeds,
                                 const tmk_point *where) {
    tmk_report report = {.fastest = *where};
    for (int d = 0; d < step->setup->dim; d++)
        report.rate = fmax(report.rate, speeds->speed[d] / tmk_spacing(step->setup, 0, d));
    /* Diffusion grows as cells shrink, faster than a level's step does. */
    const tmk_setup *setup = step->setup;
    for (int d = 0; d < setup->dim && speeds->diffusivity > 0; d++)
        report.diffusion += 2 * speeds->diffusivity /
                            (tmk_spacing(setup, 0, d) * tmk_spacing(setup, where->level, d));
    tmk_coarse_step_add(step, &report);
}

/* With Neumaier's (1974) compensation, since there may be very many patches. */
static double add_up(const double *terms, int count, int stride) {
    double sum = 0, lost = 0;
    for (int i = 0; i < count; i += stride) {
        const double next = sum + terms[i];
        lost += fabs(sum) >= fabs(terms[i]) ? (sum - next) + terms[i] : (terms[i] - next) + sum;
        sum = next;
    }
    return sum + lost;
}

tmk_report tmk_coarse_step_close(tmk_coarse_step *step, tmk_runtime *runtime,
                                 const tmk_ranks *ranks, double totals[]) {
    const tmk_setup *setup = step->setup;
    tmk_group_wait(runtime, &step->group);
    const double start = tmk_now();
    int count = 0;
    tmk_report *reports =
        tmk_ranks_gather(ranks, &step->report, 1, sizeof(tmk_report), true, &count);
    double *sums = memcpy(TMK_NEW(double, step->sum_count), step->sums,
                          (size_t)step->sum_count * sizeof(double));
    tmk_ranks_sum(ranks, sums, step->sum_count);
    tmk_runtime_note_collective(runtime, start);
    tmk_report report = reports[0];
    for (int r = 1; r < count; r++)
        combine(&report, &reports[r]);
    free(reports);
    /* Added within each patch, the two would make the step depend on where patches are cut. */
    report.rate += report.diffusion;

    const double volume =
        tmk_spacing(setup, 0, 0) * tmk_spacing(setup, 0, 1) * tmk_spacing(setup, 0, 2);
    for (int c = 0; c < tmk_variables(setup); c++)
        totals[c] = volume * add_up(sums + c, step->sum_count - c, tmk_variables(setup));
    if (report.measured_cells > 0)
        totals[tmk_visible(setup->scheme->system)] =
            ldexp((double)report.measure, -TMK_MEASURE_BITS) / (double)report.measured_cells;
    free(sums);
    return report;
}

void tmk_point_describe(const tmk_setup *setup, const tmk_point *point, tmk_text *text) {
    for (int d = 0; d < setup->dim; d++)
        if (setup->formulas.given[TMK_FORMULA_MAPPING])
            tmk_text_add(text, "%s = %g, ", d ? "eta" : "xi", point->x[d]);
        else
            tmk_text_add(text, "%c = %g, ", 'x' + d, point->x[d]);
    tmk_text_add(text, "t = %g on level %d", point->t, point->level);
}

void tmk_failure_describe(const tmk_setup *setup, const tmk_failure *failure, tmk_text *text) {
    const tmk_system *system = setup->scheme->system;
    const bool update = failure->kind != TMK_BAD_FORMULA;
    if (!update && failure->formula > TMK_FORMULA_CUSTOM) {
        if (failure->formula >= TMK_FORMULA_SIDE)
            tmk_text_add(text, "the boundary formula gives none of wall, outflow and inflow at ");
        else if (failure->formula == TMK_FORMULA_WALL)
            tmk_text_add(text, "the wall's velocity or temperature is not finite, or the "
                               "temperature is negative, at ");
        else if (failure->formula == TMK_FORMULA_WHERE ||
                 failure->formula == TMK_FORMULA_ONLY_WHERE)
            tmk_text_add(text, "the region's formula is not a number at ");
        else if (failure->formula == TMK_FORMULA_BODY)
            tmk_text_add(text, "the level set is not a number at ");
        else if (failure->formula == TMK_FORMULA_FLOW)
            tmk_text_add(text, "the flow is not finite at ");
        else if (setup->formulas.given[TMK_FORMULA_MAPPING])
            tmk_text_add(
                text, "the mapping folds or mirrors the grid, or the medium is not positive, at ");
        else
            tmk_text_add(text, "the medium is not positive at ");
        tmk_point_describe(setup, &failure->where, text);
        return;
    }
    bool finite = true;
    for (int c = 0; c < system->variables; c++)
        finite = finite && isfinite(failure->values[c]);
    if (!update)
        tmk_text_add(text, "in the %s state, ",
                     (const char *[]){"initial", "inflow", "custom boundary's"}[failure->formula]);
    if (failure->kind == TMK_BAD_SOURCE)
        tmk_text_add(text, "the source of %s is not finite at ",
                     system->conserved[failure->variable].name);
    else
        tmk_text_add(text, "%s at ", finite ? system->inadmissible : "a value is not finite");
    tmk_point_describe(setup, &failure->where, text);
    for (int c = 0; c < tmk_visible(system); c++)
        tmk_text_add(text, "%s%s = %g", c ? ", " : " (",
                     (update ? system->conserved : system->primitive)[c].name, failure->values[c]);
    tmk_text_add(text, ")");
}
