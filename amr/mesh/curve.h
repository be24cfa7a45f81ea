#ifndef TMK_AMR_MESH_CURVE_H
#define TMK_AMR_MESH_CURVE_H

#include "amr/mesh/box.h"

/* Sorts disjoint boxes along a Hilbert curve through their centres. The curve depends only on the
 * index space, so a region keeps its place in the order from one regrid to the next. */
void tmk_curve_sort(const tmk_domain *domain, tmk_boxes *boxes);

/* A place on that curve, in 96 bits, and whatever the caller numbers by it. */
typedef struct {
    uint64_t high;
    uint32_t low;
    int index;
} tmk_curve_place;

tmk_curve_place tmk_curve_locate(const tmk_domain *domain, tmk_box box);
void tmk_curve_sort_places(tmk_curve_place *places, int count);

#endif
