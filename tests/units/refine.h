/* A whole regrid on one thread, from the same parts as the tasks use. */
#ifndef TMK_TESTS_UNITS_REFINE_H
#define TMK_TESTS_UNITS_REFINE_H

#include "amr/mesh/assembly.h"

/* tags[l], for base <= l <= top, gives boxes[l + 1], cut for so many cores. */
static inline void refine(const tmk_gridding *g, int base, const tmk_layout *base_layout, int top,
                          int cores, const tmk_boxes tags[], tmk_boxes boxes[]) {
    tmk_marks support = {0};
    for (int l = top; l >= base; l--) {
        tmk_marker marker = tmk_marker_create(g, l);
        for (int i = 0; i < tags[l].count; i++)
            tmk_mark_tags(&marker, tags[l].at[i]);
        tmk_marks_take(&marker.marks, &support);
        tmk_marks_merge(&marker.marks);
        const tmk_level_request request = {
            g, base, l + 1, base_layout, tmk_cutter_create(g, l + 1, 1e6, cores), &(tmk_costs){0}};
        tmk_listing listing = {0};
        for (int i = 0; i < marker.marks.count; i++) {
            tmk_marks more = tmk_chunk_lay_out(&request, &marker.marks.at[i], 0, &listing);
            tmk_marks_take(&support, &more);
        }
        tmk_layout *layout = tmk_assemble(
            g, l + 1, &listing, &(tmk_partition){.ranks = 1, .workers = cores}, NULL, NULL);
        boxes[l + 1] = (tmk_boxes){0};
        for (int p = 0; layout && p < layout->count; p++)
            TMK_PUSH(boxes[l + 1], layout->boxes[p]);
        tmk_layout_release(layout);
        free(listing.at);
        free(marker.marks.at);
    }
}

#endif
