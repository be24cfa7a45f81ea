#include "amr/plan/level.h"

tmk_level *tmk_level_create(int index, tmk_layout *layout, tmk_layout *coarse) {
    tmk_level *level = TMK_NEW(tmk_level, 1);
    atomic_init(&level->references, 1);
    level->index = index;
    level->layout = tmk_layout_share(layout);
    level->coarse = tmk_layout_share(coarse);
    level->ghosts = TMK_NEW(tmk_fill, layout->bundle_count);
    level->transfers = TMK_NEW(tmk_fill, layout->bundle_count);
    level->couplings = TMK_NEW(tmk_coupling, coarse ? coarse->bundle_count : 0);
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
        tmk_fill_destroy(&level->transfers[b]);
    }
    for (int b = 0; level->coarse && b < level->coarse->bundle_count; b++)
        tmk_coupling_destroy(&level->couplings[b]);
    free(level->ghosts);
    free(level->transfers);
    free(level->couplings);
    tmk_layout_release(level->layout);
    tmk_layout_release(level->coarse);
    free(level);
}

int tmk_padded_arrays(const tmk_setup *setup) {
    return tmk_components(setup) +
           setup->scheme->system->coefficients(&setup->options.physics).count;
}

void tmk_level_plan(tmk_level *level, const tmk_setup *setup, bool transfer,
                    const tmk_layout *replaced, int part, int parts) {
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
    for (int b = part; b < level->layout->bundle_count; b += parts) {
        tmk_fill_plan(&ghosts, b, &level->ghosts[b]);
        if (transfer)
            tmk_fill_plan(&transfers, b, &level->transfers[b]);
    }
    for (int b = part; level->coarse && b < level->coarse->bundle_count; b += parts)
        tmk_coupling_plan(level->coarse, b, level->layout, ratio, components, &level->couplings[b]);
}
