/* All that a run prints. */
#include "amr/estimate.h"
#include "amr/timestep.h"
#include "base/clock.h"
#include "config.h"
#include "driver/session.h"
#include "io/directory.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool speaks(const tmk_session *s) {
    return s->ranks.rank == 0 && !s->command.quiet;
}

/* A launcher may give its ranks a terminal of its own, whatever the user's output is. */
static bool has_terminal(const tmk_session *s) {
    return isatty(STDOUT_FILENO) && (!s->ranks.launched || s->relaunched);
}

static void complain(const tmk_session *s, const char *kind, const char *lines) {
    fflush(stdout);
    for (int length = 0; *lines && s->ranks.rank == 0; lines += length + (lines[length] == '\n')) {
        length = (int)strcspn(lines, "\n");
        fprintf(stderr, "%s: %s: %.*s\n", s->program->name, kind, length, lines);
    }
}

void tmk_console_note(const tmk_session *s, const char *lines) {
    complain(s, "note", lines);
}

void tmk_console_error(const tmk_session *s) {
    complain(s, "error", s->error.message);
}

void tmk_console_serial_copy(const tmk_session *s) {
    char *note = tmk_format(
        "%s shows that several processes were started, but MPI has not joined them, so each is a "
        "serial copy of the whole run. Use the mpirun of the MPI that %s was built with, or srun "
        "--mpi=pmix. If they are meant to be separate runs, set TAMARACK_MPI=0",
        s->ranks.copy_sign, s->program->name);
    tmk_console_note(s, note);
    free(note);
}

void tmk_console_check(const tmk_session *s) {
    if (!speaks(s))
        return;
    const tmk_setup *setup = &s->c->problem.setup;
    printf("%s\n# Memory: about %.3g GB for level 0", s->c->output.case_text,
           1e-9 * tmk_estimate_bytes(setup, tmk_estimate_cells(setup, 0)));
    if (setup->gridding.max_level > 0)
        printf(", and %.3g GB if all of it is refined to level %d",
               1e-9 *
                   tmk_estimate_bytes(setup, tmk_estimate_cells(setup, setup->gridding.max_level)),
               setup->gridding.max_level);
    printf(".\n");
}

void tmk_console_banner(const tmk_session *s) {
    const tmk_runtime_info *info = tmk_runtime_describe(s->engine.runtime);
    if (info->notice)
        tmk_console_note(s, info->notice);
    if (!speaks(s))
        return;
    const tmk_case *c = s->c;
    printf("Tamarack %s: %dD %s by %s, on %d", PACKAGE_VERSION, c->problem.setup.geometry.dim,
           c->system, c->method, c->problem.setup.geometry.cells[0]);
    for (int d = 1; d < c->problem.setup.geometry.dim; d++)
        printf(" x %d", c->problem.setup.geometry.cells[d]);
    printf(" cells");
    if (c->problem.setup.gridding.max_level > 0)
        printf(" and up to %d finer level%s", c->problem.setup.gridding.max_level,
               c->problem.setup.gridding.max_level > 1 ? "s" : "");
    printf("\nranks %d, workers %d, scheduler %s, vectors %s (%d doubles wide)\n", s->ranks.size,
           info->all_workers, info->scheduler, tmk_isa_name(c->isa), tmk_isa_lanes(c->isa));
    if (s->restart_file)
        printf("restarting at step %" PRId64 " from %s\n", s->hierarchy.progress.step,
               s->restart_file);
    fflush(stdout);
}

static void warn(tmk_session *s, int index) {
    const tmk_setup *setup = &s->c->problem.setup;
    const tmk_finding *finding = &s->findings[index];
    tmk_text place = {0}, line = {0};
    tmk_point_describe(&setup->geometry, &finding->where, &place);
    setup->warnings[index].describe(setup->warnings[index].owner, finding, place.at, &line);
    complain(s, "warning", line.at);
    s->told[index] = finding->count;
    free(line.at);
    free(place.at);
}

void tmk_console_warn(tmk_session *s, const tmk_totals *totals) {
    const tmk_setup *setup = &s->c->problem.setup;
    for (int w = 0; w < setup->warning_count; w++) {
        tmk_finding_combine(&s->findings[w], &totals->findings[w]);
        if (s->told[w] > 0 || s->findings[w].count <= setup->warnings[w].tolerated)
            continue;
        if (speaks(s) && s->last_shown > 0 && has_terminal(s))
            putchar('\n');
        warn(s, w);
    }
}

static double updates_per_second(const tmk_session *s, double seconds) {
    return (double)(s->hierarchy.progress.cell_updates - s->first.cell_updates) / seconds;
}

/* The part of this session's work that is done, by time or by steps, whichever ends it sooner. */
static double fraction_done(const tmk_session *s) {
    const tmk_timing *timing = &s->c->problem.setup.time;
    const tmk_progress *p = &s->hierarchy.progress;
    const double by_time = (p->time - s->first.time) / (timing->end - s->first.time);
    return timing->max_steps < 0 ? by_time
                                 : fmax(by_time, (double)(p->step - s->first.step) /
                                                     (double)(timing->max_steps - s->first.step));
}

void tmk_console_progress(tmk_session *s) {
    if (!speaks(s))
        return;
    const tmk_progress *p = &s->hierarchy.progress;
    const bool terminal = has_terminal(s);
    const double now = tmk_now(), elapsed = now - s->loop_started;
    if (now - TMK_MAX(s->last_shown, s->loop_started) <
            (terminal ? 0.25 : fmin(1 + elapsed / 4, 60)) &&
        !tmk_timestep_finished(&s->c->problem.setup, p))
        return;
    s->last_shown = now;
    const long left = lround(fmin(elapsed * (1 / fraction_done(s) - 1), 3599999));
    printf("%sstep %" PRId64 "  t %.5g  dt %.2e  %" PRId64
           " cells  %.1f M updates/s  %ld:%02ld:%02ld left%s",
           terminal ? "\r" : "", p->step, p->time, p->dt, tmk_hierarchy_cells(&s->hierarchy),
           1e-6 * updates_per_second(s, elapsed), left / 3600, left / 60 % 60, left % 60,
           terminal ? "\033[K" : "\n");
    fflush(stdout);
}

static void print_table(const tmk_usage *usage) {
    printf("\n%-18s %10s %10s %7s\n", "codelet", "tasks", "seconds", "share");
    for (int c = 0; c < usage->codelet_count; c++) {
        const tmk_codelet_usage *u = &usage->codelets[c];
        if (u->count > 0)
            printf("%-18s %10.0f %10.3f %6.1f%%\n", u->name, u->count, u->seconds,
                   100 * u->seconds / usage->busy_seconds);
    }
    printf("workers idle %.1f%%; submitting took %.3f s\n\n", 100 * usage->idle_fraction,
           usage->submit_seconds);
}

void tmk_console_outcome(tmk_session *s, const tmk_outcome *o) {
    const tmk_progress *p = &s->hierarchy.progress;
    if (speaks(s)) {
        if (s->last_shown > 0 && has_terminal(s))
            putchar('\n');
        print_table(&o->usage);
        printf("%s at step %" PRId64 ", t = %g, after %.2f s: %.1f million cell updates a second\n",
               o->status, p->step, p->time, o->wall_seconds,
               1e-6 * updates_per_second(s, o->wall_seconds));
        printf("%" PRId64 " retries, %" PRId64 " cells repaired; checksum %016" PRIx64
               "\nresults are in %s\n",
               p->retries, p->repaired_cells, o->checksum, s->c->output.directory);
        char *picture =
            tmk_directory_path(s->c->output.directory, &tmk_picture_files, p->frames - 1);
        if (s->c->output.picture.field && access(picture, F_OK) == 0)
            printf("the last picture is %s\n", picture);
        free(picture);
    }
    for (int w = 0; w < s->c->problem.setup.warning_count; w++)
        if (s->c->problem.setup.warnings[w].running && s->told[w] > 0 &&
            s->findings[w].count > s->told[w])
            warn(s, w);
    tmk_text notes = {0};
    if (p->floored_cells > 0)
        tmk_text_add(&notes,
                     "%" PRId64
                     " cells were set to floor values, so the run is not exactly conservative\n",
                     p->floored_cells);
    if (o->checkpoint && strcmp(o->status, "finished") != 0)
        tmk_text_add(&notes, "the last good state, for --restart, is in %s\n", o->checkpoint);
    if (notes.at)
        tmk_console_note(s, notes.at);
    free(notes.at);
}
