#include "case/case.h"

#include "case/program.h"
#include "case/unread.h"
#include "io/import.h"
#include "io/plot.h"
#include "schemes/registry.h"

#include <math.h>
#include <string.h>

static bool read_without_fault(tmk_reader *r, const tmk_key *key, void *options) {
    const int faults = r->faults.count;
    const bool read = key->type == TMK_KEY_OWN || tmk_reader_value(r, key, options);
    if (read && key->then)
        key->then(r, key, options);
    return r->faults.count == faults;
}

/* A choice of stand-in for each essential key that has failed, in the order of the keys. */
enum { MOST_GUESSES = 4 };
typedef struct {
    int count;
    int chosen[MOST_GUESSES], choices[MOST_GUESSES];
} guesses;

/* Goes on as if the key had one of its stand-ins, whose own faults are not the user's. */
static bool read_stand_in(tmk_reader *r, const tmk_key *key, void *options, guesses *g) {
    if (g->count == MOST_GUESSES)
        return false;
    for (g->choices[g->count] = 0; key->stand_ins[g->choices[g->count]];)
        g->choices[g->count]++;
    const tmk_faults real = r->faults;
    r->faults = (tmk_faults){0};
    r->stand_in = key->stand_ins[g->chosen[g->count++]];
    const bool read = read_without_fault(r, key, options);
    r->stand_in = NULL;
    tmk_faults_finish(&r->faults, &(tmk_error){0});
    r->faults = real;
    return read;
}

/* Returns whether the keys after these can be read. */
static bool read_rows(tmk_reader *r, const tmk_key *rows, void *options, guesses *g) {
    for (const tmk_key *key = rows; key && key->section; key++)
        if ((!key->applies || key->applies(tmk_problem_of(r)->scheme)) &&
            !read_without_fault(r, key, options) && key->stand_ins &&
            !read_stand_in(r, key, options, g))
            return false;
    return true;
}

static void *create_options(tmk_case *c, const tmk_key_table *table) {
    void *options = table->size > 0 ? tmk_alloc(1, table->size) : NULL;
    if (options && table->defaults)
        memcpy(options, table->defaults, table->size);
    TMK_PUSH(c->options, options);
    return options;
}

/* A name that the user has defined keeps that meaning. */
static void fit_scheme(tmk_case *c) {
    tmk_registry_fit(&c->fitting, c->options.at[TMK_PART_SYSTEM], c->options.at[TMK_PART_METHOD],
                     c->problem.program);
    const tmk_system *system = c->problem.scheme->system;
    for (int i = 0; i < 2 * system->variables; i++) {
        const int v = i % system->variables;
        const tmk_variable *variable = &(i == v ? system->conserved : system->primitive)[v];
        tmk_formulas_name_variable(&c->formulas, v < tmk_visible(system) ? variable->name : NULL,
                                   variable->offset);
    }
}

static void complete_gridding(tmk_gridding *g) {
    /* The keys list one block for each refined level; level 0 takes the first too. */
    memmove(g->block + 1, g->block, (TMK_MAX_LEVELS - 1) * sizeof(int));
    if (g->max_level > 0)
        g->ratio[g->max_level] = g->ratio[g->max_level - 1];
    for (int l = 0; l <= g->max_level; l++)
        g->buffer[l]++; /* tags are taken one step early */
}

/* The keys of the output name variables that modules declare, so this comes before them. */
static void declare_modules(tmk_case *c) {
    for (int m = 0; tmk_modules[m]; m++)
        tmk_modules[m]->declare(&c->problem, c->options.at[TMK_PART_MODULES + m], &c->notes);
    c->output.variables = tmk_plot_variables_of(&c->problem);
}

/* Returns whether it got through all the keys. */
static bool read_parts(tmk_reader *r, tmk_case *c, guesses *g) {
    for (int part = 0; tmk_keys_part(part, c->problem.scheme); part++) {
        const tmk_key_table *table = tmk_keys_part(part, c->problem.scheme);
        if (part == TMK_PART_ENGINE)
            fit_scheme(c);
        if (table == &tmk_output_keys)
            declare_modules(c);
        void *options = create_options(c, table);
        if (!read_rows(r, table->rows, options ? options : c, g))
            return false;
    }
    return true;
}

/* A reading of the case, with one choice of stand-ins. */
typedef struct {
    tmk_case *c;
    tmk_faults faults;
    bool complete;
} reading;

static reading read_case(const tmk_case_source *source, guesses *g) {
    static const tmk_program plain = {0};
    tmk_case *c = TMK_NEW(tmk_case, 1);
    tmk_reader r = {.file = source->name,
                    .given = &c->given,
                    .resolved = &c->resolved,
                    .continued = source->saved       ? &c->given
                                 : source->continued ? &source->continued->resolved
                                                     : NULL,
                    .formulas = &c->formulas,
                    .notes = &c->notes,
                    .context = &c->problem};
    tmk_entries_parse(&c->given, source->name, source->bytes, source->size, source->saved,
                      &r.faults);
    for (int i = 0; source->overrides && source->overrides[i]; i++)
        tmk_entries_override(&c->given, source->overrides[i], &r.faults);
    c->source = source;
    c->isa = tmk_isa_widest();
    c->problem.program = source->program ? source->program : &plain;
    c->problem.setup.time = (tmk_timing){.end = INFINITY, .max_steps = -1};
    c->output.picture = (tmk_picture_options){.least = NAN, .most = NAN, .position = NAN};
    c->formulas.scope = tmk_scope_create(tmk_reader_has_section(&r, "mapping"));
    g->count = 0;
    const bool complete = read_parts(&r, c, g);
    tmk_explain_unread_keys(&r, c, !complete);
    for (int i = 0; i < r.known.count; i++)
        free(r.known.at[i]);
    free((void *)r.known.at);
    c->source = NULL;
    return (reading){c, r.faults, complete};
}

/* Keys are read in the order of their needs, and shown by section. */
static char *resolved_text(const tmk_entries *resolved) {
    tmk_entries sorted = {0};
    bool *taken = TMK_NEW(bool, resolved->count);
    for (int rank = 0; sorted.count < resolved->count; rank++)
        for (int first = 0; first < resolved->count; first++) {
            if (taken[first] || tmk_section_rank(resolved->at[first].section) != rank)
                continue;
            for (int i = first; i < resolved->count; i++)
                if (strcmp(resolved->at[i].section, resolved->at[first].section) == 0) {
                    TMK_PUSH(sorted, resolved->at[i]);
                    taken[i] = true;
                }
        }
    char *text = tmk_entries_text(&sorted);
    free(sorted.at);
    free(taken);
    return text;
}

static void note_viewers(tmk_case *c) {
    const bool chombo = c->output.plot && c->output.format != TMK_VTKHDF;
    if (c->output.plot && c->problem.scheme->system->lagrangian)
        tmk_text_add(&c->notes, "yt and ParaView will draw these cells where they started; the "
                                "fields node_lo and node_hi say where they are\n");
    else if (chombo && c->formulas.mapping)
        tmk_text_add(&c->notes, "yt will misread these plot files, because it knows only the "
                                "computational grid; open mapped_*.hdf in ParaView\n");
    else if (chombo && tmk_plot_caveat(&c->problem.setup))
        tmk_text_add(&c->notes,
                     "yt will misread these plot files, because %s; ParaView reads those of "
                     "output.format = vtkhdf rightly\n",
                     tmk_plot_caveat(&c->problem.setup));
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
    reading best = read_case(source, &g);
    while (next_guesses(&g)) {
        reading other = read_case(source, &g);
        if (other.complete && (!best.complete || other.faults.count < best.faults.count)) {
            const reading worse = best;
            best = other;
            other = worse;
        }
        tmk_faults_finish(&other.faults, &(tmk_error){0});
        tmk_case_destroy(other.c);
    }
    tmk_case *c = best.c;
    if (!tmk_faults_finish(&best.faults, error)) {
        tmk_case_destroy(c);
        return NULL;
    }
    complete_gridding(&c->problem.setup.gridding);
    tmk_setup_complete(&c->problem.setup);
    c->output.case_text = resolved_text(&c->resolved);
    c->output.case_tables = tmk_tabulated_pack(&c->formulas.tables);
    note_viewers(c);
    return c;
}

void tmk_case_prepare(tmk_case *c, int threads) {
    const tmk_parameter *parameters = c->problem.program->parameters;
    tmk_formulas_compile(&c->formulas, threads);
    for (int i = 0; parameters && parameters[i].name; i++)
        *parameters[i].value = c->parameters[i];
}

void tmk_case_destroy(tmk_case *c) {
    if (!c)
        return;
    tmk_setup_destroy(&c->problem.setup);
    free(c->problem.derived.at);
    for (int i = 0; i < c->options.count; i++)
        free(c->options.at[i]);
    free((void *)c->options.at);
    tmk_formulas_destroy(&c->formulas);
    tmk_entries_destroy(&c->given);
    tmk_entries_destroy(&c->resolved);
    free(c->output.gauges.at);
    free((void *)c->output.case_text);
    free(c->output.case_tables.at);
    tmk_import_close(c->import);
    free(c->notes.at);
    free(c);
}
