#include "amr/mesh/gridding.h"

#include "amr/mesh/cluster.h"
#include "amr/mesh/curve.h"

#include <string.h>

/* Whatever a case wishes, a patch's arrays must be addressable with ints. */
static int largest_patch(const tmk_gridding *g, int dir) {
    static const int limits[] = {1 << 22, 1 << 11, 1 << 7};
    return TMK_MIN(g->max_patch[dir], limits[g->domain[0].dim - 1]);
}

static int wished_block(const tmk_gridding *g, int level) {
    int block = g->block[level];
    for (int d = 0; d < g->domain[0].dim; d++)
        block = TMK_MIN(block, largest_patch(g, d));
    return block;
}

int tmk_gridding_block(const tmk_gridding *g, int level) {
    return TMK_MAX(wished_block(g, level + 1) / g->ratio[level], 1);
}

int tmk_gridding_margin(const tmk_gridding *g, int level) {
    return (g->ghost + g->ratio[level] - 1) / g->ratio[level] + 1;
}

/* Cuts a box of blocks into nearly equal patches of at most `most` cells a side. */
static void chop(const tmk_domain *domain, tmk_box blocks, int block, const int most[3],
                 tmk_boxes *patches) {
    tmk_box copies = {.hi = {1, 1, 1}};
    for (int d = 0; d < domain->dim; d++)
        copies.hi[d] = (tmk_box_length(blocks, d) - 1) / TMK_MAX(most[d] / block, 1) + 1;
    TMK_EACH_CELL (copy, copies) {
        tmk_box patch;
        for (int d = 0; d < 3; d++) {
            const int64_t length = tmk_box_length(blocks, d);
            patch.lo[d] = blocks.lo[d] + (int)(length * copy[d] / copies.hi[d]);
            patch.hi[d] = blocks.lo[d] + (int)(length * (copy[d] + 1) / copies.hi[d]);
        }
        TMK_PUSH(*patches, tmk_box_intersection(tmk_box_refine(patch, domain->dim, block),
                                                tmk_domain_box(domain)));
    }
}

/* Halves the longest side until a patch holds at most `cells`, but leaves it at least `side`. */
static void shrink(int dim, int most[3], double cells, int side) {
    while ((double)most[0] * most[1] * most[2] > cells) {
        int longest = 0;
        for (int d = 1; d < dim; d++)
            longest = most[d] >= most[longest] ? d : longest;
        if (most[longest] / 2 < side)
            return;
        most[longest] /= 2;
    }
}

/* A small level is cut finer than max_patch asks, so that it can be shared evenly: into 32 parts
 * while that costs little, and into 4 while it is bearable. The rule cannot look at the number of
 * workers, or the mesh would depend on it. */
static tmk_boxes make_patches(const tmk_gridding *g, int level, const tmk_boxes *clusters,
                              int block) {
    static const int cheap_side[] = {4096, 128, 32}, bearable_side[] = {2048, 48, 16};
    const tmk_domain *domain = &g->domain[level];
    int most[3] = {1, 1, 1};
    double cells = 0;
    for (int d = 0; d < domain->dim; d++)
        most[d] = largest_patch(g, d);
    for (int i = 0; i < clusters->count; i++)
        cells += (double)tmk_box_cells(tmk_box_refine(clusters->at[i], domain->dim, block));
    shrink(domain->dim, most, cells / 32, cheap_side[domain->dim - 1]);
    shrink(domain->dim, most, cells / 4, bearable_side[domain->dim - 1]);
    tmk_boxes patches = {0};
    for (int i = 0; i < clusters->count; i++)
        chop(domain, clusters->at[i], block, most, &patches);
    tmk_curve_sort(domain, &patches);
    return patches;
}

tmk_boxes tmk_gridding_base(const tmk_gridding *g) {
    const int block = wished_block(g, 0);
    tmk_box whole = tmk_box_coarsen(tmk_domain_box(&g->domain[0]), g->domain[0].dim, block);
    return make_patches(g, 0, &(tmk_boxes){.at = &whole, .count = 1}, block);
}

/* The blocks of one level that want refining, and what they must nest in. */
typedef struct {
    const tmk_gridding *gridding;
    int base, level;
    const tmk_layout *base_layout;
    tmk_overlaps overlaps;
    TMK_LIST(tmk_mark) marks;
    int *table; /* open addressing: a mark's index plus one */
    size_t table_size;
} marking;

static int *find_slot(const marking *m, const int block[3]) {
    uint64_t hash = 0;
    for (int d = 0; d < 3; d++)
        hash = (hash + (uint64_t)block[d]) * 0x9e3779b97f4a7c15U;
    size_t slot = (size_t)(hash >> 32) & (m->table_size - 1);
    while (m->table[slot] &&
           memcmp(m->marks.at[m->table[slot] - 1].at, block, sizeof(tmk_mark)) != 0)
        slot = (slot + 1) & (m->table_size - 1);
    return &m->table[slot];
}

static void mark_block(marking *m, const int block[3]) {
    if (2 * (size_t)m->marks.count >= m->table_size) {
        free(m->table);
        m->table_size = TMK_MAX(4 * m->table_size, 256);
        m->table = TMK_NEW(int, m->table_size);
        for (int i = 0; i < m->marks.count; i++)
            *find_slot(m, m->marks.at[i].at) = i + 1;
    }
    int *slot = find_slot(m, block);
    if (*slot)
        return;
    TMK_PUSH(m->marks, (tmk_mark){{block[0], block[1], block[2]}});
    *slot = m->marks.count;
}

/* A box grown by `reach`, but by no more than it takes to span the domain. */
static tmk_box widen(const tmk_domain *domain, tmk_box cells, int reach) {
    for (int d = 0; d < domain->dim; d++) {
        cells.lo[d] -= TMK_MIN(reach, domain->n[d]);
        cells.hi[d] += TMK_MIN(reach, domain->n[d]);
    }
    return cells;
}

static void mark_around(marking *m, tmk_box cells, int reach) {
    const tmk_domain *domain = &m->gridding->domain[m->level];
    const int size = tmk_gridding_block(m->gridding, m->level);
    cells = widen(domain, cells, reach);
    const tmk_box copies = tmk_domain_periods(domain, cells);
    TMK_EACH_CELL (copy, copies) {
        int shift[3];
        const tmk_box blocks =
            tmk_box_coarsen(tmk_domain_image(domain, cells, copy, shift), domain->dim, size);
        TMK_EACH_CELL (block, blocks)
            mark_block(m, block);
    }
}

/* Whether these blocks of `level` may be refined: the base level must hold them with their margin,
 * or hold the blocks that the levels in between would need for them. */
static bool can_refine(marking *m, int level, tmk_box blocks) {
    const tmk_gridding *g = m->gridding;
    const tmk_domain *domain = &g->domain[level];
    tmk_box cells = tmk_box_intersection(
        tmk_box_refine(blocks, domain->dim, tmk_gridding_block(g, level)), tmk_domain_box(domain));
    cells =
        tmk_domain_clip(domain, tmk_box_grow(cells, domain->dim, tmk_gridding_margin(g, level)));
    if (level == m->base)
        return tmk_layout_overlaps(m->base_layout, cells, &m->overlaps) == tmk_box_cells(cells);
    const int parent_block = g->ratio[level - 1] * tmk_gridding_block(g, level - 1);
    const tmk_box copies = tmk_domain_periods(domain, cells);
    TMK_EACH_CELL (copy, copies) {
        int shift[3];
        if (!can_refine(m, level - 1,
                        tmk_box_coarsen(tmk_domain_image(domain, cells, copy, shift), domain->dim,
                                        parent_block)))
            return false;
    }
    return true;
}

static bool allowed(void *context, tmk_box blocks) {
    marking *m = context;
    return m->base == 0 || can_refine(m, m->level, blocks);
}

bool tmk_gridding_may_refine(const tmk_gridding *g, int base, const tmk_layout *base_layout,
                             int level, const int cell[3]) {
    marking m = {.gridding = g, .base = base, .level = level, .base_layout = base_layout};
    const bool may = allowed(
        &m, tmk_box_coarsen(tmk_box_of_cell(cell), g->domain[0].dim, tmk_gridding_block(g, level)));
    free(m.overlaps.at);
    return may;
}

static tmk_boxes cover_marks(marking *m) {
    const tmk_gridding *g = m->gridding;
    int count = 0;
    for (int i = 0; i < m->marks.count; i++)
        if (allowed(m, tmk_box_of_cell(m->marks.at[i].at)))
            m->marks.at[count++] = m->marks.at[i];
    tmk_boxes clusters = {0};
    tmk_cluster(&(tmk_clustering){g->efficiency, allowed, m}, m->marks.at, count, &clusters);
    tmk_boxes_merge(&clusters);
    const tmk_boxes patches = make_patches(g, m->level + 1, &clusters,
                                           g->ratio[m->level] * tmk_gridding_block(g, m->level));
    free(clusters.at);
    return patches;
}

void tmk_gridding_refine(const tmk_gridding *g, int base, const tmk_layout *base_layout, int top,
                         const tmk_boxes tags[], tmk_boxes boxes[]) {
    const int dim = g->domain[0].dim;
    for (int level = top; level >= base; level--) {
        marking m = {.gridding = g, .base = base, .level = level, .base_layout = base_layout};
        for (int i = 0; i < tags[level].count; i++)
            mark_around(&m, tags[level].at[i], g->buffer[level]);
        for (int i = 0; level < top && i < boxes[level + 2].count; i++) {
            const tmk_box parents =
                tmk_box_coarsen(boxes[level + 2].at[i], dim, g->ratio[level + 1]);
            const tmk_box support = tmk_box_grow(parents, dim, tmk_gridding_margin(g, level + 1));
            mark_around(&m, tmk_box_coarsen(support, dim, g->ratio[level]), 0);
        }
        boxes[level + 1] = cover_marks(&m);
        free(m.overlaps.at);
        free(m.marks.at);
        free(m.table);
    }
}

bool tmk_gridding_is_nested(const tmk_gridding *g, int level, const tmk_layout *fine,
                            const tmk_layout *coarse) {
    const int dim = g->domain[0].dim, ratio = g->ratio[level - 1];
    tmk_overlaps overlaps = {0};
    bool nested = true;
    for (int p = 0; p < fine->count && nested; p++) {
        const tmk_box parents = tmk_box_coarsen(fine->boxes[p], dim, ratio);
        const tmk_box support = tmk_domain_clip(
            &coarse->domain, tmk_box_grow(parents, dim, tmk_gridding_margin(g, level - 1)));
        nested =
            tmk_box_cells(tmk_box_refine(parents, dim, ratio)) == tmk_box_cells(fine->boxes[p]) &&
            tmk_layout_overlaps(coarse, support, &overlaps) == tmk_box_cells(support);
    }
    free(overlaps.at);
    return nested;
}
