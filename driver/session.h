/* One run of the driver, as its parts share it. */
#ifndef TMK_DRIVER_SESSION_H
#define TMK_DRIVER_SESSION_H

#include "case/case.h"
#include "driver/options.h"
#include "io/checkpoint.h"
#include "tamarack.h"

typedef struct {
    const tmk_program *program;
    tmk_command command;
    tmk_ranks ranks;
    /* Whether the program started these ranks itself, and so has printed the case's notes. */
    bool relaunched;
    double started;
    tmk_error error;
    tmk_status ranks_status; /* in the process that started them */

    tmk_case *c;
    char *restart_file; /* NULL for a new run */
    tmk_checkpoint checkpoint;

    tmk_engine engine;
    tmk_hierarchy hierarchy;
    tmk_output *output;
    /* On rank 0: the lock on the output directory, or -1, and the resolved case's file there. */
    int lock;
    char *case_path;

    tmk_progress first; /* as the time loop began */
    double loop_started, last_shown;
    tmk_finding findings[TMK_MAX_WARNINGS]; /* since then */
    int64_t told[TMK_MAX_WARNINGS];         /* their counts when the user was last warned */
} tmk_session;

/* What is known once the run is over. */
typedef struct {
    const char *status; /* finished, stopped or failed */
    double wall_seconds, predicted_seconds, peak_resident_bytes;
    uint64_t checksum;
    tmk_usage usage;
    char *checkpoint; /* to go on from, or NULL */
} tmk_outcome;

/* codelets.c. All of them, in the order of reports, ending with NULL. */
extern const tmk_codelet *const tmk_codelets[];

/* load.c. Collective: reads the case, and the checkpoint if restarting. */
bool tmk_session_load(tmk_session *session);

/* load.c. Collective: finds how much memory the mesh may take, and refuses one that cannot fit. */
bool tmk_session_fits_memory(tmk_session *session);

/* claim.c. Collective: makes and locks the output directory, and refuses to overwrite an input. */
bool tmk_session_claim(tmk_session *session);

/* simulate.c. Collective: runs the loaded case. */
bool tmk_session_run(tmk_session *session);

/* console.c. Only rank 0 prints. Each line of a note or an error is printed as one. */
void tmk_console_note(const tmk_session *session, const char *lines);
void tmk_console_error(const tmk_session *session);
void tmk_console_serial_copy(const tmk_session *session);
void tmk_console_check(const tmk_session *session);
void tmk_console_banner(const tmk_session *session);
void tmk_console_warn(tmk_session *session, const tmk_totals *totals);
void tmk_console_progress(tmk_session *session);
void tmk_console_outcome(tmk_session *session, const tmk_outcome *outcome);

/* summary.c. Writes summary.json on rank 0. */
void tmk_summary_write(tmk_session *session, const tmk_outcome *outcome);

/* studies.c. The files made from the record. Both are collective; the first only checks that they
 * can be written. The second gives rank 0 the seconds predicted for --predict-cores, if any. */
bool tmk_studies_prepare(tmk_session *session);
double tmk_studies_write(tmk_session *session);
bool tmk_studies_wanted(const tmk_session *session);
const char *tmk_study_option(int study);

#endif
