#include "amr/tasks/coarse_step.h"

tmk_coarse_step *tmk_coarse_step_create(const tmk_setup *setup, const tmk_layout *base,
                                        const atomic_bool *interrupted) {
    tmk_coarse_step *step = TMK_NEW(tmk_coarse_step, 1);
    step->setup = setup;
    step->interrupted = interrupted;
    step->sum_count = tmk_own_bundles(base) * tmk_totals_count(setup);
    step->sums = TMK_NEW(tmk_sum, step->sum_count);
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

void tmk_coarse_step_add(tmk_coarse_step *step, const tmk_report *report) {
    pthread_mutex_lock(&step->lock);
    tmk_report_combine(&step->report, report);
    pthread_mutex_unlock(&step->lock);
}

typedef struct {
    tmk_sum sums[TMK_MAX_COMPONENTS + 1];
    tmk_report report;
} outcome;

static void add_outcome(outcome *sum, const outcome *other) {
    for (int c = 0; c < TMK_COUNT(sum->sums); c++)
        tmk_sum_combine(&sum->sums[c], &other->sums[c]);
    tmk_report_combine(&sum->report, &other->report);
}

TMK_COMBINER(add_outcomes, outcome, add_outcome)

tmk_report tmk_coarse_step_close(tmk_coarse_step *step, tmk_runtime *runtime, tmk_totals *totals) {
    const tmk_setup *setup = step->setup;
    tmk_group_wait(runtime, &step->group);
    outcome all = {.report = step->report};
    for (int i = 0; i < step->sum_count; i++)
        tmk_sum_combine(&all.sums[i % tmk_totals_count(setup)], &step->sums[i]);
    tmk_ranks_combine(tmk_collective_begin(runtime), &all, sizeof all, add_outcomes);
    tmk_collective_end(runtime, sizeof all);
    tmk_report_close(&all.report);

    *totals = (tmk_totals){.diagnostic = tmk_report_mean_diagnostic(&all.report)};
    for (int c = 0; c < setup->arrays.conserved; c++)
        totals->integrals[c] = tmk_cell_volume(&setup->geometry, 0) * tmk_sum_value(&all.sums[c]);
    totals->volume =
        tmk_cell_volume(&setup->geometry, 0) * tmk_sum_value(&all.sums[setup->arrays.conserved]);
    for (int w = 0; w < TMK_MAX_WARNINGS; w++)
        totals->findings[w] = all.report.findings[w];
    return all.report;
}
