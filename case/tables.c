#include "case/tables.h"

#include <float.h>
#include <string.h>
#include <unistd.h>

static const tmk_doubles *pairs_in(const tmk_case *c, const char *name) {
    const tmk_tabulated *table = c ? tmk_tabulated_find(&c->formulas.tables, name) : NULL;
    return table && strcmp(table->name, name) == 0 ? &table->pairs : NULL;
}

static tmk_doubles copy_of(const double *values, int count) {
    return (tmk_doubles){memcpy(TMK_NEW(double, count), values, (size_t)count * sizeof(double)),
                         count, count};
}

/* A restart reads a file only if the user names one that is there, and then compares it. */
static tmk_doubles find_pairs(const tmk_case_source *source, const tmk_entry *entry,
                              const char *path, int *place, tmk_error *error) {
    const tmk_doubles *kept = pairs_in(source->continued, entry->name);
    const bool named = !source->saved || strcmp(entry->origin, "--set") == 0;
    if (kept && (!named || access(path, F_OK) != 0))
        return copy_of(kept->at, kept->count);
    if (named)
        return tmk_tabulated_read(path, error);
    const tmk_doubles pairs = tmk_tabulated_unpack(&source->tables, place);
    if (pairs.count == 0)
        tmk_error_set(error, TMK_REFUSED, "the checkpoint is damaged: it lacks this table");
    return pairs;
}

void tmk_read_tables(tmk_reader *r, const tmk_key *key, void *options) {
    /* A faulty table still gives its name, so that its uses add no faults of their own. */
    static const double stand_in[] = {-DBL_MAX, 1, DBL_MAX, 1};
    tmk_case *c = options;
    c->formulas.scope.tables = &c->formulas.tables;
    for (int i = 0, place = 0; i < c->given.count; i++) {
        const tmk_entry *entry = &c->given.at[i];
        if (strcmp(entry->section, key->section) != 0 ||
            !tmk_reader_take(r, key->section, entry->name))
            continue;
        tmk_error error = {0};
        if (!tmk_check_table_name(entry->name, &error)) {
            tmk_reader_fault(r, key->section, entry->name, "%s", error.message);
            continue;
        }
        char *path = tmk_reader_input_path(r, entry);
        const tmk_doubles pairs =
            *entry->value ? find_pairs(c->source, entry, path, &place, &error) : (tmk_doubles){0};
        if (pairs.count == 0)
            tmk_reader_fault(r, key->section, entry->name, "%s",
                             *entry->value ? error.message : "there is no file name");
        TMK_PUSH(c->formulas.tables,
                 (tmk_tabulated){tmk_format("%s", entry->name),
                                 pairs.count > 0 ? pairs : copy_of(stand_in, TMK_COUNT(stand_in))});
        tmk_reader_resolve(r, key->section, entry->name, path);
        free(path);
    }
}

void tmk_compare_tables(const tmk_case *saved, const tmk_case *c, const char *file,
                        tmk_faults *faults) {
    for (int i = 0; i < c->formulas.tables.count; i++) {
        const tmk_tabulated *now = &c->formulas.tables.at[i];
        const tmk_doubles *before = pairs_in(saved, now->name);
        bool same = !before || before->count == now->pairs.count;
        for (int v = 0; before && same && v < before->count; v++)
            same = before->at[v] == now->pairs.at[v];
        if (!same)
            tmk_fault(faults,
                      "table.%s cannot change at a restart: %s now has other numbers than %s holds",
                      now->name, tmk_entries_find(&c->resolved, "table", now->name)->value, file);
    }
}
