/* regrid_cluster and regrid_plan: laying out new levels and making their plans. The submitter needs
 * the result to go on, so it waits, while workers carry on with the steps it has already submitted.
 */
#ifndef TMK_AMR_TASKS_REGRID_H
#define TMK_AMR_TASKS_REGRID_H

#include "amr/tasks/tag.h"

extern const tmk_codelet tmk_regrid_cluster, tmk_regrid_plan;

/* New levels for the hierarchy above `base`. A level that would not change is shared, not remade;
 * `levels` is the caller's to release. Returns the new number of levels. If they would not fit in
 * memory it makes none, and sets the step's `outgrown` to the cells in all. Collective. */
int tmk_regrid_levels(tmk_engine *engine, const tmk_hierarchy *hierarchy, int base, tmk_tags *tags,
                      bool transfer, tmk_level *levels[TMK_MAX_LEVELS], tmk_coarse_step *step);

/* Gives an empty hierarchy planned levels on these layouts, which it takes over, and no data. */
void tmk_mesh_from_layouts(tmk_engine *engine, tmk_hierarchy *hierarchy,
                           tmk_layout *const layouts[], int count);

#endif
