/* Taking the output directory, without harm to another run or to the user's own files. */
#include "base/file.h"
#include "driver/session.h"
#include "io/directory.h"

#include <libgen.h>
#include <string.h>
#include <unistd.h>

/* The names under which a run may write its case, in order of choice. */
static char *case_path(const tmk_session *s, int choice) {
    const char *directory = s->c->output.directory;
    return choice > 1 ? tmk_format("%s/case_resolved_%d.ini", directory, choice)
                      : tmk_format("%s/%s", directory, choice ? "case_resolved.ini" : "case.ini");
}

/* A run's own copy has every key, in one exact layout that leaves no room for a comment. */
static bool was_written_by_a_run(const char *text, size_t size) {
    tmk_entries entries = {0};
    tmk_faults faults = {0};
    tmk_entries_parse(&entries, "", text, size, true, &faults);
    char *plain = tmk_entries_text(&entries);
    const bool ours = tmk_faults_finish(&faults, &(tmk_error){0}) && strcmp(plain, text) == 0 &&
                      tmk_entries_find(&entries, "runtime", "barriers");
    free(plain);
    tmk_entries_destroy(&entries);
    return ours;
}

/* If the next name is in use, an earlier run has found this one to be the user's. */
static bool is_free(const tmk_session *s, int choice, const char *text, size_t size) {
    char *path = case_path(s, choice), *next = case_path(s, choice + 1);
    const bool free_to_write =
        access(path, F_OK) != 0 || (text && !tmk_same_file(path, s->command.config) &&
                                    access(next, F_OK) != 0 && was_written_by_a_run(text, size));
    free(path);
    free(next);
    return free_to_write;
}

static void choose_case_file(tmk_session *s) {
    for (int choice = 0; !s->case_path; choice++) {
        size_t size = 0;
        char *path = case_path(s, choice),
             *text = tmk_file_read(path, 4 * (size_t)TMK_CASE_BYTES, &size, &(tmk_error){0});
        const bool usable = is_free(s, choice, text, size);
        if (usable)
            s->c->output.case_file = strrchr(path, '/') + 1;
        if (usable || (text && strcmp(text, s->c->output.case_text) == 0))
            s->case_path = path;
        else
            free(path);
        free(text);
    }
    if (strcmp(strrchr(s->case_path, '/'), "/case.ini") == 0)
        return;
    char *note =
        tmk_format("case.ini is left as it is, and the resolved case is in %s", s->case_path);
    tmk_console_note(s, note);
    free(note);
}

/* Whether writing to one path would replace the other, which need not exist yet. */
static bool same_place(const char *a, const char *b) {
    if (!a || !b)
        return false;
    char *copies[4] = {tmk_format("%s", a), tmk_format("%s", b), tmk_format("%s", a),
                       tmk_format("%s", b)};
    const bool same =
        tmk_same_file(a, b) || (strcmp(basename(copies[0]), basename(copies[1])) == 0 &&
                                tmk_same_file(dirname(copies[2]), dirname(copies[3])));
    for (int i = 0; i < TMK_COUNT(copies); i++)
        free(copies[i]);
    return same;
}

static bool is_output(const tmk_session *s, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    char *twin = tmk_format("%s/%s", s->c->output.directory, name);
    const bool output = tmk_directory_owns(name) && same_place(path, twin);
    free(twin);
    return output;
}

/* The key that names this file as an input, or NULL. With no path, one that names an output. */
static const tmk_entry *input_key(const tmk_session *s, const char *path) {
    for (int i = 0; i < s->c->resolved.count; i++) {
        const tmk_entry *e = &s->c->resolved.at[i];
        const bool input = strcmp(e->section, "table") == 0 ||
                           (strcmp(e->section, "initial") == 0 && strcmp(e->name, "from") == 0);
        if (input && (path ? same_place(path, e->value) : is_output(s, e->value)))
            return e;
    }
    return NULL;
}

static void refuse_clashes(tmk_session *s) {
    const tmk_command *command = &s->command;
    if (command->config && is_output(s, command->config))
        tmk_error_set(&s->error, TMK_REFUSED, "the run would overwrite its case %s; rename that",
                      command->config);
    const tmk_entry *input = s->restart_file ? NULL : input_key(s, NULL);
    if (input)
        tmk_error_set(
            &s->error, TMK_REFUSED,
            "%s.%s: the run would replace %s; choose another output.dir, or move the file",
            input->section, input->name, input->value);
    char *own_case = case_path(s, 0);
    for (int i = 0; i < TMK_STUDY_COUNT; i++) {
        const char *path = command->studies[i];
        bool taken = path && (is_output(s, path) || same_place(path, command->config) ||
                              same_place(path, s->restart_file) || same_place(path, own_case) ||
                              same_place(path, s->case_path) || input_key(s, path));
        for (int other = 0; other < i; other++)
            taken = taken || same_place(path, command->studies[other]);
        if (taken)
            tmk_error_set(&s->error, TMK_REFUSED,
                          "%s: the run reads or writes %s already; choose another name",
                          tmk_study_option(i), path);
    }
    free(own_case);
}

bool tmk_session_claim(tmk_session *s) {
    if (s->ranks.rank == 0 && !tmk_directory_claim(s->c->output.directory, &s->lock, &s->error)) {
        s->error.status = TMK_REFUSED;
        tmk_error_prefix(&s->error, "output.dir: ");
    } else if (s->ranks.rank == 0) {
        choose_case_file(s);
        refuse_clashes(s);
    }
    return tmk_ranks_agree(&s->ranks, &s->error);
}
