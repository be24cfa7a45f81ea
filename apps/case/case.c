#include "apps/case/case.h"

#include "apps/case/fields.h"
#include "apps/case/medium.h"
#include "apps/case/reader.h"
#include "apps/case/rules.h"

#include <math.h>
#include <string.h>

static bool lists(const char *list, const char *word) {
    const size_t n = word ? strlen(word) : 0;
    for (const char *at = list; n > 0 && (at = strstr(at, word)); at += n)
        if ((at == list || at[-1] == ' ') && (at[n] == ' ' || !at[n]))
            return true;
    return false;
}

/* Returns whether the keys after this one can be read. */
static bool read_key(tmk_reader *r, const tmk_key *key) {
    tmk_case *c = r->c;
    if (key->only && !lists(key->only, c->system) && !lists(key->only, c->method)) {
        const tmk_entry *entry = tmk_reader_take(r, key->section, key->name);
        if (entry)
            tmk_text_add(&c->notes, "%s: %s.%s is ignored; it is only for: %s\n", entry->origin,
                         key->section, key->name, key->only);
        return true;
    }
    const int faults = r->faults.count;
    const bool read = key->type == TMK_KEY_OWN || tmk_reader_value(r, key, (char *)c + key->offset);
    if (read && key->then)
        key->then(r, key);
    return r->faults.count == faults || !key->essential;
}

/* The nearest key in the same section, unless another section has one of just this name. */
static void refuse_unknown(tmk_reader *r, const tmk_entry *entry) {
    char *full = tmk_format("%s.%s", entry->section, entry->name);
    const char *nearest = tmk_nearest(full, (const char *const *)r->known.at);
    for (int i = 0; r->known.at[i]; i++)
        if (strcmp(strchr(r->known.at[i], '.') + 1, entry->name) == 0 &&
            strcmp(strchr(nearest, '.') + 1, entry->name) != 0)
            nearest = r->known.at[i];
    tmk_reader_fault(r, entry->section, entry->name, "unknown key; the nearest is %s", nearest);
    free(full);
}

/* After an essential key fails, the unread keys' names are still known, but not their families'. */
static void refuse_unknown_keys(tmk_reader *r, const tmk_key *unread) {
    for (const tmk_key *key = unread; key->section; key++) {
        if (key->type != TMK_KEY_OWN)
            tmk_reader_take(r, key->section, key->name);
        for (int i = 0; key->type == TMK_KEY_OWN && i < r->c->given.count; i++)
            if (strcmp(r->c->given.at[i].section, key->section) == 0)
                r->c->given.at[i].used = true;
    }
    TMK_PUSH(r->known, NULL);
    for (int i = 0; i < r->c->given.count; i++)
        if (!r->c->given.at[i].used)
            refuse_unknown(r, &r->c->given.at[i]);
}

static void start_case(tmk_case *c) {
    static const char *const kinds[] = {"periodic", "wall", "outflow", "inflow"};
    c->setup.time = (tmk_timing){.end = INFINITY, .max_steps = -1};
    c->scope = tmk_scope_create(tmk_has_section(c, "mapping"));
    for (int kind = 0; kind < TMK_COUNT(kinds); kind++)
        tmk_scope_add(&c->scope, kinds[kind], (tmk_expression){.constant = true, .value = kind},
                      &(tmk_error){0});
}

tmk_case *tmk_case_read(const tmk_case_source *source, tmk_error *error) {
    tmk_reader r = {.c = TMK_NEW(tmk_case, 1), .file = source->name};
    tmk_entries_parse(&r.c->given, source->name, source->bytes, source->size, &r.faults);
    for (int i = 0; source->overrides && source->overrides[i]; i++)
        tmk_entries_override(&r.c->given, source->overrides[i], &r.faults);
    start_case(r.c);
    const tmk_key *key = tmk_keys;
    while (key->section && read_key(&r, key++)) {
    }
    refuse_unknown_keys(&r, key);
    for (int i = 0; i < r.known.count; i++)
        free(r.known.at[i]);
    free(r.known.at);
    if (!tmk_faults_finish(&r.faults, error)) {
        tmk_case_destroy(r.c);
        return NULL;
    }
    tmk_complete_case(r.c);
    return r.c;
}

void tmk_case_destroy(tmk_case *c) {
    if (!c)
        return;
    for (int f = 0; f < TMK_FORMULA_COUNT; f++)
        for (int v = 0; v < TMK_MAX_COMPONENTS; v++)
            free(c->formulas[f].values[v].text);
    tmk_scope_destroy(&c->scope);
    tmk_entries_destroy(&c->given);
    tmk_entries_destroy(&c->resolved);
    free(c->setup.criteria.at);
    free((void *)c->output.case_text);
    free(c->notes.at);
    free(c);
}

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

static void blame_medium(const tmk_case *c, const tmk_trouble *trouble, tmk_error *error) {
    const char *weight = trouble->formula == TMK_FORMULA_WEIGHTS
                             ? c->setup.scheme->system->weights[(int)trouble->values[0]].key
                             : NULL;
    for (int i = c->given.count - 1; i >= 0; i--) {
        const tmk_entry *e = &c->given.at[i];
        const bool medium = strcmp(e->section, "medium") == 0 &&
                            (weight ? strcmp(e->name, weight) == 0
                                    : strstr(e->name, "velocity") || strstr(e->name, "stream"));
        if (medium ||
            (strcmp(e->section, "mapping") == 0 && trouble->formula == TMK_FORMULA_WEIGHTS))
            tmk_error_prefix(error, "%s: %s.%s: ", e->origin, e->section, e->name);
    }
}

void tmk_case_blame(const tmk_case *c, const tmk_trouble *trouble, tmk_error *error) {
    if (trouble->formula == TMK_FORMULA_WEIGHTS || trouble->formula == TMK_FORMULA_FLOW) {
        blame_medium(c, trouble, error);
        return;
    }
    const tmk_system *system = c->setup.scheme->system;
    const bool side = trouble->formula >= TMK_FORMULA_SIDE;
    const char *section = side                                      ? "boundary"
                          : trouble->formula == TMK_FORMULA_INITIAL ? "initial"
                                                                    : "inflow";
    /* With no single value at fault, the last has been lost to rounding in the conserved state. */
    int v = 0;
    while (!side && v < system->variables - 1 && isfinite(trouble->values[v]) &&
           (system->primitive[v].kind != TMK_POSITIVE || trouble->values[v] > 0))
        v++;
    const char *name =
        side ? tmk_side_names[trouble->formula - TMK_FORMULA_SIDE] : system->primitive[v].name;
    const tmk_entry *entry = tmk_entries_find(&c->given, section, name);
    if (!entry && side)
        entry = tmk_entries_find(&c->given, section, "all");
    if (entry)
        tmk_error_prefix(error, "%s: %s.%s: ", entry->origin, section, entry->name);
}
