/* A run from start to finish. */
#include "amr/run.h"
#include "amr/start.h"
#include "amr/timestep.h"
#include "base/clock.h"
#include "driver/session.h"
#include "io/checksum.h"
#include "io/restore.h"

#include <signal.h>
#include <sys/resource.h>

static atomic_bool interrupted;

static void interrupt(int signal) {
    (void)signal;
    atomic_store(&interrupted, true);
}

/* Batch systems may send SIGTERM more than once. A second Ctrl-C, though, ends the run at once. */
static void catch_signals(void) {
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = interrupt, .sa_flags = SA_RESTART}, NULL);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = interrupt, .sa_flags = SA_RESTART}, NULL);
    sigaction(
        SIGINT,
        &(struct sigaction){.sa_handler = interrupt, .sa_flags = (int)(SA_RESTART | SA_RESETHAND)},
        NULL);
    /* These become errors from write(), so a closed pipe costs only the console's output. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
}

static void accepted(void *context, tmk_hierarchy *hierarchy, const tmk_totals *totals) {
    tmk_session *s = context;
    tmk_output_step(s->output, hierarchy, totals);
    tmk_console_warn(s, totals);
    tmk_console_progress(s);
}

static bool wants_stop(void *context) {
    const tmk_session *s = context;
    const double limit = s->c->problem.setup.time.wall_limit;
    return tmk_output_failed(s->output) || (limit > 0 && tmk_now() - s->started >= limit);
}

static bool find_first_state(tmk_session *s, tmk_totals *totals) {
    if (s->restart_file)
        return tmk_restore(&s->engine, s->c->problem.scheme->system, s->restart_file,
                           &s->checkpoint, &s->hierarchy, &s->error);
    return tmk_start(&s->engine, &s->hierarchy, totals, &s->error);
}

static bool open_output(tmk_session *s) {
    char *moved = NULL;
    s->output = tmk_output_open(&s->engine, &s->c->output, &s->hierarchy.progress,
                                &s->checkpoint.history, &moved, &s->error);
    if (moved) {
        char *note =
            s->restart_file
                ? tmk_format(
                      "frames and checkpoints that do not lead up to this one have moved to %s",
                      moved)
                : tmk_format("an earlier run left checkpoints, so its files have moved to %s",
                             moved);
        tmk_console_note(s, note);
        free(note);
    }
    free(moved);
    return s->output != NULL;
}

static void finish(tmk_session *s) {
    tmk_outcome outcome = {.checksum = tmk_checksum(&s->engine, &s->hierarchy)};
    outcome.checkpoint = tmk_output_close(s->output, &s->hierarchy, &s->error);
    tmk_runtime_drain(s->engine.runtime);
    outcome.usage = tmk_runtime_usage(s->engine.runtime);
    outcome.predicted_seconds = tmk_studies_write(s);
    outcome.status = s->error.status != TMK_OK ? "failed"
                     : tmk_timestep_finished(&s->c->problem.setup, &s->hierarchy.progress)
                         ? "finished"
                         : "stopped";
    struct rusage resources;
    getrusage(RUSAGE_SELF, &resources);
    outcome.peak_resident_bytes =
        tmk_ranks_largest(&s->ranks, 1024.0 * (double)resources.ru_maxrss);
    outcome.wall_seconds = tmk_now() - s->started;
    tmk_summary_write(s, &outcome);
    tmk_console_outcome(s, &outcome);
    free(outcome.checkpoint);
    free(outcome.usage.codelets);
}

bool tmk_session_run(tmk_session *s) {
    catch_signals();
    tmk_runtime *runtime =
        tmk_runtime_create(&s->ranks, tmk_codelets, tmk_studies_wanted(s), &interrupted, &s->error);
    if (!runtime)
        return false;
    tmk_case_prepare(s->c, tmk_runtime_describe(runtime)->submitter + 1);
    s->engine = tmk_engine_create(&s->c->problem.setup, runtime, &s->ranks,
                                  s->command.predicted_cores, &interrupted);
    tmk_totals totals = {0};
    /* The threads have taken address space since the case was loaded, and ulimit counts that. */
    if (tmk_session_fits_memory(s) && find_first_state(s, &totals) && tmk_studies_prepare(s) &&
        tmk_session_claim(s) && open_output(s)) {
        tmk_console_banner(s);
        tmk_console_warn(s, &totals);
        s->first = s->hierarchy.progress;
        s->loop_started = tmk_now();
        if (s->restart_file)
            tmk_output_sample(s->output, &s->hierarchy);
        else
            tmk_output_step(s->output, &s->hierarchy, &totals);
        tmk_run(&s->engine, &s->hierarchy, &(tmk_observer){s, accepted, wants_stop}, &s->error);
        finish(s);
    }
    tmk_hierarchy_truncate(runtime, &s->hierarchy, 0);
    tmk_runtime_destroy(runtime);
    return s->error.status == TMK_OK;
}
