/* Which changes to a case a restart allows. */
#include "case/keys.h"

#include <string.h>

static bool may_change(const tmk_entry *entry) {
    for (const tmk_key *key = tmk_keys; key->section; key++)
        if (strcmp(key->section, entry->section) == 0 &&
            (key->type == TMK_KEY_OWN || strcmp(key->name, entry->name) == 0))
            return key->may_change;
    return false;
}

static bool same_but_for_spaces(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " ");
        b += strspn(b, " ");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

static bool is_formula(const tmk_entry *entry) {
    for (const tmk_key *key = tmk_keys; key->section; key++)
        if (strcmp(key->section, entry->section) == 0 && strcmp(key->name, entry->name) == 0)
            return key->type == TMK_KEY_OWN;
    return true;
}

bool tmk_case_may_continue(const tmk_case *saved, const tmk_case *c, const char *file,
                           tmk_error *error) {
    tmk_faults faults = {0};
    for (int i = 0; i < saved->resolved.count + c->resolved.count; i++) {
        const bool old = i < saved->resolved.count;
        const tmk_entry *entry =
            old ? &saved->resolved.at[i] : &c->resolved.at[i - saved->resolved.count];
        const tmk_entry *before = tmk_entries_find(&saved->resolved, entry->section, entry->name);
        const tmk_entry *now = tmk_entries_find(&c->resolved, entry->section, entry->name);
        /* A new definition matters only through a key that uses it. */
        if (may_change(entry) || (!old && (before || strcmp(entry->section, "define") == 0)))
            continue;
        if (before && now &&
            (is_formula(entry) ? same_but_for_spaces(before->value, now->value)
                               : strcmp(before->value, now->value) == 0))
            continue;
        tmk_fault(
            &faults, "%s.%s cannot change at a restart: it is '%.200s' in %s, and now '%.200s'",
            entry->section, entry->name, before ? before->value : "", file, now ? now->value : "");
    }
    return tmk_faults_finish(&faults, error);
}
