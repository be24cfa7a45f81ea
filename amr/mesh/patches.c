#include "amr/mesh/patches.h"

#include "amr/mesh/curve.h"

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
 * while that costs little, into four while it is bearable, and then into one for each core. */
tmk_cutter tmk_cutter_create(const tmk_gridding *g, int level, double cells, int cores) {
    static const int cheap_side[] = {4096, 128, 32}, bearable_side[] = {2048, 48, 16},
                     least_side[] = {2048, 24, 16}, fixed_side[] = {2048, 64, 32};
    const int dim = g->domain[0].dim;
    tmk_cutter cutter = {g, level, tmk_gridding_lattice(g, level), {1, 1, 1}, {1, 1, 1}};
    int brick = 1;
    for (int d = 0; d < dim; d++) {
        cutter.longest[d] = TMK_MIN(g->max_patch[d], tmk_longest_patch(dim));
        cutter.fixed[d] = fixed_side[dim - 1];
        brick = TMK_MAX(brick, tmk_lattice_brick_side(&cutter.lattice, d));
    }
    shrink(dim, cutter.longest, cells / 32, TMK_MAX(cheap_side[dim - 1], brick));
    shrink(dim, cutter.longest, cells / 4, TMK_MAX(bearable_side[dim - 1], brick));
    shrink(dim, cutter.longest, cells / cores, TMK_MAX(least_side[dim - 1], brick));
    shrink(dim, cutter.fixed, (double)tmk_box_cells(tmk_domain_box(&g->domain[level])) / 4,
           least_side[dim - 1]);
    return cutter;
}

/* Adds the ends of `count` nearly equal runs of a tier's pieces, up to the cell `end`. Returns the
 * longest. The list's last item is where they start. */
static int add_runs(const tmk_lattice *lattice, int dir, int tier, int first, int pieces, int count,
                    int end, tmk_ints *edges) {
    int longest = 0;
    for (int i = 1; i <= count; i++) {
        const int edge = TMK_MIN(
            tmk_lattice_edge(lattice, dir, tier, first + (int)((int64_t)pieces * i / count)), end);
        longest = TMK_MAX(longest, edge - edges->at[edges->count - 1]);
        TMK_PUSH(*edges, edge);
    }
    return longest;
}

/* Cuts from the list's last item up to `end`, between the largest pieces that are short enough. */
static void add_edges(const tmk_cutter *c, int dir, int tier, int end, tmk_ints *edges) {
    const int start = edges->at[edges->count - 1], known = edges->count;
    int first = start, last = end - 1, size = 1;
    for (int t = 0; t < tier; t++) {
        first = tmk_division_piece(&c->lattice.tiers[t][dir], first);
        last = tmk_division_piece(&c->lattice.tiers[t][dir], last);
        size *= c->lattice.tiers[t][dir].size;
    }
    const int pieces = last - first + 1, most = c->longest[dir];
    if (size > most && tier > TMK_PARENTS) {
        for (int p = first; p <= last; p++)
            add_edges(c, dir, tier - 1,
                      TMK_MIN(tmk_lattice_edge(&c->lattice, dir, tier, p + 1), end), edges);
        return;
    }
    /* The fewest runs may do, since pieces at the ends and in the middle can be short. */
    if (add_runs(&c->lattice, dir, tier, first, pieces,
                 TMK_MIN((end - start - 1) / most + 1, pieces), end, edges) <= most)
        return;
    edges->count = known;
    add_runs(&c->lattice, dir, tier, first, pieces, (pieces - 1) / TMK_MAX(most / size, 1) + 1, end,
             edges);
}

static void add_patches(const tmk_cutter *c, tmk_box box, tmk_boxes *patches) {
    tmk_ints edges[3] = {0};
    tmk_box parts = {0};
    for (int d = 0; d < 3; d++) {
        TMK_PUSH(edges[d], box.lo[d]);
        add_edges(c, d, TMK_BRICKS, box.hi[d], &edges[d]);
        parts.hi[d] = edges[d].count - 1;
    }
    TMK_EACH_CELL (part, parts) {
        tmk_box patch;
        for (int d = 0; d < 3; d++) {
            patch.lo[d] = edges[d].at[part[d]];
            patch.hi[d] = edges[d].at[part[d] + 1];
        }
        TMK_PUSH(*patches, patch);
    }
    for (int d = 0; d < 3; d++)
        free(edges[d].at);
}

/* Halves a box between bricks, unless it is small enough to be a fixed patch. */
static bool halve(const tmk_cutter *c, tmk_box box, tmk_box halves[2]) {
    const tmk_box bricks = tmk_lattice_convert(&c->lattice, box, TMK_CELLS, TMK_BRICKS);
    int dir = -1;
    for (int d = 0; d < c->lattice.dim; d++)
        if (tmk_box_length(box, d) > c->fixed[d] && tmk_box_length(bricks, d) > 1 &&
            (dir < 0 || tmk_box_length(box, d) >= tmk_box_length(box, dir)))
            dir = d;
    if (dir < 0)
        return false;
    halves[0] = halves[1] = box;
    halves[0].hi[dir] = halves[1].lo[dir] =
        tmk_lattice_edge(&c->lattice, dir, TMK_BRICKS, (bricks.lo[dir] + bricks.hi[dir]) / 2);
    return true;
}

/* Adds the patches of a box in which some must be fixed. Any other is left whole to the caller. */
static bool add_fixed_patches(const tmk_cutter *c, tmk_box box, int thread, tmk_boxes *patches) {
    const tmk_gridding *g = c->gridding;
    tmk_box halves[2];
    if (!halve(c, box, halves)) {
        const bool fixed = g->sees_cuts(g->owner, thread, c->level, box);
        if (fixed)
            TMK_PUSH(*patches, box);
        return fixed;
    }
    const bool low = add_fixed_patches(c, halves[0], thread, patches),
               high = add_fixed_patches(c, halves[1], thread, patches);
    if (low != high)
        add_patches(c, halves[low], patches);
    return low || high;
}

tmk_boxes tmk_cut(const tmk_cutter *c, const tmk_boxes *boxes, int thread) {
    tmk_boxes patches = {0};
    for (int i = 0; i < boxes->count; i++)
        if (!c->gridding->sees_cuts || !add_fixed_patches(c, boxes->at[i], thread, &patches))
            add_patches(c, boxes->at[i], &patches);
    tmk_curve_sort(&c->gridding->domain[c->level], &patches);
    return patches;
}

tmk_boxes tmk_cut_base(const tmk_gridding *g, int cores, int thread) {
    tmk_box whole = tmk_domain_box(&g->domain[0]);
    const tmk_cutter cutter = tmk_cutter_create(g, 0, (double)tmk_box_cells(whole), cores);
    return tmk_cut(&cutter, &(tmk_boxes){.at = &whole, .count = 1}, thread);
}
