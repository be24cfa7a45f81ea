#include "io/output.h"

#include "amr/timestep.h"
#include "base/file.h"
#include "io/checkpoint.h"
#include "io/directory.h"
#include "io/history.h"
#include "io/mapped.h"
#include "io/plot.h"
#include "io/vtkhdf.h"

#include <unistd.h>

struct tmk_output {
    tmk_engine *engine;
    tmk_output_options options;
    tmk_history history;
    tmk_gauges *gauges;
    tmk_statistics *statistics;
    tmk_error history_error, table_error;
    tmk_hierarchy sampled; /* the state whose rows are still to be written, if there are tables */
    int64_t checkpoint_step;

    /* The writing tasks own these. The token runs them one at a time, in one order on all ranks. */
    tmk_buffer *token;
    tmk_group group;
    tmk_ranks writers;
    tmk_error error;
    atomic_bool failed;
};

typedef struct {
    tmk_output *output;
    tmk_snapshot snapshot;
    tmk_doubles history;
    bool checkpoint;
} argument;

static void write_frame(tmk_output *o, const tmk_snapshot *snapshot) {
    static const struct {
        const tmk_series *series;
        bool (*write)(const char *, const tmk_snapshot *, const tmk_ranks *, bool, tmk_error *);
    } formats[] = {{&tmk_plot_files, tmk_plot_write},
                   {&tmk_vtkhdf_files, tmk_vtkhdf_write},
                   {&tmk_mapped_files, tmk_mapped_write}};
    const bool mapped = snapshot->setup->geometry.mapping != NULL,
               wanted[] = {o->options.format != TMK_VTKHDF,
                           o->options.format != TMK_CHOMBO && !mapped, mapped};
    for (int f = 0; f < TMK_COUNT(formats) && o->error.status == TMK_OK; f++) {
        char *path = tmk_directory_path(o->options.directory, formats[f].series,
                                        snapshot->progress.frames - 1);
        if (wanted[f] && o->options.plot)
            formats[f].write(path, snapshot, &o->writers, o->options.checkpoint_steps > 0,
                             &o->error);
        free(path);
    }
    char *path =
        tmk_directory_path(o->options.directory, &tmk_picture_files, snapshot->progress.frames - 1);
    if (o->options.picture.field && o->error.status == TMK_OK)
        tmk_picture_write(path, snapshot, &o->options.picture, &o->writers, &o->error);
    free(path);
}

/* A checkpoint vouches for the frames and rows before it, so none follows a failure. */
static void write_checkpoint(tmk_output *o, const tmk_snapshot *snapshot,
                             const tmk_doubles *history) {
    if (o->error.status != TMK_OK)
        return;
    for (int i = 0; tmk_table_files[i] && o->writers.rank == 0; i++) {
        char *table = tmk_format("%s/%s", o->options.directory, tmk_table_files[i]);
        if (access(table, F_OK) == 0)
            tmk_file_sync(table, &o->error);
        free(table);
    }
    char *path =
        tmk_directory_path(o->options.directory, &tmk_checkpoint_files, snapshot->progress.step);
    const tmk_checkpoint beside = {.case_text = (char *)o->options.case_text,
                                   .tables = o->options.case_tables,
                                   .history = *history};
    tmk_checkpoint_write(path, snapshot, beside, &o->writers, &o->error);
    free(path);
}

/* plot and checkpoint: write the token; read the state of every bundle. */
static void write_file(const void *given, double *const *data, tmk_worker *worker) {
    argument a = *(const argument *)given;
    a.snapshot.data = data + 1;
    a.snapshot.worker = worker->index;
    if (a.checkpoint)
        write_checkpoint(a.output, &a.snapshot, &a.history);
    else
        write_frame(a.output, &a.snapshot);
    atomic_store(&a.output->failed, a.output->error.status != TMK_OK);
    for (int l = 0; l < a.snapshot.count; l++)
        tmk_layout_release(a.snapshot.layouts[l]);
    free(a.history.at);
}

const tmk_codelet tmk_plot_codelet = {"plot", write_file},
                  tmk_checkpoint_codelet = {"checkpoint", write_file};

static void submit_file(tmk_output *o, const tmk_hierarchy *h, argument a) {
    a.output = o;
    a.snapshot = (tmk_snapshot){.setup = o->engine->setup,
                                .variables = &o->options.variables,
                                .progress = h->progress,
                                .count = h->count};
    for (int l = 0; l < h->count; l++)
        a.snapshot.layouts[l] = tmk_layout_share(h->levels[l]->layout);
    const tmk_task_spec spec = {.codelet =
                                    a.checkpoint ? &tmk_checkpoint_codelet : &tmk_plot_codelet,
                                .group = &o->group,
                                .priority = TMK_PRIORITY_OUTPUT,
                                .home = -1,
                                .work = (double)tmk_hierarchy_cells(h),
                                .collective = true};
    tmk_task *task = tmk_task_create(o->engine->runtime, &spec, &a, sizeof a);
    tmk_task_use(task, o->token, TMK_WRITE);
    for (int l = 0; l < h->count; l++)
        for (int b = h->levels[l]->layout->first_own; b < h->levels[l]->layout->end_own; b++)
            tmk_task_use(task, *tmk_buffer_of(h->state[l], b), TMK_READ);
    tmk_task_submit(task);
}

static void submit_files(tmk_output *o, tmk_hierarchy *h, bool frame, bool checkpoint) {
    tmk_progress *p = &h->progress;
    frame = frame && (o->options.plot || o->options.picture.field) && p->frame_step != p->step;
    checkpoint = checkpoint && (frame || o->checkpoint_step != p->step);
    if (!frame && !checkpoint)
        return;
    /* Each waiting file pins a whole state, so a slow disk must hold the run back. */
    tmk_group_wait(o->engine->runtime, &o->group);
    if (frame) {
        p->frame_step = p->step;
        p->frames++;
        submit_file(o, h, (argument){0});
    }
    if (checkpoint) {
        argument a = {.checkpoint = true};
        const int64_t count = TMK_MIN(o->history.rows.count, (p->step + 1) * o->history.columns);
        for (int i = 0; i < count; i++)
            TMK_PUSH(a.history, o->history.rows.at[i]);
        o->checkpoint_step = p->step;
        submit_file(o, h, a);
    }
    tmk_engine_end_phase(o->engine);
}

/* The least step from which on the directory's checkpoints do not lead to this history. */
static int64_t first_stale_checkpoint(const char *directory, int64_t step,
                                      const tmk_doubles *history) {
    const tmk_ints steps = tmk_directory_list(directory, &tmk_checkpoint_files);
    int64_t first = 0;
    for (int i = steps.count - 1; i >= 0 && first == 0; i--) {
        char *path = tmk_directory_path(directory, &tmk_checkpoint_files, steps.at[i]);
        if (steps.at[i] <= step && tmk_checkpoint_is_ancestor(path, history))
            first = steps.at[i] + 1L;
        free(path);
    }
    free(steps.at);
    return first;
}

static bool prepare_directory(const tmk_output_options *options, const tmk_progress *progress,
                              const tmk_doubles *history, char **moved, tmk_error *error) {
    const char *directory = options->directory;
    *moved = history->count == 0
                 ? tmk_directory_clear(directory, options->case_file, error)
                 : tmk_directory_rewind(directory, options->case_file, progress->frames,
                                        first_stale_checkpoint(directory, progress->step, history),
                                        error);
    if (options->case_file && error->status == TMK_OK) {
        char *path = tmk_format("%s/%s", directory, options->case_file);
        tmk_file_write(path, options->case_text, error);
        free(path);
    }
    return error->status == TMK_OK;
}

static void destroy(tmk_output *o) {
    tmk_history_close(&o->history);
    tmk_gauges_close(o->gauges);
    tmk_statistics_close(o->statistics);
    free(o);
}

tmk_output *tmk_output_open(tmk_engine *engine, const tmk_output_options *options,
                            const tmk_progress *progress, const tmk_doubles *history, char **moved,
                            tmk_error *error) {
    tmk_output *o = TMK_NEW(tmk_output, 1);
    o->engine = engine;
    o->options = *options;
    o->checkpoint_step = -1;
    *moved = NULL;
    const bool writes =
        engine->ranks->rank == 0 && prepare_directory(options, progress, history, moved, error);
    const char *directory = writes ? options->directory : NULL;
    tmk_history_open(&o->history, options->variables.problem->scheme->system, history, directory,
                     error);
    o->gauges = tmk_gauges_open(engine, &o->options.variables, &options->gauges, directory,
                                progress->step, error);
    o->statistics = tmk_statistics_open(engine, &o->options.variables, &options->statistics,
                                        directory, progress->step, error);
    /* Tables that this case no longer has must not keep the rows of an abandoned future. */
    for (int i = 0; tmk_table_files[i] && writes; i++) {
        char *path = tmk_format("%s/%s", directory, tmk_table_files[i]);
        tmk_table_trim(path, progress->step + 1, error);
        free(path);
    }
    if (!tmk_ranks_agree(engine->ranks, error)) {
        destroy(o);
        return NULL;
    }
    o->writers = tmk_ranks_copy(engine->ranks, false);
    o->token = tmk_buffer_create(engine->runtime, 1);
    return o;
}

/* A restart takes the rows of its first state again. So if a state's rows cannot be written, its
 * checkpoint is the last that leaves no hole in the tables, and the last file of the run. */
static bool write_rows(tmk_output *o) {
    if (o->sampled.count > 0) {
        tmk_gauges_take(o->gauges, NULL, &o->table_error);
        tmk_statistics_take(o->statistics, NULL, &o->table_error);
        if (!tmk_ranks_agree(o->engine->ranks, &o->table_error))
            submit_files(o, &o->sampled, false, true);
        tmk_hierarchy_truncate(o->engine->runtime, &o->sampled, 0);
    }
    return o->table_error.status == TMK_OK;
}

void tmk_output_sample(tmk_output *o, const tmk_hierarchy *h) {
    const bool due =
        o->options.statistics.count > 0 && (h->progress.step % o->options.statistics.steps == 0 ||
                                            tmk_timestep_finished(o->engine->setup, &h->progress));
    tmk_gauges_take(o->gauges, h, &o->table_error);
    tmk_statistics_take(o->statistics, due ? h : NULL, &o->table_error);
    if (due || o->options.gauges.count > 0)
        o->sampled = tmk_hierarchy_share(h);
}

void tmk_output_step(tmk_output *o, tmk_hierarchy *h, const tmk_totals *totals) {
    const tmk_setup *setup = o->engine->setup;
    const tmk_progress *p = &h->progress;
    const bool last = tmk_timestep_finished(setup, p);
    const int every = o->options.checkpoint_steps;
    tmk_history_add(&o->history, h, totals, &o->history_error);
    if (!write_rows(o))
        return;
    tmk_output_sample(o, h);
    submit_files(o, h, p->step == 0 || last || tmk_timestep_is_frame(setup, p->time),
                 every > 0 && (last || (p->step > 0 && p->step % every == 0)));
    o->sampled.progress = *p; /* which now counts the frame */
}

bool tmk_output_failed(const tmk_output *o) {
    return o->history_error.status != TMK_OK || o->table_error.status != TMK_OK ||
           atomic_load(&o->failed);
}

char *tmk_output_close(tmk_output *o, tmk_hierarchy *h, tmk_error *error) {
    const bool finished = tmk_timestep_finished(o->engine->setup, &h->progress),
               whole = write_rows(o);
    if (whole)
        submit_files(o, h, finished, !finished || o->options.checkpoint_steps > 0);
    /* A failed run's last frame is for looking at. The checkpoint does not count it, so a restart
     * numbers its frames as an unbroken run does. */
    if (whole && error->status != TMK_OK)
        submit_files(o, h, true, false);
    tmk_group_wait(o->engine->runtime, &o->group);
    const bool saved =
        (o->checkpoint_step == h->progress.step || !whole) && o->error.status == TMK_OK;
    char *path =
        saved ? tmk_directory_path(o->options.directory, &tmk_checkpoint_files, o->checkpoint_step)
              : NULL;

    tmk_error *failure = o->error.status != TMK_OK ? &o->error
                         : whole                   ? &o->history_error
                                                   : &o->table_error;
    if (!tmk_ranks_agree(o->engine->ranks, failure)) {
        if (error->status != TMK_OK)
            tmk_error_prefix(failure, "%s; and then: ", error->message);
        *error = *failure;
    }
    tmk_buffer_release(o->engine->runtime, o->token);
    tmk_ranks_free(&o->writers);
    destroy(o);
    return path;
}
