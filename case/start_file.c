/* The key initial.from. */
#include "case/keys.h"
#include "io/import.h"

#include <string.h>

static bool is_unchanged(const tmk_entries *saved, const tmk_key *key, const char *path) {
    const tmk_entry *before = tmk_entries_find(saved, key->section, key->name);
    return before && strcmp(before->value, path) == 0;
}

/* A restart has its own state, and needs no other file. */
void tmk_read_start_file(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const tmk_entry *entry = tmk_reader_take(r, key->section, key->name);
    if (!entry)
        return;
    char *path = tmk_reader_input_path(r, entry),
         *origin = tmk_format("%s: %s.%s: ", entry->origin, key->section, key->name);
    tmk_error error = {0};
    if (!*entry->value)
        tmk_error_set(&error, TMK_REFUSED, "there is no file name");
    else if (!r->continued && r->faults.count == 0)
        c->import = tmk_import_open(path, &c->problem, origin, &error);
    if (c->source->continued && !is_unchanged(&c->source->continued->resolved, key, path))
        tmk_text_add(r->notes, "%sa restart takes its state from the checkpoint instead\n", origin);
    if (error.status != TMK_OK)
        tmk_reader_fault(r, key->section, key->name, "%s", error.message);
    c->problem.start = c->import ? tmk_import_state(c->import) : NULL;
    tmk_reader_resolve(r, key->section, key->name, path);
    free(path);
    free(origin);
}
