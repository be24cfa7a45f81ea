/* regrid_cluster: from tags to the layouts of new levels.
 *
 * Each chunk's marks go to one rank near them, where a task clusters them and cuts the patches.
 * Only the patches then go to every rank, where regrid_assemble indexes and bundles those of a
 * large level. The submitter waits for each round, while workers carry on with the steps that it
 * has already submitted. */
#ifndef TMK_AMR_TASKS_CLUSTER_H
#define TMK_AMR_TASKS_CLUSTER_H

#include "amr/tasks/tag.h"

extern const tmk_codelet tmk_regrid_cluster, tmk_regrid_assemble;

/* Collective. Layouts for the levels above `base`, for the caller to release. A level keeps its own
 * if it has the same patches, and is balanced well enough. */
void tmk_lay_out_levels(tmk_engine *engine, const tmk_hierarchy *hierarchy, int base,
                        tmk_tags *tags, tmk_layout *layouts[TMK_MAX_LEVELS]);

/* Level 0, cut for the machine and shared by its cells alone. */
tmk_layout *tmk_lay_out_base(const tmk_engine *engine);

/* Collective. Level 0's patches in better shares, or NULL if there is little to gain. */
tmk_layout *tmk_balance_base(tmk_engine *engine, const tmk_layout *layout);

#endif
