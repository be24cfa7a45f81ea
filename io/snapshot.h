/* A hierarchy as an output task sees it. */
#ifndef TMK_IO_SNAPSHOT_H
#define TMK_IO_SNAPSHOT_H

#include "amr/hierarchy.h"
#include "io/variables.h"

typedef struct {
    const tmk_setup *setup;
    const tmk_plot_variables *variables;
    tmk_progress progress;
    int count, worker;
    tmk_layout *layouts[TMK_MAX_LEVELS];
    double *const *data; /* this rank's bundles, level after level */
} tmk_snapshot;

/* The state of one of this rank's patches. */
static inline const double *tmk_snapshot_patch(const tmk_snapshot *snapshot, int level, int patch) {
    const tmk_layout *layout = snapshot->layouts[level];
    int index = layout->bundle_of[patch] - layout->first_own;
    for (int l = 0; l < level; l++)
        index += snapshot->layouts[l]->end_own - snapshot->layouts[l]->first_own;
    return snapshot->data[index] + tmk_patch_offset(layout, patch) * snapshot->setup->arrays.saved;
}

/* About the size of a file with this many values for each cell. */
static inline int64_t tmk_snapshot_bytes(const tmk_snapshot *snapshot, int values) {
    int64_t bytes = 0;
    for (int l = 0; l < snapshot->count; l++)
        bytes +=
            8 * tmk_layout_cells(snapshot->layouts[l]) * values + 40L * snapshot->layouts[l]->count;
    return bytes;
}

/* The parts of a patch that no finer level covers, for the caller to free. */
tmk_boxes tmk_snapshot_uncovered(const tmk_snapshot *snapshot, int level, int patch);

/* The first `count` plot variables of one of this rank's patches, for the caller to free. */
static inline double *tmk_snapshot_variables(const tmk_snapshot *s, int level, int patch,
                                             int count) {
    return tmk_plot_variables_find(s->variables, s->worker, level, s->layouts[level]->boxes[patch],
                                   tmk_snapshot_patch(s, level, patch), count);
}

static inline bool tmk_snapshot_owns(const tmk_snapshot *snapshot, int level, int patch) {
    const tmk_layout *layout = snapshot->layouts[level];
    return layout->bundles[layout->bundle_of[patch]].rank == layout->rank;
}

#endif
