/* From the command line to a case that this program and this machine can run. */
#include "amr/estimate.h"
#include "base/file.h"
#include "driver/session.h"
#include "io/checksum.h"
#include "io/restore.h"
#include "runtime/limits.h"

#include <libgen.h>
#include <string.h>

static bool read_config(tmk_session *s, const tmk_case *continued) {
    tmk_case_source source = {.name = s->command.config,
                              .overrides = s->command.overrides.at,
                              .program = s->program,
                              .continued = continued};
    char *bytes = tmk_file_read(source.name, TMK_CASE_BYTES, &source.size, &s->error);
    source.bytes = bytes;
    if (bytes)
        s->c = tmk_case_read(&source, &s->error);
    free(bytes);
    return s->c != NULL;
}

/* The checkpoint's case, moved to the checkpoint's directory and freed from its machine. */
static tmk_case *read_saved(tmk_session *s, const char *const *overrides,
                            const tmk_case *continued) {
    char *file = tmk_format("%s", s->restart_file),
         *directory = tmk_format("output.dir=%s", dirname(file));
    TMK_LIST(const char *) all = {0};
    TMK_PUSH(all, directory);
    TMK_PUSH(all, "runtime.simd=");
    TMK_PUSH(all, "runtime.memory=");
    for (int i = 0; overrides && overrides[i]; i++)
        TMK_PUSH(all, overrides[i]);
    TMK_PUSH(all, NULL);
    const tmk_case_source source = {s->restart_file,
                                    s->checkpoint.case_text,
                                    strlen(s->checkpoint.case_text),
                                    all.at,
                                    s->program,
                                    true,
                                    continued,
                                    s->checkpoint.tables};
    tmk_case *saved = tmk_case_read(&source, &s->error);
    free((void *)all.at);
    free(directory);
    free(file);
    return saved;
}

static void note_idle_restart(tmk_session *s) {
    const tmk_timing *timing = &s->c->problem.setup.time;
    const tmk_progress *p = &s->checkpoint.progress;
    if (p->time >= timing->end)
        tmk_text_add(&s->c->notes,
                     "the checkpoint is at t = %g, so no step is left; to go on, --set time.end "
                     "to a later time\n",
                     p->time);
    if (timing->max_steps >= 0 && p->step >= timing->max_steps)
        tmk_text_add(&s->c->notes,
                     "the checkpoint is at step %lld, so no step is left; to go on, --set "
                     "time.max_steps to more\n",
                     (long long)p->step);
}

static bool read_restart(tmk_session *s) {
    tmk_text skipped = {0};
    s->restart_file =
        tmk_restore_find(s->command.restart, &s->ranks, &s->checkpoint, &skipped, &s->error);
    if (s->restart_file && skipped.at && !s->relaunched) {
        tmk_text_add(&skipped, "; restarting from %s instead", s->restart_file);
        tmk_console_note(s, skipped.at);
    }
    free(skipped.at);
    if (!s->restart_file)
        return false;
    tmk_case *saved = read_saved(s, NULL, NULL);
    if (saved && s->command.config)
        read_config(s, saved);
    else if (saved)
        s->c = read_saved(s, s->command.overrides.at, saved);
    const bool compatible =
        saved && s->c && tmk_case_may_continue(saved, s->c, s->restart_file, &s->error);
    tmk_case_destroy(saved);
    if (compatible)
        note_idle_restart(s);
    return compatible;
}

static bool suits_program(tmk_session *s) {
    const tmk_program *p = s->program;
    if ((!p->system || strcmp(p->system, s->c->system) == 0) &&
        (!p->dim || p->dim == s->c->problem.setup.geometry.dim))
        return true;
    return TMK_REFUSE(&s->error, "%s is a %dD %s case, which %s does not run; use tamarack",
                      s->command.config ? s->command.config : s->restart_file,
                      s->c->problem.setup.geometry.dim, s->c->system, p->name);
}

bool tmk_session_fits_memory(tmk_session *s) {
    tmk_setup *setup = &s->c->problem.setup;
    const double there = 1e-9 * tmk_memory_available(&s->ranks);
    double cells = s->restart_file ? 0 : tmk_estimate_cells(setup, 0);
    for (int l = 0; l < s->checkpoint.count; l++)
        for (int p = 0; p < s->checkpoint.boxes[l].count; p++)
            cells += (double)tmk_box_cells(s->checkpoint.boxes[l].at[p]);
    setup->memory = tmk_entries_find(&s->c->resolved, "runtime", "memory") ? setup->memory : there;
    if (tmk_estimate_bytes(setup, cells) <= 1e9 * setup->memory)
        return true;
    tmk_estimate_refuse(setup, s->restart_file ? s->restart_file : "level 0 alone", cells,
                        TMK_REFUSED, &s->error);
    if (!s->restart_file)
        tmk_error_prefix(&s->error, "%s: domain.cells: ",
                         tmk_entries_find(&s->c->given, "domain", "cells")->origin);
    return false;
}

/* Ranks with different cases would wait for messages that never come. Only [runtime], the last
 * section, may suit each rank's machine. */
static bool ranks_share_case(tmk_session *s) {
    const char *text = s->c->output.case_text;
    const tmk_doubles *tables = &s->c->output.case_tables;
    uint64_t mine =
        tmk_hash(s->checkpoint.checksum, text, (size_t)(strstr(text, "\n[runtime]\n") - text));
    if (tables->count > 0)
        mine = tmk_hash(mine, tables->at, (size_t)tables->count * sizeof(double));
    int count = 0;
    uint64_t *all = tmk_ranks_gather(&s->ranks, &mine, 1, sizeof mine, true, &count);
    for (int r = 1; r < count; r++)
        if (all[r] != all[0])
            tmk_error_set(&s->error, TMK_REFUSED,
                          "ranks 0 and %d were given different cases; if they are meant to be "
                          "separate runs, set TAMARACK_MPI=0",
                          r);
    free(all);
    return s->error.status == TMK_OK;
}

bool tmk_session_load(tmk_session *s) {
    if (s->command.restart ? read_restart(s) : read_config(s, NULL))
        suits_program(s);
    if (!tmk_ranks_agree(&s->ranks, &s->error) || !ranks_share_case(s))
        return false;
    if (s->c->notes.at && !s->relaunched)
        tmk_console_note(s, s->c->notes.at);
    return tmk_session_fits_memory(s);
}
