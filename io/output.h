/* What a run writes, and when. Frames and checkpoints are tasks that overlap the next steps.
 * Every function is collective unless it says otherwise. */
#ifndef TMK_IO_OUTPUT_H
#define TMK_IO_OUTPUT_H

#include "io/gauges.h"
#include "io/picture.h"
#include "io/statistics.h"

typedef struct tmk_output tmk_output;

typedef enum { TMK_CHOMBO, TMK_VTKHDF, TMK_BOTH_FORMATS } tmk_plot_format;

/* The strings and lists must outlive the output. */
typedef struct {
    const char *directory, *case_text;
    tmk_doubles case_tables; /* packed, for checkpoints */
    const char *case_file;   /* the name under which the case is written, or NULL not to */
    bool plot;
    int checkpoint_steps; /* zero for none */
    int format;
    tmk_plot_variables variables;
    tmk_picture_options picture;
    tmk_gauge_list gauges;
    tmk_statistics_options statistics;
} tmk_output_options;

extern const tmk_codelet tmk_plot_codelet, tmk_checkpoint_codelet;

/* Prepares the directory, which must exist. `history` is empty for a new run. On rank 0, `moved`
 * becomes the place where files that were in the way went, for the caller to free, or NULL. */
tmk_output *tmk_output_open(tmk_engine *engine, const tmk_output_options *options,
                            const tmk_progress *progress, const tmk_doubles *history, char **moved,
                            tmk_error *error);

/* For the initial state and each accepted step: a row of history, and any file that is due. */
void tmk_output_step(tmk_output *output, tmk_hierarchy *hierarchy, const tmk_totals *totals);

/* For a restored state, in place of that: takes its gauges and statistics again. */
void tmk_output_sample(tmk_output *output, const tmk_hierarchy *hierarchy);

/* Whether this rank knows of a failed write. Not collective. */
bool tmk_output_failed(const tmk_output *output);

/* Writes what the last state still lacks: a checkpoint if the run is unfinished, and a frame if it
 * is finished or has failed. Waits for all files. A failed write is added to `error`.
 * Returns the path of the checkpoint to go on from, for the caller to free, or NULL. */
char *tmk_output_close(tmk_output *output, tmk_hierarchy *hierarchy, tmk_error *error);

#endif
