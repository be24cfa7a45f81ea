#include "amr/plan/level.h"

tmk_level *tmk_level_create(const tmk_setup *setup, int index, tmk_layout *layout,
                            tmk_layout *coarse) {
    tmk_level *level = TMK_NEW(tmk_level, 1);
    atomic_init(&level->references, 1);
    level->setup = setup;
    level->index = index;
    level->layout = tmk_layout_share(layout);
    level->coarse = tmk_layout_share(coarse);
    level->ghosts = TMK_NEW(tmk_fill, layout->bundle_count);
    level->wide_ghosts = TMK_NEW(tmk_fill, layout->bundle_count);
    level->transfers = TMK_NEW(tmk_fill, layout->bundle_count);
    level->coarse_fine = TMK_NEW(tmk_coarse_fine, coarse ? coarse->bundle_count : 0);
    TMK_EACH_OPERATOR (op, setup)
        if (op->plan && !level->plans) {
            level->plans = TMK_NEW(void *, (ptrdiff_t)layout->count * setup->operators.count);
            level->solid = TMK_NEW(const uint8_t *, layout->count);
        }
    return level;
}

tmk_level *tmk_level_share(tmk_level *level) {
    if (level)
        atomic_fetch_add(&level->references, 1);
    return level;
}

void tmk_level_release(tmk_level *level) {
    if (!level || atomic_fetch_sub(&level->references, 1) > 1)
        return;
    for (int b = 0; b < level->layout->bundle_count; b++) {
        tmk_fill_destroy(&level->ghosts[b]);
        tmk_fill_destroy(&level->wide_ghosts[b]);
        tmk_fill_destroy(&level->transfers[b]);
    }
    for (int b = 0; level->coarse && b < level->coarse->bundle_count; b++)
        tmk_coarse_fine_destroy(&level->coarse_fine[b]);
    for (int p = 0; level->plans && p < level->layout->count; p++)
        TMK_EACH_OPERATOR (op, level->setup)
            if (tmk_level_plans(level, p)[op->index])
                op->destroy_plan(tmk_level_plans(level, p)[op->index]);
    free((void *)level->plans);
    free((void *)level->solid);
    free(level->ghosts);
    free(level->wide_ghosts);
    free(level->transfers);
    free(level->coarse_fine);
    tmk_layout_release(level->layout);
    tmk_layout_release(level->coarse);
    free(level);
}

/* Formulas are slow, and ghost cells are filled at every substep. Values that fail are not stored,
 * so the first fill finds them again and reports them. */
static void store_steady_fields(const tmk_patch_context *context, tmk_fill *fill) {
    int64_t cells = 0, arrays = 0;
    TMK_EACH_FIELD (field, context->setup)
        arrays += tmk_level_stores(field) ? field->arrays : 0;
    if (arrays == 0)
        return;
    for (int i = 0; i < fill->regions.count; i++)
        cells += tmk_box_cells(fill->regions.at[i].fine);
    tmk_array next = {.at = fill->stored = TMK_NEW(double, cells *arrays)};
    bool valid = true;
    for (int i = 0; i < fill->regions.count; i++)
        TMK_EACH_FIELD (field, context->setup) {
            if (!tmk_level_stores(field))
                continue;
            next.box = fill->regions.at[i].fine;
            valid = valid && field->evaluate(field, context, next.box, 0,
                                             tmk_array_view(&next, next.box, 0));
            next.at += tmk_box_cells(next.box) * field->arrays;
        }
    if (valid)
        return;
    free(fill->stored);
    fill->stored = NULL;
}

/* What the fields and the operators keep for one of this rank's bundles. */
static void plan_declared(tmk_level *level, int b, tmk_worker *worker) {
    tmk_patch_context context = {.setup = level->setup,
                                 .geometry = &level->setup->geometry,
                                 .worker = worker,
                                 .report = &(tmk_report){0},
                                 .level = level->index};
    store_steady_fields(&context, &level->ghosts[b]);
    const tmk_bundle *bundle = &level->layout->bundles[b];
    for (int p = bundle->first; level->plans && p < bundle->end; p++) {
        context.valid = level->layout->boxes[p];
        TMK_EACH_OPERATOR (op, level->setup)
            if (op->plan)
                tmk_level_plans(level, p)[op->index] = op->plan(op, &context, &level->solid[p]);
    }
}

void tmk_level_plan(tmk_level *level, bool transfer, const tmk_layout *replaced, int part,
                    int parts, tmk_worker *worker) {
    const tmk_setup *setup = level->setup;
    const int ratio = level->coarse ? setup->gridding.ratio[level->index - 1] : 1;
    const tmk_fill_request ghosts = {.target = level->layout,
                                     .same = level->layout,
                                     .coarse = level->coarse,
                                     .ratio = ratio,
                                     .ghost = setup->ghost,
                                     .components = setup->arrays.saved,
                                     .arrays = setup->arrays.padded};
    tmk_fill_request wide = ghosts, transfers = ghosts;
    wide.ghost = setup->tagging_ghost;
    transfers.same = replaced;
    transfers.ghost = 0;
    transfers.arrays = setup->arrays.saved;
    for (int b = part; b < level->layout->bundle_count; b += parts) {
        tmk_fill_plan(&ghosts, b, &level->ghosts[b]);
        if (level->layout->bundles[b].rank == level->layout->rank)
            plan_declared(level, b, worker);
        if (wide.ghost > ghosts.ghost && level->index < setup->gridding.max_level)
            tmk_fill_plan(&wide, b, &level->wide_ghosts[b]);
        if (transfer)
            tmk_fill_plan(&transfers, b, &level->transfers[b]);
    }
    const tmk_coarse_fine_request request = {
        level->coarse,       level->layout,          ratio,
        setup->arrays.saved, setup->arrays.averaged, setup->arrays.conserved};
    for (int b = part; level->coarse && b < level->coarse->bundle_count; b += parts)
        tmk_coarse_fine_plan(&request, b, &level->coarse_fine[b]);
}
