#include "io/restore.h"

#include "amr/mesh/invariants.h"
#include "amr/mesh/patches.h"
#include "amr/tasks/regrid.h"
#include "io/directory.h"
#include "io/history.h"

#include <sys/stat.h>

char *tmk_restore_find(const char *path, const tmk_ranks *ranks, tmk_checkpoint *checkpoint,
                       tmk_text *skipped, tmk_error *error) {
    struct stat status;
    bool newer = false;
    uint64_t directory = ranks->rank == 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
    tmk_ranks_sum_integers(ranks, &directory, 1);
    if (!directory)
        return tmk_checkpoint_read(path, ranks, checkpoint, &newer, error) ? tmk_format("%s", path)
                                                                           : NULL;

    const tmk_ints listed =
        ranks->rank == 0 ? tmk_directory_list(path, &tmk_checkpoint_files) : (tmk_ints){0};
    int count = 0;
    int *steps = tmk_ranks_gather(ranks, listed.at, listed.count, sizeof(int), true, &count);
    free(listed.at);
    char *file = NULL;
    while (count > 0 && !file && !newer) {
        tmk_error fault = {0};
        file = tmk_directory_path(path, &tmk_checkpoint_files, steps[--count]);
        if (tmk_checkpoint_read(file, ranks, checkpoint, &newer, &fault))
            break;
        tmk_text_add(skipped, "%s%s", skipped->at ? "; " : "", fault.message);
        tmk_checkpoint_destroy(checkpoint);
        free(file);
        file = NULL;
    }
    free(steps);
    if (!file && skipped->at)
        tmk_error_set(error, TMK_REFUSED, "cannot restart from %s: %s", path, skipped->at);
    else if (!file)
        tmk_error_set(error, TMK_REFUSED, "cannot restart from %s: it holds no checkpoint", path);
    return file;
}

typedef struct {
    tmk_h5 *h5;
    const tmk_layout *saved, *layout;
    int level, bundle, components;
} argument;

/* Reads part of a saved patch, with whatever lies between its rows. */
static void read_part(const argument *a, int patch, tmk_box part, const tmk_array *to) {
    const tmk_box whole = a->saved->boxes[patch];
    const int64_t cells = tmk_box_cells(whole),
                  first =
                      a->saved->cells_before[patch] * a->components + tmk_box_index(whole, part.lo),
                  count = tmk_box_index(whole,
                                        (int[]){part.hi[0] - 1, part.hi[1] - 1, part.hi[2] - 1}) -
                          tmk_box_index(whole, part.lo) + 1;
    const tmk_view from = tmk_array_view(&(tmk_array){TMK_NEW(double, count), whole}, whole, 0);
    for (int c = 0; c < a->components; c++) {
        tmk_checkpoint_values(a->h5, a->level, first + c * cells, count, from.at);
        tmk_view_copy(tmk_array_view(to, part, c), from, part, 1);
    }
    free(from.at);
}

/* restore: writes the state, and the token that keeps HDF5 to one thread at a time. */
static void read_bundle(const void *given, double *const *data, tmk_worker *worker) {
    (void)worker;
    const argument *a = given;
    const tmk_bundle *bundle = &a->layout->bundles[a->bundle];
    tmk_overlaps found = {0};
    for (int p = bundle->first; p < bundle->end; p++) {
        const tmk_array to = {data[0] + tmk_patch_offset(a->layout, p) * a->components,
                              a->layout->boxes[p]};
        tmk_layout_overlaps(a->saved, to.box, &found);
        for (int i = 0; i < found.count; i++)
            read_part(a, found.at[i].patch, found.at[i].part, &to);
    }
    free(found.at);
}

const tmk_codelet tmk_restore_codelet = {"restore", read_bundle};

static void read_state(tmk_engine *engine, tmk_h5 *h5, tmk_layout *const saved[],
                       const tmk_hierarchy *h) {
    const int components = engine->setup->arrays.saved;
    tmk_buffer *token = tmk_buffer_create(engine->runtime, 1);
    tmk_group group = {0};
    for (int l = 0; l < h->count; l++) {
        const tmk_layout *layout = h->levels[l]->layout;
        for (int b = layout->first_own; b < layout->end_own; b++) {
            const argument a = {h5, saved[l], layout, l, b, components};
            const tmk_task_spec spec = {.codelet = &tmk_restore_codelet,
                                        .group = &group,
                                        .level = l,
                                        .home = layout->bundles[b].home,
                                        .work = (double)tmk_bundle_cells(layout, b)};
            tmk_task *task = tmk_task_create(engine->runtime, &spec, &a, sizeof a);
            *tmk_buffer_of(h->state[l], b) = tmk_state_buffer(engine, layout, b);
            tmk_task_use(task, *tmk_buffer_of(h->state[l], b), TMK_WRITE);
            tmk_task_use(task, token, TMK_WRITE);
            tmk_task_submit(task);
        }
    }
    tmk_buffer_release(engine->runtime, token);
    tmk_group_wait(engine->runtime, &group);
}

/* Finer levels are only cut further, where they must be. Their next regrid joins them, if it may.
 */
static void cut_for_machine(tmk_engine *engine, tmk_layout *const saved[], tmk_hierarchy *h) {
    const tmk_gridding *g = &engine->setup->gridding;
    const int submitter = tmk_runtime_describe(engine->runtime)->submitter;
    tmk_layout *layouts[TMK_MAX_LEVELS] = {tmk_lay_out_base(engine)};
    for (int l = 1; l < TMK_MAX_LEVELS && saved[l]; l++) {
        const tmk_cutter cutter =
            tmk_cutter_create(g, l, (double)tmk_layout_cells(saved[l]), engine->partition.workers);
        layouts[l] = tmk_layout_create(
            &g->domain[l],
            tmk_cut(&cutter, &(tmk_boxes){saved[l]->boxes, saved[l]->count}, submitter),
            &engine->partition, (tmk_hints){.parents = layouts[l - 1], .coarse = l < g->max_level});
    }
    tmk_mesh_from_layouts(engine, h, layouts);
}

bool tmk_restore(tmk_engine *engine, const tmk_system *system, const char *path, tmk_checkpoint *c,
                 tmk_hierarchy *h, tmk_error *error) {
    const tmk_gridding *g = &engine->setup->gridding;
    tmk_layout *layouts[TMK_MAX_LEVELS] = {0};
    const bool valid = c->history.count > 0 &&
                       c->history.count % tmk_history_columns(system) == 0 &&
                       c->components == engine->setup->arrays.saved && c->count <= g->max_level + 1;
    for (int l = 0; l < c->count && valid; l++) {
        layouts[l] =
            tmk_layout_create(&g->domain[l], c->boxes[l], &engine->partition, (tmk_hints){0});
        c->boxes[l] = (tmk_boxes){0};
    }
    if (!valid || !tmk_mesh_is_valid(g, layouts, &(tmk_error){0})) {
        for (int l = 0; l < c->count; l++)
            tmk_layout_release(layouts[l]);
        return TMK_REFUSE(error, "%s is damaged: its mesh or its history does not fit its case",
                          path);
    }
    cut_for_machine(engine, layouts, h);
    h->progress = c->progress;
    for (int l = 0; l < h->count; l++)
        h->state[l]->time = c->progress.time;
    tmk_h5 h5;
    if (tmk_h5_open(&h5, path, error))
        read_state(engine, &h5, layouts, h);
    tmk_h5_close(&h5);
    for (int l = 0; l < c->count; l++)
        tmk_layout_release(layouts[l]);
    tmk_engine_end_phase(engine);
    return tmk_ranks_agree(engine->ranks, error);
}
