#include "case/constants.h"

#include "schemes/registry.h"

#include <string.h>

static bool holds_one_number(const tmk_key *key) {
    return strcmp(key->section, "physics") == 0 && key->type == TMK_KEY_REAL &&
           key->shape != TMK_BY_DIRECTION && !key->may_change;
}

static bool is_taken(const tmk_reader *r, const char *name) {
    bool taken = false;
    for (int i = 0; i < r->formulas->scope.count; i++)
        taken = taken || strcasecmp(r->formulas->scope.at[i].name, name) == 0;
    for (int i = 0; i < r->given->count; i++)
        taken = taken || (strcmp(r->given->at[i].section, "define") == 0 &&
                          strcasecmp(r->given->at[i].name, name) == 0);
    return taken;
}

static bool is_mentioned(const tmk_reader *r, const char *name) {
    for (int i = 0; i < r->given->count; i++)
        for (const char *c = r->given->at[i].value; *c; c += TMK_MAX(tmk_name_length(c), 1))
            if (tmk_name_length(c) == strlen(name) && strncasecmp(c, name, strlen(name)) == 0)
                return true;
    return false;
}

static bool system_reads(const tmk_scheme_list *schemes, const char *system, const tmk_key *key) {
    for (int s = 0; s < schemes->count; s++)
        if (strcasecmp(schemes->at[s]->system->name, system) == 0 &&
            tmk_scheme_reads(schemes->at[s], key, true))
            return true;
    return false;
}

tmk_key_list tmk_constants_find(const tmk_reader *r, const char *system) {
    const tmk_scheme_list schemes = tmk_registry_list();
    tmk_key_list keys = tmk_keys_all();
    int kept = 0;
    for (int k = 0; k < keys.count; k++) {
        const tmk_key *key = keys.at[k];
        if (holds_one_number(key) && is_mentioned(r, key->name) && !is_taken(r, key->name) &&
            system_reads(&schemes, system, key))
            keys.at[kept++] = key;
    }
    keys.count = kept;
    free((void *)schemes.at);
    return keys;
}

/* Any fault is reported when the key itself is read. */
static bool try_to_name(tmk_reader *r, const tmk_key *key) {
    const tmk_entry *entry = tmk_entries_find(r->given, key->section, key->name);
    const char *text = entry && *entry->value ? entry->value : key->fallback;
    tmk_expression e = {0};
    const bool known =
        text && tmk_expression_read(&r->formulas->scope, text, &e, &(tmk_error){0}) && e.constant;
    free(e.text);
    return known &&
           tmk_scope_add(&r->formulas->scope, key->name,
                         (tmk_expression){.constant = true, .value = e.value}, &(tmk_error){0});
}

void tmk_constants_name(tmk_reader *r, tmk_key_list *waiting) {
    for (int k = 0; k < waiting->count; k++)
        if (try_to_name(r, waiting->at[k])) {
            waiting->at[k] = waiting->at[--waiting->count];
            k = -1; /* an earlier one may have waited for this */
        }
}
