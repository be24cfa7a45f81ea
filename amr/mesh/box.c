#include "amr/mesh/box.h"

tmk_box tmk_domain_clip(const tmk_domain *domain, tmk_box box) {
    TMK_EACH_DIRECTION (d) {
        if (domain->periodic[d])
            continue;
        box.lo[d] = TMK_MAX(box.lo[d], 0);
        box.hi[d] = TMK_MIN(box.hi[d], domain->n[d]);
    }
    return box;
}

void tmk_domain_nearest(const tmk_domain *domain, const int cell[3], int nearest[3]) {
    for (int d = 0; d < 3; d++)
        nearest[d] = domain->periodic[d] ? cell[d] : TMK_MAX(TMK_MIN(cell[d], domain->n[d] - 1), 0);
}

tmk_box tmk_domain_periods(const tmk_domain *domain, tmk_box box) {
    box = tmk_domain_clip(domain, box);
    if (tmk_box_empty(box))
        return (tmk_box){0};
    TMK_EACH_DIRECTION (d) {
        box.lo[d] = box.lo[d] >= 0 && box.lo[d] < domain->n[d]
                        ? 0
                        : tmk_floor_divide(box.lo[d], domain->n[d]);
        box.hi[d] = box.hi[d] > 0 && box.hi[d] <= domain->n[d]
                        ? 1
                        : tmk_floor_divide(box.hi[d] - 1, domain->n[d]) + 1;
    }
    return box;
}

tmk_box tmk_domain_image(const tmk_domain *domain, tmk_box box, const int copy[3], int shift[3]) {
    TMK_EACH_DIRECTION (d)
        shift[d] = copy[d] * domain->n[d];
    return tmk_box_intersection(tmk_box_shift(box, shift, -1), tmk_domain_box(domain));
}

void tmk_boxes_subtract(tmk_boxes *boxes, tmk_box hole) {
    for (int i = boxes->count - 1; i >= 0; i--) {
        if (!tmk_box_intersects(&boxes->at[i], &hole))
            continue;
        tmk_box rest = boxes->at[i];
        boxes->at[i] = boxes->at[--boxes->count];
        TMK_EACH_DIRECTION (k) {
            const int d = 2 - k;
            tmk_box below = rest, above = rest;
            below.hi[d] = rest.lo[d] = TMK_MAX(rest.lo[d], hole.lo[d]);
            above.lo[d] = rest.hi[d] = TMK_MIN(rest.hi[d], hole.hi[d]);
            if (below.hi[d] > below.lo[d])
                TMK_PUSH(*boxes, below);
            if (above.hi[d] > above.lo[d])
                TMK_PUSH(*boxes, above);
        }
    }
}

static int compare_sections(const tmk_box *a, const tmk_box *b, int dir) {
    for (int d = 0; d < 3; d++) {
        if (d != dir && a->lo[d] != b->lo[d])
            return a->lo[d] < b->lo[d] ? -1 : 1;
        if (d != dir && a->hi[d] != b->hi[d])
            return a->hi[d] < b->hi[d] ? -1 : 1;
    }
    return 0;
}

static int compare_along(const tmk_box *a, const tmk_box *b, int dir) {
    const int order = compare_sections(a, b, dir);
    return order ? order : (a->lo[dir] > b->lo[dir]) - (a->lo[dir] < b->lo[dir]);
}

static int along_x(const void *a, const void *b) {
    return compare_along(a, b, 0);
}
static int along_y(const void *a, const void *b) {
    return compare_along(a, b, 1);
}
static int along_z(const void *a, const void *b) {
    return compare_along(a, b, 2);
}

void tmk_boxes_merge(tmk_boxes *boxes) {
    static int (*const orders[])(const void *, const void *) = {along_x, along_y, along_z};
    for (int dir = 0; dir < 3 && boxes->count > 1; dir++) {
        qsort(boxes->at, (size_t)boxes->count, sizeof(tmk_box), orders[dir]);
        int last = 0;
        for (int i = 1; i < boxes->count; i++) {
            const tmk_box next = boxes->at[i];
            if (next.lo[dir] == boxes->at[last].hi[dir] &&
                compare_sections(&next, &boxes->at[last], dir) == 0)
                boxes->at[last].hi[dir] = next.hi[dir];
            else
                boxes->at[++last] = next;
        }
        boxes->count = last + 1;
    }
}
