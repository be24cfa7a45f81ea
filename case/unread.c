#include "case/unread.h"

#include <string.h>

enum { MOST_HINTS = 50 }; /* more faults than that are not shown */

static bool resembles(const char *typed, size_t typed_length, const char *known, size_t length) {
    char *a = tmk_format("%.*s", (int)typed_length, typed),
         *b = tmk_format("%.*s", (int)length, known);
    const bool near = tmk_nearest(a, (const char *[]){b, NULL});
    free(a);
    free(b);
    return near;
}

/* The key of just this name in another section, or else a near one in this or a near section. In
 * a family such as gauge.NAME, only what precedes the dot counts. */
static const char *meant_key(const tmk_reader *r, const tmk_entry *entry) {
    const char *exact = NULL, *family = NULL;
    TMK_LIST(const char *) near = {0};
    for (int i = 0; r->known.at[i]; i++) {
        const char *key = r->known.at[i], *name = strchr(key, '.') + 1;
        const bool here = resembles(entry->section, strlen(entry->section), key, strcspn(key, "."));
        if (strcmp(name, entry->name) == 0 && (here || !exact))
            exact = key;
        if (here && resembles(entry->name, strlen(entry->name), name, strlen(name)))
            TMK_PUSH(near, key);
        if (here && !family && strstr(name, ".NAME") &&
            resembles(entry->name, strcspn(entry->name, "."), name, strcspn(name, ".")))
            family = key;
    }
    TMK_PUSH(near, NULL);
    char *full = tmk_format("%s.%s", entry->section, entry->name);
    const char *nearest = tmk_nearest(full, near.at);
    free(full);
    free((void *)near.at);
    return exact ? exact : nearest ? nearest : family;
}

static void refuse_unknown(tmk_reader *r, const tmk_entry *entry) {
    const char *meant = r->faults.count < MOST_HINTS ? meant_key(r, entry) : NULL;
    tmk_reader_fault(r, entry->section, entry->name, "unknown key; %s%s",
                     meant ? "the nearest is " : "--help lists the keys", meant ? meant : "");
}

static void note_ignored(const tmk_reader *r, const tmk_case *c, const tmk_key *key,
                         const tmk_entry *entry) {
    bool by_system = false;
    char *readers = tmk_key_readers(key, c->system, &by_system);
    if (readers)
        tmk_text_add(r->notes, "%s: %s.%s is ignored by %s; to use it, set %s to %s%s\n",
                     entry->origin, key->section, key->name, by_system ? c->system : c->method,
                     by_system ? "physics.system" : "scheme.method",
                     strchr(readers, ' ') ? "one of: " : "", readers);
    free(readers);
}

/* The names in a family of keys depend on the system, so they cannot be judged without it. */
static void excuse_family(const tmk_reader *r, const tmk_key *key) {
    for (int i = 0;
         i < r->given->count && tmk_section_rank(key->section) > tmk_section_rank("domain"); i++)
        if (strcmp(r->given->at[i].section, key->section) == 0)
            r->given->at[i].used = true;
}

static bool all_used(const tmk_entries *entries) {
    for (int i = 0; i < entries->count; i++)
        if (!entries->at[i].used)
            return false;
    return true;
}

void tmk_explain_unread_keys(tmk_reader *r, const tmk_case *c, bool stopped) {
    if (all_used(r->given))
        return;
    const tmk_key_list all = tmk_keys_all();
    for (int k = 0; k < all.count; k++) {
        const tmk_key *key = all.at[k];
        if (key->type == TMK_KEY_OWN) {
            if (stopped)
                excuse_family(r, key);
            continue;
        }
        const tmk_entry *given = tmk_entries_find(r->given, key->section, key->name);
        const bool unread = given && !given->used;
        if (tmk_reader_take(r, key->section, key->name) && unread && !stopped)
            note_ignored(r, c, key, given);
    }
    free((void *)all.at);
    TMK_PUSH(r->known, NULL);
    for (int i = 0; i < r->given->count; i++)
        if (!r->given->at[i].used)
            refuse_unknown(r, &r->given->at[i]);
}
