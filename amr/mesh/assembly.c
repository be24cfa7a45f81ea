#include "amr/mesh/assembly.h"

#include "amr/mesh/curve.h"

static int chunk_rank(const tmk_chunk *chunk, const tmk_lattice *lattice, const tmk_layout *parents,
                      int ranks) {
    uint32_t hash = 0;
    for (int d = 0; d < 3; d++)
        hash = (hash + (uint32_t)chunk->at[d]) * 2654435761U;
    hash >>= 8;
    tmk_overlaps found = {0};
    tmk_layout_overlaps(parents, tmk_chunk_box(chunk, lattice, TMK_PARENTS), &found);
    const int rank =
        found.count > 0
            ? parents->bundles[parents->bundle_of[found.at[hash % (uint32_t)found.count].patch]]
                  .rank
            : (int)(hash % (uint32_t)ranks);
    free(found.at);
    return rank;
}

int *tmk_marks_route(tmk_marks *marks, const tmk_lattice *lattice, const tmk_layout *parents,
                     int ranks) {
    int *counts = TMK_NEW(int, ranks);
    tmk_marks_merge(marks);
    for (int i = 0; i < marks->count; i++) {
        marks->at[i].rank = ranks > 1 ? chunk_rank(&marks->at[i], lattice, parents, ranks) : 0;
        counts[marks->at[i].rank]++;
    }
    tmk_marks_merge(marks);
    return counts;
}

tmk_marks tmk_chunk_lay_out(const tmk_level_request *r, const tmk_chunk *chunk, int thread,
                            tmk_listing *listing) {
    const tmk_boxes boxes =
                        tmk_gridding_cover(r->gridding, r->base, r->base_layout, r->level, chunk),
                    patches = tmk_cut(&r->cutter, &boxes, thread);
    float *costs = tmk_costs_expect(r->costs, &patches);
    TMK_PUSH(*listing, (tmk_listed){tmk_chunk_box(chunk, &r->cutter.lattice, TMK_CELLS),
                                    .patches = patches.count, .level = r->level});
    for (int p = 0; p < patches.count; p++)
        TMK_PUSH(*listing, (tmk_listed){patches.at[p], .cost = costs[p]});
    tmk_marker support = {0};
    if (r->level - 1 > r->base) {
        support = tmk_marker_create(r->gridding, r->level - 2);
        for (int i = 0; i < boxes.count; i++)
            tmk_mark_support(&support, boxes.at[i]);
    }
    free(costs);
    free(patches.at);
    free(boxes.at);
    return support.marks;
}

tmk_layout *tmk_assemble(const tmk_gridding *g, int level, const tmk_listing *all,
                         const tmk_partition *partition, const tmk_layout *parents) {
    tmk_boxes chunks = {0}, boxes = {0};
    tmk_ints headings = {0};
    for (int i = 0; i < all->count; i += 1 + all->at[i].patches) {
        if (all->at[i].level != level || all->at[i].patches == 0)
            continue;
        TMK_PUSH(chunks, all->at[i].box);
        TMK_PUSH(headings, i);
        boxes.capacity += all->at[i].patches;
    }
    if (chunks.count == 0)
        return NULL;
    int *order = tmk_curve_order(&g->domain[level], &chunks);
    float *costs = tmk_resize(NULL, (size_t)boxes.capacity, sizeof(float));
    boxes.at = tmk_resize(NULL, (size_t)boxes.capacity, sizeof(tmk_box));
    for (int c = 0; c < chunks.count; c++) {
        const tmk_listed *heading = &all->at[headings.at[order[c]]];
        for (int p = 1; p <= heading->patches; p++) {
            costs[boxes.count] = heading[p].cost;
            boxes.at[boxes.count++] = heading[p].box;
        }
    }
    tmk_layout *layout = tmk_layout_create(&g->domain[level], boxes, partition,
                                           (tmk_hints){costs, parents, level < g->max_level});
    free(costs);
    free(order);
    free(headings.at);
    free(chunks.at);
    return layout;
}
