#include "amr/mesh/layout.h"

#include <string.h>

enum { LEAF_PATCHES = 4, BUNDLES_PER_WORKER = 4 };

/* Cells that take about half a millisecond, and about six, by dimension. */
static const double least_bundle[] = {32768, 16384, 6144},
                    largest_bundle[] = {524288, 262144, 81920};

static int64_t faces_before_side(tmk_box box, int side) {
    int64_t faces = 0;
    for (int s = 0; s < side; s++)
        faces += tmk_box_cells(tmk_box_beside(box, s / 2, 0));
    return faces;
}

/* Kernels also work on a halo of one cell. */
static double work_of(const tmk_layout *layout, int patch) {
    return (double)tmk_box_cells(tmk_box_grow(layout->boxes[patch], layout->domain.dim, 1));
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

/* Cuts the curve into equal work for each rank, then each rank's stretch into equal bundles. A
 * patch goes where its middle falls. */
static void make_bundles(tmk_layout *layout, const tmk_partition *partition) {
    double total = 0, done = 0;
    for (int p = 0; p < layout->count; p++)
        total += work_of(layout, p);
    const int d = layout->domain.dim - 1;
    /* A rank with one worker has nobody to share its bundles with. */
    const double even = partition->workers > partition->ranks
                            ? total / (BUNDLES_PER_WORKER * partition->workers)
                            : 2 * total;
    const double size = partition->bundle_cells
                            ? partition->bundle_cells
                            : TMK_MIN(TMK_MAX(even, least_bundle[d]), largest_bundle[d]);
    const int64_t per_rank = 1 + (int64_t)(total / partition->ranks / size);

    int64_t current = -1;
    for (int p = 0; p < layout->count; p++) {
        const int64_t slot = (int64_t)((done + 0.5 * work_of(layout, p)) / total *
                                       (double)(per_rank * partition->ranks));
        done += work_of(layout, p);
        if (slot != current)
            layout->bundles[layout->bundle_count++] =
                (tmk_bundle){.first = p, .rank = (int)(slot / per_rank), .home = -1};
        current = slot;
        tmk_bundle *bundle = &layout->bundles[layout->bundle_count - 1];
        bundle->end = p + 1;
        bundle->bounds = tmk_box_enclosing(bundle->bounds, layout->boxes[p]);
        layout->bundle_of[p] = layout->bundle_count - 1;
    }
}

static void find_own_bundles(tmk_layout *layout, const tmk_partition *partition) {
    layout->rank = partition->rank;
    for (int b = 0; b < layout->bundle_count; b++) {
        layout->first_own += layout->bundles[b].rank < layout->rank;
        layout->end_own += layout->bundles[b].rank <= layout->rank;
    }
    const int own = layout->end_own - layout->first_own;
    for (int b = 0; b < own && partition->domains > 1; b++)
        layout->bundles[layout->first_own + b].home = (int)((int64_t)b * partition->domains / own);
}

tmk_layout *tmk_layout_create(const tmk_domain *domain, tmk_boxes boxes,
                              const tmk_partition *partition) {
    tmk_layout *layout = TMK_NEW(tmk_layout, 1);
    atomic_init(&layout->references, 1);
    layout->domain = *domain;
    layout->count = boxes.count;
    layout->boxes = boxes.at;
    layout->bundle_of = TMK_NEW(int, boxes.count);
    layout->bundles = TMK_NEW(tmk_bundle, boxes.count);
    layout->cells_before = TMK_NEW(int64_t, boxes.count + 1);
    layout->faces_before = TMK_NEW(int64_t, boxes.count + 1);
    layout->tree = TMK_NEW(tmk_box, boxes.count + 2);
    for (int p = 0; p < boxes.count; p++) {
        layout->cells_before[p + 1] = layout->cells_before[p] + tmk_box_cells(boxes.at[p]);
        layout->faces_before[p + 1] =
            layout->faces_before[p] + faces_before_side(boxes.at[p], 2 * domain->dim);
    }
    build_tree(layout, 1, 0, boxes.count);
    make_bundles(layout, partition);
    find_own_bundles(layout, partition);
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
