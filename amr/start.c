#include "amr/start.h"

#include "amr/estimate.h"
#include "amr/tasks/fill.h"
#include "amr/tasks/initial.h"
#include "amr/tasks/remesh.h"
#include "amr/tasks/synchronise.h"

#include <math.h>

static void probe_level(tmk_engine *engine, const tmk_hierarchy *h, tmk_job job, tmk_tags *tags) {
    const int l = job.level->index;
    tmk_probe_submit(
        engine, job,
        &(tmk_fill_sources){.same = h->fields[l], .early = l > 0 ? h->fields[l - 1] : NULL}, tags);
}

static void average_levels(tmk_engine *engine, const tmk_hierarchy *h, tmk_ledger *ledger) {
    for (int l = h->count - 2; l >= 0; l--)
        tmk_average_down_submit(
            engine, (tmk_job){.ledger = ledger, .level = h->levels[l], .finer = h->levels[l + 1]},
            h->fields[l], h->fields[l + 1]);
}

/* Tags every level and lays all out again. Returns whether that added one. */
static bool add_level(tmk_engine *engine, tmk_hierarchy *h, tmk_ledger *ledger) {
    tmk_tags tags = {0};
    for (int l = 0; l < h->count; l++)
        probe_level(engine, h, (tmk_job){.ledger = ledger, .level = h->levels[l]}, &tags);
    tmk_hierarchy next = {.levels = {tmk_level_share(h->levels[0])}};
    next.count = tmk_remesh(engine, h, 0, &tags, false, next.levels, ledger);
    for (int l = 0; l < next.count; l++) {
        const bool kept = l < h->count && next.levels[l]->layout == h->levels[l]->layout;
        next.fields[l] =
            kept ? tmk_field_share(h->fields[l]) : tmk_field_create(next.levels[l]->layout);
        if (!kept)
            tmk_initial_submit(engine, (tmk_job){.ledger = ledger, .level = next.levels[l]},
                               next.fields[l]);
    }
    const bool added = next.count > h->count;
    tmk_hierarchy_truncate(engine->runtime, h, 0);
    *h = next;
    return added;
}

static bool has_boundary_formulas(const tmk_setup *setup) {
    for (int side = 0; side < 2 * setup->dim; side++)
        if (setup->boundary[side / 2][side % 2] >= TMK_INFLOW)
            return true;
    return setup->formulas.given[TMK_FORMULA_BODY];
}

bool tmk_start(tmk_engine *engine, tmk_hierarchy *h, double totals[], tmk_trouble *faulty,
               tmk_error *error) {
    const tmk_setup *setup = engine->setup;
    tmk_layout *base = tmk_layout_create(&setup->gridding.space[0],
                                         tmk_gridding_base(&setup->gridding), &engine->partition);
    tmk_ledger *ledger = tmk_ledger_create(setup, base->count, NULL);
    tmk_mesh_from_layouts(engine, h, &base, 1);
    tmk_initial_submit(engine, (tmk_job){.ledger = ledger, .level = h->levels[0]}, h->fields[0]);
    if (setup->richardson > 0)
        ledger->rate = tmk_ledger_close(ledger, engine->runtime, engine->ranks, totals).rate;
    while (h->count <= setup->gridding.max_level && add_level(engine, h, ledger)) {
    }
    average_levels(engine, h, ledger);
    for (int l = 0;
         l < h->count && (has_boundary_formulas(setup) || setup->scheme->system->measure); l++)
        probe_level(engine, h, (tmk_job){.ledger = ledger, .level = h->levels[l], .measured = true},
                    NULL);

    const tmk_report report = tmk_ledger_close(ledger, engine->runtime, engine->ranks, totals);
    const int64_t outgrown = ledger->outgrown;
    tmk_ledger_destroy(ledger);
    *faulty = report.trouble;
    if (outgrown > 0 && report.trouble.kind == TMK_NO_TROUBLE)
        return tmk_estimate_refuse(setup, "the first mesh", (double)outgrown, TMK_REFUSED, error);
    if (report.trouble.kind != TMK_NO_TROUBLE) {
        tmk_text text = {0};
        tmk_trouble_describe(setup, &report.trouble, &text);
        tmk_error_set(error, TMK_REFUSED, "%s", text.at);
        free(text.at);
        return false;
    }
    h->progress = (tmk_progress){
        .rate = report.rate, .lagged_rate = report.rate, .dt_limit = INFINITY, .frame_step = -1};
    for (int c = 0; c < tmk_variables(setup); c++) {
        h->progress.scale[c] = fabs(totals[c]);
        for (int d = 0; d < setup->dim; d++)
            h->progress.scale[c] /= setup->hi[d] - setup->lo[d];
    }
    return true;
}
