#include "io/checksum.h"

#include <xxhash.h>

uint64_t tmk_hash(uint64_t hash, const void *bytes, size_t size) {
    return XXH3_64bits_withSeed(bytes, size, hash);
}

uint64_t tmk_patch_checksum(int level, tmk_box box, int components, const double *state) {
    return tmk_hash(tmk_hash((uint64_t)level, &box, sizeof box), state,
                    (size_t)(tmk_box_cells(box) * components) * sizeof(double));
}

typedef struct {
    const tmk_level *level;
    int bundle, components;
    _Atomic uint64_t *sum;
} argument;

/* checksum: reads the state. */
static void add_bundle(const void *given, double *const *data, tmk_worker *worker) {
    (void)worker;
    const argument *a = given;
    const tmk_layout *layout = a->level->layout;
    for (int p = layout->bundles[a->bundle].first; p < layout->bundles[a->bundle].end; p++)
        atomic_fetch_add(a->sum,
                         tmk_patch_checksum(a->level->index, layout->boxes[p], a->components,
                                            data[0] + tmk_patch_offset(layout, p) * a->components));
}

const tmk_codelet tmk_checksum_codelet = {"checksum", add_bundle};

uint64_t tmk_checksum(tmk_engine *engine, const tmk_hierarchy *h) {
    _Atomic uint64_t sum = 0;
    tmk_group group = {0};
    for (int l = 0; l < h->count; l++) {
        const tmk_layout *layout = h->levels[l]->layout;
        for (int b = layout->first_own; b < layout->end_own; b++) {
            const argument a = {h->levels[l], b, engine->setup->arrays.saved, &sum};
            tmk_submit_reader(engine, &tmk_checksum_codelet, &group, h, l, b, &a, sizeof a);
        }
    }
    tmk_group_wait(engine->runtime, &group);
    uint64_t total = sum;
    tmk_ranks_sum_integers(engine->ranks, &total, 1);
    return total;
}
