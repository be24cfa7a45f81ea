#include "amr/mesh/layout.h"

#include "amr/mesh/partition.h"

#include <string.h>

enum { LEAF_PATCHES = 4 };

static int64_t faces_before_side(tmk_box box, int side) {
    int64_t faces = 0;
    for (int s = 0; s < side; s++)
        faces += tmk_box_cells(tmk_box_beside(box, s / 2, 0));
    return faces;
}

static tmk_box build_tree(tmk_layout *layout, int node, int first, int end) {
    tmk_box bounds = {0};
    if (end - first <= LEAF_PATCHES) {
        for (int p = first; p < end; p++)
            bounds = tmk_box_enclosing(bounds, layout->boxes[p]);
    } else {
        const int middle = first + (end - first) / 2;
        bounds = tmk_box_enclosing(build_tree(layout, 2 * node, first, middle),
                                   build_tree(layout, 2 * node + 1, middle, end));
    }
    return layout->tree[node] = bounds;
}

typedef struct {
    tmk_layout *layout;
    const float *costs;
    tmk_section_sums sums;
} builder;

/* Makes a section's branch of the tree. Its running totals start from zero for now. */
static void index_section(void *context, tmk_section s) {
    builder *b = context;
    tmk_layout *layout = b->layout;
    const int dim = layout->domain.dim;
    tmk_section_sum sum = {0};
    for (int p = s.first; p < s.end; p++) {
        const tmk_box box = layout->boxes[p];
        const int64_t x = tmk_box_length(box, 0), y = tmk_box_length(box, 1),
                      z = tmk_box_length(box, 2);
        layout->cells_before[p] = sum.cells;
        layout->faces_before[p] = sum.faces;
        sum.cells += x * y * z;
        sum.faces += 2 * (y * z + (dim > 1 ? x * z : 0) + (dim > 2 ? x * y : 0));
        sum.work += tmk_work(box, dim);
        sum.cost += b->costs ? b->costs[p] : 0;
    }
    b->sums.before[s.index + 1] = sum;
    build_tree(layout, s.count + s.index, s.first, s.end);
}

static void join_sections(builder *b) {
    tmk_layout *layout = b->layout;
    const int count = tmk_section_count(layout->count);
    for (int node = count - 1; node > 0; node--)
        layout->tree[node] =
            tmk_box_enclosing(layout->tree[2L * node], layout->tree[2L * node + 1]);
    for (tmk_section_sum *sum = b->sums.before; sum < b->sums.before + count; sum++) {
        sum[1].cells += sum->cells;
        sum[1].faces += sum->faces;
        sum[1].work += sum->work;
        sum[1].cost += sum->cost;
    }
    layout->cells_before[layout->count] = b->sums.before[count].cells;
    layout->faces_before[layout->count] = b->sums.before[count].faces;
}

tmk_layout *tmk_layout_create(const tmk_domain *domain, tmk_boxes boxes,
                              const tmk_partition *partition, tmk_hints hints) {
    tmk_layout *layout = TMK_NEW(tmk_layout, 1);
    const size_t count = (size_t)boxes.count;
    atomic_init(&layout->references, 1);
    layout->domain = *domain;
    layout->count = boxes.count;
    layout->boxes = boxes.at;
    layout->cells_before = tmk_resize(NULL, count + 1, sizeof(int64_t));
    layout->faces_before = tmk_resize(NULL, count + 1, sizeof(int64_t));
    layout->tree = tmk_resize(NULL, count + 2, sizeof(tmk_box));
    builder b = {layout, hints.costs};
    tmk_team_run(hints.team, (tmk_team_job){index_section, &b, layout->count});
    join_sections(&b);
    tmk_partition_layout(layout, partition, hints, &b.sums);
    return layout;
}

tmk_layout *tmk_layout_share(tmk_layout *layout) {
    if (layout)
        atomic_fetch_add(&layout->references, 1);
    return layout;
}

void tmk_layout_release(tmk_layout *layout) {
    if (!layout || atomic_fetch_sub(&layout->references, 1) > 1)
        return;
    free(layout->boxes);
    free(layout->bundle_of);
    free(layout->bundles);
    free(layout->cells_before);
    free(layout->faces_before);
    free(layout->tree);
    free(layout->measured);
    free(layout);
}

typedef struct {
    const tmk_layout *layout;
    int first, end; /* the patches of interest */
    tmk_box image;
    int shift[3];
    tmk_overlaps *found; /* NULL to stop at the first */
    int64_t cells;
} search;

static void descend(search *s, int node, int first, int end) {
    if (end <= s->first || first >= s->end || (!s->found && s->cells > 0) ||
        !tmk_box_intersects(&s->layout->tree[node], &s->image))
        return;
    if (end - first > LEAF_PATCHES) {
        const int middle = first + (end - first) / 2;
        descend(s, 2 * node, first, middle);
        descend(s, 2 * node + 1, middle, end);
        return;
    }
    for (int p = TMK_MAX(first, s->first); p < TMK_MIN(end, s->end); p++) {
        if (!tmk_box_intersects(&s->layout->boxes[p], &s->image))
            continue;
        const tmk_box image = tmk_box_intersection(s->layout->boxes[p], s->image);
        s->cells += tmk_box_cells(image);
        if (s->found)
            TMK_PUSH(*s->found, (tmk_overlap){p, tmk_box_shift(image, s->shift, 1), image});
    }
}

static int64_t search_copies(search s, tmk_box box) {
    const tmk_box copies = tmk_domain_periods(&s.layout->domain, box);
    TMK_EACH_CELL (copy, copies) {
        s.image = tmk_domain_image(&s.layout->domain, box, copy, s.shift);
        descend(&s, 1, 0, s.layout->count);
    }
    return s.cells;
}

int64_t tmk_layout_overlaps(const tmk_layout *layout, tmk_box box, tmk_overlaps *found) {
    found->count = 0;
    return search_copies((search){.layout = layout, .end = layout->count, .found = found}, box);
}

tmk_box tmk_layout_own_bounds(const tmk_layout *layout) {
    tmk_box bounds = {0};
    for (int b = layout->first_own; b < layout->end_own; b++)
        bounds = tmk_box_enclosing(bounds, layout->bundles[b].bounds);
    return bounds;
}

bool tmk_layout_owns_any(const tmk_layout *layout, tmk_box box) {
    if (layout->first_own == layout->end_own)
        return false;
    const search own = {.layout = layout,
                        .first = layout->bundles[layout->first_own].first,
                        .end = layout->bundles[layout->end_own - 1].end};
    return search_copies(own, box) > 0;
}

bool tmk_layout_same_boxes(const tmk_layout *a, const tmk_layout *b) {
    return a->count == b->count &&
           memcmp(a->boxes, b->boxes, (size_t)a->count * sizeof(tmk_box)) == 0;
}

bool tmk_layout_is_valid(const tmk_layout *layout) {
    tmk_overlaps found = {0};
    bool valid = layout->count > 0;
    for (int p = 0; p < layout->count && valid; p++) {
        const tmk_box box = layout->boxes[p];
        valid = !tmk_box_empty(box) &&
                tmk_box_cells(tmk_box_intersection(box, tmk_domain_box(&layout->domain))) ==
                    tmk_box_cells(box) &&
                tmk_layout_overlaps(layout, box, &found) == tmk_box_cells(box);
    }
    free(found.at);
    return valid;
}

int64_t tmk_side_offset(const tmk_layout *layout, int patch, int side) {
    const int first = layout->bundles[layout->bundle_of[patch]].first;
    return layout->faces_before[patch] - layout->faces_before[first] +
           faces_before_side(layout->boxes[patch], side);
}
