#include "amr/mesh/assembly.h"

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
    const tmk_curve_place place = tmk_curve_locate(
        &r->gridding->domain[r->level], tmk_chunk_box(chunk, &r->cutter.lattice, TMK_CELLS));
    TMK_PUSH(*listing, (tmk_listed){.heading = {place, r->level, patches.count}});
    for (int p = 0; p < patches.count; p++)
        TMK_PUSH(*listing, (tmk_listed){.patch = {patches.at[p], costs[p]}});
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

typedef struct {
    const tmk_listing *all;
    TMK_LIST(tmk_curve_place) chunks; /* in curve order, each with its heading's index */
    int *patches_before;              /* each chunk */
    tmk_boxes boxes;
    float *costs;
} assembly;

static void copy_section(void *context, tmk_section s) {
    const assembly *a = context;
    for (int p = s.first, c = 0; p < s.end; p++) {
        while (a->patches_before[c + 1] <= p)
            c++;
        const tmk_listed *item = &a->all->at[a->chunks.at[c].index + 1 + p - a->patches_before[c]];
        a->boxes.at[p] = item->patch.box;
        a->costs[p] = item->patch.cost;
    }
}

tmk_layout *tmk_assemble(const tmk_gridding *g, int level, const tmk_listing *all,
                         const tmk_partition *partition, const tmk_layout *parents,
                         const tmk_team *team) {
    assembly a = {all};
    for (int i = 0; i < all->count; i += 1 + all->at[i].heading.patches) {
        if (all->at[i].heading.level != level || all->at[i].heading.patches == 0)
            continue;
        TMK_PUSH(a.chunks, all->at[i].heading.place);
        a.chunks.at[a.chunks.count - 1].index = i;
    }
    if (a.chunks.count == 0)
        return NULL;
    tmk_curve_sort_places(a.chunks.at, a.chunks.count);
    a.patches_before = TMK_NEW(int, a.chunks.count + 1);
    for (int c = 0; c < a.chunks.count; c++)
        a.patches_before[c + 1] =
            a.patches_before[c] + all->at[a.chunks.at[c].index].heading.patches;
    const int count = a.patches_before[a.chunks.count];
    a.boxes = (tmk_boxes){tmk_resize(NULL, (size_t)count, sizeof(tmk_box)), count, count};
    a.costs = tmk_resize(NULL, (size_t)count, sizeof(float));
    tmk_team_run(team, (tmk_team_job){copy_section, &a, count});
    tmk_layout *layout =
        tmk_layout_create(&g->domain[level], a.boxes, partition,
                          (tmk_hints){a.costs, parents, level < g->max_level, team});
    free(a.costs);
    free(a.patches_before);
    free(a.chunks.at);
    return layout;
}
