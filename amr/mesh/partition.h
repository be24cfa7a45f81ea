/* Sharing a level's patches among ranks, and grouping each share into bundles. */
#ifndef TMK_AMR_MESH_PARTITION_H
#define TMK_AMR_MESH_PARTITION_H

#include "amr/mesh/layout.h"

typedef struct {
    int64_t cells, faces;
    double work, cost;
} tmk_section_sum;

/* Over the patches before each section, and then over all. */
typedef struct {
    tmk_section_sum before[TMK_MOST_SECTIONS + 1];
} tmk_section_sums;

/* Completes a layout that has its boxes, its index, and running totals within each section. All
 * ranks come to the same bundles. */
void tmk_partition_layout(tmk_layout *layout, const tmk_partition *partition, tmk_hints hints,
                          const tmk_section_sums *sums);

#endif
