#include "io/snapshot.h"

tmk_boxes tmk_snapshot_uncovered(const tmk_snapshot *s, int level, int patch) {
    const int ratio = s->setup->gridding.ratio[level], dim = s->setup->geometry.dim;
    tmk_boxes parts = {0};
    tmk_overlaps finer = {0};
    TMK_PUSH(parts, s->layouts[level]->boxes[patch]);
    if (level + 1 < s->count)
        tmk_layout_overlaps(s->layouts[level + 1], tmk_box_refine(parts.at[0], dim, ratio), &finer);
    for (int i = 0; i < finer.count; i++)
        tmk_boxes_subtract(&parts, tmk_box_coarsen(finer.at[i].part, dim, ratio));
    free(finer.at);
    return parts;
}
