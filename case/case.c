#include "case/case.h"

#include "case/medium.h"
#include "case/program.h"
#include "case/reader.h"
#include "case/rules.h"
#include "case/sides.h"

#include <math.h>
#include <string.h>

enum { MOST_HINTS = 50 }; /* more faults than that are not shown */

static bool lists(const char *list, const char *word) {
    const size_t n = word ? strlen(word) : 0;
    for (const char *at = list; n > 0 && (at = strstr(at, word)); at += n)
        if ((at == list || at[-1] == ' ') && (at[n] == ' ' || !at[n]))
            return true;
    return false;
}

static void note_ignored(tmk_reader *r, const tmk_key *key) {
    const tmk_entry *entry = tmk_reader_take(r, key->section, key->name);
    const bool by_system =
        strcmp(key->section, "physics") == 0 || strcmp(key->section, "body") == 0;
    if (entry)
        tmk_text_add(&r->c->notes, "%s: %s.%s is ignored by %s; to use it, set %s to %s%s\n",
                     entry->origin, key->section, key->name,
                     by_system ? r->c->system : r->c->method,
                     by_system ? "physics.system" : "scheme.method",
                     strchr(key->only, ' ') ? "one of: " : "", key->only);
}

static bool read_without_fault(tmk_reader *r, const tmk_key *key) {
    const int faults = r->faults.count;
    const bool read =
        key->type == TMK_KEY_OWN || tmk_reader_value(r, key, (char *)r->c + key->offset);
    if (read && key->then)
        key->then(r, key);
    return r->faults.count == faults;
}

/* A choice of stand-in for each essential key that has failed, in the order of the keys. */
enum { MOST_GUESSES = 4 };
typedef struct {
    int count;
    int chosen[MOST_GUESSES], choices[MOST_GUESSES];
} guesses;

/* Goes on as if the key had one of its stand-ins, whose own faults are not the user's. */
static bool read_stand_in(tmk_reader *r, const tmk_key *key, guesses *g) {
    if (!key->stand_ins || g->count == MOST_GUESSES)
        return false;
    for (g->choices[g->count] = 0; key->stand_ins[g->choices[g->count]];)
        g->choices[g->count]++;
    const tmk_faults real = r->faults;
    r->faults = (tmk_faults){0};
    r->stand_in = key->stand_ins[g->chosen[g->count++]];
    const bool read = read_without_fault(r, key);
    r->stand_in = NULL;
    tmk_faults_finish(&r->faults, &(tmk_error){0});
    r->faults = real;
    return read;
}

/* Returns whether the keys after this one can be read. */
static bool read_key(tmk_reader *r, const tmk_key *key, guesses *g) {
    tmk_case *c = r->c;
    if (key->after_scheme)
        tmk_fit_scheme(c);
    if (key->only && !lists(key->only, c->system) && !lists(key->only, c->method)) {
        note_ignored(r, key);
        return true;
    }
    return read_without_fault(r, key) || !key->essential || read_stand_in(r, key, g);
}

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
    c->isa = tmk_isa_widest();
    c->setup.medium_samples = 1;
    c->output.picture = (tmk_picture_options){.least = NAN, .most = NAN, .position = NAN};
    c->setup.time = (tmk_timing){.end = INFINITY, .max_steps = -1};
    c->scope = tmk_scope_create(tmk_has_section(c, "mapping"));
    tmk_name_side_kinds(c, false);
}

/* Returns whether it got through all the keys. */
static bool read_case(tmk_reader *r, const tmk_case_source *source, guesses *g) {
    *r = (tmk_reader){.c = TMK_NEW(tmk_case, 1), .file = source->name};
    tmk_entries_parse(&r->c->given, source->name, source->bytes, source->size, source->saved,
                      &r->faults);
    for (int i = 0; source->overrides && source->overrides[i]; i++)
        tmk_entries_override(&r->c->given, source->overrides[i], &r->faults);
    start_case(r->c, source->program);
    g->count = 0;
    const tmk_key *key = tmk_keys;
    while (key->section && read_key(r, key++, g)) {
    }
    refuse_unknown_keys(r, key);
    for (int i = 0; i < r->known.count; i++)
        free(r->known.at[i]);
    free(r->known.at);
    return !key->section;
}

/* Counts as an odometer does. False once it has gone round. */
static bool next_guesses(guesses *g) {
    for (int i = g->count - 1; i >= 0; i--) {
        if (++g->chosen[i] < g->choices[i])
            return true;
        g->chosen[i] = 0;
    }
    return false;
}

/* What the other keys mean depends on the dimension, the system and the method. If one of those is
 * faulty, the user most likely meant whichever leaves the fewest other faults. */
tmk_case *tmk_case_read(const tmk_case_source *source, tmk_error *error) {
    if (source->program && !tmk_program_check(source->program, error))
        return NULL;
    guesses g = {0};
    tmk_reader r, other;
    bool complete = read_case(&r, source, &g);
    while (next_guesses(&g)) {
        if (read_case(&other, source, &g) && (!complete || other.faults.count < r.faults.count)) {
            const tmk_reader worse = r;
            r = other;
            other = worse;
            complete = true;
        }
        tmk_faults_finish(&other.faults, &(tmk_error){0});
        tmk_case_destroy(other.c);
    }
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
