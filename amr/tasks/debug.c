#include "amr/tasks/debug.h"

#include "amr/mesh/invariants.h"
#include "base/fatal.h"
#include "config.h"

#include <math.h>

void tmk_debug_note_tags(const tmk_job *job, tmk_box valid, tmk_box padded, const double *tags) {
    if (!TMK_DEBUG)
        return;
    tmk_coarse_step *step = job->step;
    pthread_mutex_lock(&step->lock);
    step->examined[job->level->index] += tmk_box_cells(valid);
    TMK_EACH_CELL (cell, valid)
        if (tags[tmk_box_index(padded, cell)] > 0)
            TMK_PUSH(step->tagged[job->level->index], tmk_box_of_cell(cell));
    pthread_mutex_unlock(&step->lock);
}

static int64_t own_cells(const tmk_layout *layout) {
    int64_t cells = 0;
    for (int b = layout->first_own; b < layout->end_own; b++)
        cells += tmk_bundle_cells(layout, b);
    return cells;
}

void tmk_debug_check_regrid(tmk_coarse_step *step, const tmk_hierarchy *old, int base,
                            tmk_layout *const layouts[]) {
    if (!TMK_DEBUG)
        return;
    const tmk_gridding *g = &step->setup->gridding;
    tmk_layout *all[TMK_MAX_LEVELS];
    for (int l = 0; l < TMK_MAX_LEVELS; l++)
        all[l] = l <= base ? old->levels[l]->layout : layouts[l];
    tmk_error error = {0};
    tmk_mesh_is_valid(g, all, &error);
    pthread_mutex_lock(&step->lock);
    for (int l = base; l < TMK_MIN(old->count, g->max_level); l++) {
        if (step->examined[l] != own_cells(old->levels[l]->layout) && !step->report.incomplete)
            tmk_error_set(&error, TMK_FAILED, "level %d was not tagged exactly once", l);
        tmk_mesh_refines(g, all, base, l, &step->tagged[l], &error);
        step->examined[l] = step->tagged[l].count = 0;
    }
    pthread_mutex_unlock(&step->lock);
    if (error.status != TMK_OK)
        tmk_fatal("broken invariant: after a regrid above level %d, %s", base, error.message);
}

void tmk_debug_check_time(const tmk_job *job, const char *what, double found, double expected) {
    if (TMK_DEBUG && fabs(found - expected) > 1e-6 * job->dt + 1e-14 * expected)
        tmk_fatal("broken invariant: for level %d, %s is at t = %.17g, not %.17g",
                  job->level->index, what, found, expected);
}
