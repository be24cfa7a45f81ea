#include "apps/case/case.h"

#include "apps/case/medium.h"
#include "apps/case/program.h"
#include "apps/case/reader.h"
#include "apps/case/rules.h"
#include "apps/case/sides.h"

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
    if (key->after_scheme)
        tmk_fit_scheme(c);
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

static void start_case(tmk_case *c, const tmk_program *program) {
    static const tmk_program plain = {0};
    c->program = program ? program : &plain;
    c->setup.options.physics = (tmk_physics){
        .gas_constant = 1, .equations = c->program->equations, .context = c->program->context};
    c->setup.medium_samples = 1;
    c->output.picture = (tmk_picture_options){.least = NAN, .most = NAN, .position = NAN};
    c->setup.time = (tmk_timing){.end = INFINITY, .max_steps = -1};
    c->scope = tmk_scope_create(tmk_has_section(c, "mapping"));
    for (int kind = 0; kind <= TMK_INFLOW; kind++)
        tmk_scope_add(&c->scope, tmk_boundary_names[kind],
                      (tmk_expression){.constant = true, .value = kind}, &(tmk_error){0});
}

tmk_case *tmk_case_read(const tmk_case_source *source, tmk_error *error) {
    if (source->program && !tmk_program_check(source->program, error))
        return NULL;
    tmk_reader r = {.c = TMK_NEW(tmk_case, 1), .file = source->name};
    tmk_entries_parse(&r.c->given, source->name, source->bytes, source->size, source->saved,
                      &r.faults);
    for (int i = 0; source->overrides && source->overrides[i]; i++)
        tmk_entries_override(&r.c->given, source->overrides[i], &r.faults);
    start_case(r.c, source->program);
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
    free(c->output.gauges.at);
    free((void *)c->output.case_text);
    free(c->notes.at);
    free(c);
}
