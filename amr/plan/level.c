#include "amr/plan/level.h"

#include "amr/plan/medium.h"

tmk_level *tmk_level_create(const tmk_setup *setup, int index, tmk_layout *layout,
                            tmk_layout *coarse) {
    tmk_level *level = TMK_NEW(tmk_level, 1);
    atomic_init(&level->references, 1);
    level->index = index;
    level->layout = tmk_layout_share(layout);
    level->coarse = tmk_layout_share(coarse);
    level->ghosts = TMK_NEW(tmk_fill, layout->bundle_count);
    level->wide_ghosts = TMK_NEW(tmk_fill, layout->bundle_count);
    level->transfers = TMK_NEW(tmk_fill, layout->bundle_count);
    level->coarse_fine = TMK_NEW(tmk_coarse_fine, coarse ? coarse->bundle_count : 0);
    if (setup->formulas.given[TMK_FORMULA_BODY])
        level->bodies = TMK_NEW(tmk_body, layout->count);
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
    for (int p = 0; level->bodies && p < level->layout->count; p++)
        tmk_body_destroy(&level->bodies[p]);
    free(level->bodies);
    free(level->ghosts);
    free(level->wide_ghosts);
    free(level->transfers);
    free(level->coarse_fine);
    tmk_layout_release(level->layout);
    tmk_layout_release(level->coarse);
    free(level);
}

int tmk_padded_arrays(const tmk_setup *setup) {
    return tmk_components(setup) * (1 + setup->scheme->needs_coarse_state) +
           tmk_coefficients_of(setup).count;
}

/* Formulas are slow, and ghost cells are filled at every substep. */
static void store_medium(const tmk_setup *setup, int worker, int level, tmk_fill *fill) {
    const int count = tmk_components(setup) - tmk_variables(setup);
    if (count == 0 || setup->moving_medium)
        return;
    int64_t cells = 0;
    for (int i = 0; i < fill->regions.count; i++)
        cells += tmk_box_cells(fill->regions.at[i].fine);
    double *next = fill->medium = TMK_NEW(double, cells *count);
    for (int i = 0; i < fill->regions.count; i++) {
        const tmk_box region = fill->regions.at[i].fine;
        const tmk_window shape = tmk_window_on(region, region, 0);
        tmk_medium_evaluate(setup, worker, level, region, 0,
                            (tmk_view){next, shape.row, shape.plane, shape.component});
        next += tmk_box_cells(region) * count;
    }
}

void tmk_level_plan(tmk_level *level, const tmk_setup *setup, bool transfer,
                    const tmk_layout *replaced, int part, int parts, int worker) {
    const int components = tmk_components(setup),
              ratio = level->coarse ? setup->gridding.ratio[level->index - 1] : 1;
    const tmk_fill_request ghosts = {.target = level->layout,
                                     .same = level->layout,
                                     .coarse = level->coarse,
                                     .ratio = ratio,
                                     .ghost = setup->scheme->ghost,
                                     .components = components,
                                     .arrays = tmk_padded_arrays(setup)};
    const tmk_fill_request transfers = {.target = level->layout,
                                        .same = replaced,
                                        .coarse = level->coarse,
                                        .ratio = ratio,
                                        .components = components,
                                        .arrays = components};
    tmk_fill_request wide = ghosts;
    wide.ghost = tmk_tagging_ghost(setup);
    for (int b = part; b < level->layout->bundle_count; b += parts) {
        tmk_fill_plan(&ghosts, b, &level->ghosts[b]);
        const tmk_bundle *bundle = &level->layout->bundles[b];
        if (bundle->rank == level->layout->rank) {
            store_medium(setup, worker, level->index, &level->ghosts[b]);
            for (int p = bundle->first; level->bodies && p < bundle->end; p++)
                tmk_body_plan(setup, worker, level->index, level->layout->boxes[p],
                              &level->bodies[p]);
        }
        if (wide.ghost > ghosts.ghost && level->index < setup->gridding.max_level)
            tmk_fill_plan(&wide, b, &level->wide_ghosts[b]);
        if (transfer)
            tmk_fill_plan(&transfers, b, &level->transfers[b]);
    }
    for (int b = part; level->coarse && b < level->coarse->bundle_count; b += parts)
        tmk_coarse_fine_plan(level->coarse, b, level->layout, ratio, components,
                             tmk_variables(setup), &level->coarse_fine[b]);
}
