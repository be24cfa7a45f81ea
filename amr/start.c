#include "amr/start.h"

#include "amr/estimate.h"
#include "amr/tasks/fill.h"
#include "amr/tasks/initial.h"
#include "amr/tasks/regrid.h"
#include "amr/tasks/synchronise.h"

#include <math.h>

static void fill_level(tmk_engine *engine, const tmk_hierarchy *h, tmk_job job, tmk_tags *tags) {
    const int l = job.level->index;
    tmk_fill_and_tag_submit(
        engine, job,
        &(tmk_fill_sources){.same = h->state[l], .early = l > 0 ? h->state[l - 1] : NULL}, tags);
}

static void average_levels(tmk_engine *engine, const tmk_hierarchy *h, tmk_coarse_step *step) {
    for (int l = h->count - 2; l >= 0; l--)
        tmk_average_down_submit(
            engine, (tmk_job){.step = step, .level = h->levels[l], .finer = h->levels[l + 1]},
            h->state[l], h->state[l + 1]);
}

/* Tags every level and lays all out again. Returns whether that added one. */
static bool add_level(tmk_engine *engine, tmk_hierarchy *h, tmk_coarse_step *step) {
    tmk_tags tags = {0};
    for (int l = 0; l < h->count; l++)
        fill_level(engine, h, (tmk_job){.step = step, .level = h->levels[l]}, &tags);
    tmk_hierarchy next = {.levels = {tmk_level_share(h->levels[0])}};
    next.count = tmk_regrid_levels(engine, h, 0, &tags, false, next.levels, step);
    tmk_engine_reserve(engine, &next);
    for (int l = 0; l < next.count; l++) {
        const bool kept = l < h->count && next.levels[l]->layout == h->levels[l]->layout;
        next.state[l] = kept ? tmk_level_data_share(h->state[l])
                             : tmk_level_data_create(next.levels[l]->layout);
        if (!kept)
            tmk_initial_submit(engine, (tmk_job){.step = step, .level = next.levels[l]},
                               next.state[l]);
    }
    const bool added = next.count > h->count;
    tmk_hierarchy_truncate(engine->runtime, h, 0);
    *h = next;
    return added;
}

static bool wants_first_ghost_cells(const tmk_setup *setup) {
    TMK_EACH_OPERATOR (op, setup)
        if (op->at_start)
            return true;
    return false;
}

bool tmk_start(tmk_engine *engine, tmk_hierarchy *h, tmk_totals *totals, tmk_error *error) {
    const tmk_setup *setup = engine->setup;
    tmk_layout *base = tmk_lay_out_base(engine);
    tmk_coarse_step *step = tmk_coarse_step_create(setup, base, NULL);
    tmk_mesh_from_layouts(engine, h, (tmk_layout *[TMK_MAX_LEVELS]){base});
    tmk_engine_reserve(engine, h);
    tmk_initial_submit(engine, (tmk_job){.step = step, .level = h->levels[0]}, h->state[0]);
    if (setup->gridding.max_level > 0) /* tagging may need the length of a step */
        step->rate = tmk_coarse_step_close(step, engine->runtime, totals).rate;
    while (h->count <= setup->gridding.max_level && add_level(engine, h, step)) {
    }
    average_levels(engine, h, step);
    for (int l = 0; l < h->count && wants_first_ghost_cells(setup); l++)
        fill_level(engine, h, (tmk_job){.step = step, .level = h->levels[l], .diagnose = true},
                   NULL);

    const tmk_report report = tmk_coarse_step_close(step, engine->runtime, totals);
    const int64_t outgrown = step->outgrown;
    tmk_coarse_step_destroy(step);
    if (outgrown > 0 && report.failure.kind == TMK_NO_FAILURE)
        return tmk_estimate_refuse(setup, "the first mesh", (double)outgrown, TMK_REFUSED, error);
    if (report.failure.kind != TMK_NO_FAILURE)
        return TMK_REFUSE(error, "%s%s", report.failure.key, report.failure.message);
    h->progress = (tmk_progress){
        .rate = report.rate, .lagged_rate = report.rate, .dt_limit = INFINITY, .frame_step = -1};
    for (int c = 0; c < setup->arrays.conserved; c++) {
        h->progress.scale[c] = fabs(totals->integrals[c]);
        for (int d = 0; d < setup->geometry.dim; d++)
            h->progress.scale[c] /= setup->geometry.hi[d] - setup->geometry.lo[d];
    }
    return true;
}
