/* Which changes to a case a restart allows. */
#include "case/keys.h"
#include "case/tables.h"

#include <string.h>

/* The entry's own row, or else the strictest that may be of its family. */
static const tmk_key *row_of(const tmk_key_list *keys, const tmk_entry *entry) {
    const tmk_key *family = NULL;
    for (int k = 0; k < keys->count; k++) {
        const tmk_key *key = keys->at[k];
        if (strcmp(key->section, entry->section) != 0)
            continue;
        if (strcmp(key->name, entry->name) == 0)
            return key;
        if (key->type == TMK_KEY_OWN && (!family || family->may_change))
            family = key;
    }
    return family;
}

static bool same_but_for_spaces(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " ");
        b += strspn(b, " ");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

bool tmk_case_may_continue(const tmk_case *saved, const tmk_case *c, const char *file,
                           tmk_error *error) {
    const tmk_key_list keys = tmk_keys_all();
    tmk_faults faults = {0};
    for (int i = 0; i < saved->resolved.count + c->resolved.count; i++) {
        const bool old = i < saved->resolved.count;
        const tmk_entry *entry =
            old ? &saved->resolved.at[i] : &c->resolved.at[i - saved->resolved.count];
        const tmk_entry *before = tmk_entries_find(&saved->resolved, entry->section, entry->name);
        const tmk_entry *now = tmk_entries_find(&c->resolved, entry->section, entry->name);
        const tmk_key *key = row_of(&keys, entry);
        /* A new definition matters only through a key that uses it. */
        if ((key && key->may_change) || (!old && (before || strcmp(entry->section, "define") == 0)))
            continue;
        if (before && now &&
            (!key || key->type == TMK_KEY_OWN ? same_but_for_spaces(before->value, now->value)
                                              : strcmp(before->value, now->value) == 0))
            continue;
        tmk_fault(
            &faults, "%s.%s cannot change at a restart: it is '%.200s' in %s, and now '%.200s'",
            entry->section, entry->name, before ? before->value : "", file, now ? now->value : "");
    }
    free((void *)keys.at);
    tmk_compare_tables(saved, c, file, &faults);
    return tmk_faults_finish(&faults, error);
}
