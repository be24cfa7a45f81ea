/* regrid_tag: finding the cells that want refining. */
#ifndef TMK_AMR_TASKS_TAG_H
#define TMK_AMR_TASKS_TAG_H

#include "amr/tasks/fill.h"

/* The tags on their way to a regrid. Zero it. */
typedef struct {
    tmk_group group;
    /* For each of this rank's bundles, the bounding box of the tags in each block. */
    tmk_boxes *found[TMK_MAX_LEVELS];
    int bundles[TMK_MAX_LEVELS];
} tmk_tags;

void tmk_tag_submit(tmk_engine *engine, tmk_job job, tmk_buffer *padded, tmk_tags *tags);

/* Fills a whole level's ghost cells for no step, which tries the boundary formulas. With `tags`,
 * it fills as many as tagging needs, and tags. */
void tmk_fill_and_tag_submit(tmk_engine *engine, tmk_job job, const tmk_fill_sources *sources,
                             tmk_tags *tags);

/* Collective. Waits for the tasks, and gives every rank all tags of `base` and the finer levels.
 * Coarser levels keep theirs: they are in mid-step, and their own regrid is still to come. */
void tmk_tags_collect(tmk_engine *engine, tmk_tags *tags, int base,
                      tmk_boxes by_level[TMK_MAX_LEVELS]);

#endif
