#include "case/rules.h"

#include "case/reader.h"
#include "schemes/registry.h"

#include <math.h>
#include <string.h>

static char *number_text(double value) {
    tmk_text text = {0};
    tmk_text_add_number(&text, value);
    return text.at;
}

char *tmk_default_system(const tmk_reader *r) {
    const tmk_program *p = r->c->program;
    return tmk_format("%s", p->equations ? p->equations->name : p->system ? p->system : "euler");
}

char *tmk_default_order(const tmk_reader *r) {
    return number_text(r->c->setup.scheme->orders[0]);
}

char *tmk_default_method(const tmk_reader *r) {
    return tmk_format("%s", r->c->setup.scheme->name);
}

char *tmk_default_riemann(const tmk_reader *r) {
    return tmk_format("%s", r->c->setup.scheme->solvers[0]);
}

char *tmk_default_reconstruction(const tmk_reader *r) {
    return tmk_format("%s", r->c->setup.scheme->prefers_plm ? "plm" : "ppm");
}

static double safe_cfl(const tmk_setup *setup) {
    const double *by_solver = setup->scheme->solver_cfl;
    const int solver = setup->options.riemann;
    return by_solver && solver >= 0 && by_solver[solver] > 0 ? by_solver[solver]
                                                             : setup->scheme->safe_cfl;
}

char *tmk_default_cfl(const tmk_reader *r) {
    return number_text(safe_cfl(&r->c->setup));
}

/* Waves speed up as initial jumps break. */
char *tmk_default_initial_cfl(const tmk_reader *r) {
    return number_text((r->c->setup.time.cfl > 0 ? r->c->setup.time.cfl : safe_cfl(&r->c->setup)) /
                       2);
}

char *tmk_default_max_patch(const tmk_reader *r) {
    static const char *const sides[] = {"8192", "256", "64 32 32"};
    return tmk_format("%s", sides[r->c->setup.dim - 1]);
}

char *tmk_default_directory(const tmk_reader *r) {
    const char *slash = strrchr(r->file, '/'), *name = slash ? slash + 1 : r->file,
               *dot = strrchr(name, '.');
    return tmk_format("out/%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
                      name);
}

void tmk_after_hi(tmk_reader *r, const tmk_key *key) {
    tmk_setup *s = &r->c->setup;
    for (int d = s->dim; d < 3; d++) {
        r->c->cells[d] = 1;
        s->hi[d] = 1;
    }
    for (int d = 0; d < s->dim && tmk_entries_find(&r->c->resolved, key->section, "lo"); d++) {
        if (s->hi[d] > s->lo[d] && isnormal((s->hi[d] - s->lo[d]) / TMK_MAX_EXTENT))
            continue;
        tmk_reader_fault(r, key->section, key->name,
                         "in %c, %g must be above domain.lo, which is %g", 'x' + d, s->hi[d],
                         s->lo[d]);
        return;
    }
}

/* With what has been read so far of the system, the method and the vectors. */
static const tmk_scheme *find_scheme(const tmk_case *c, tmk_error *error) {
    const tmk_query query = {.system = c->system,
                             .method = c->method,
                             .own = c->program->equations ? c->program->equations->name : NULL,
                             .dim = c->setup.dim,
                             .mapped = c->setup.formulas.given[TMK_FORMULA_MAPPING],
                             .isa = c->isa};
    return tmk_registry_find(&query, error);
}

void tmk_after_scheme(tmk_reader *r, const tmk_key *key) {
    tmk_error error = {0};
    if (!(r->c->setup.scheme = find_scheme(r->c, &error)))
        tmk_reader_fault(r, key->section, key->name, "%s", error.message);
}

void tmk_fit_scheme(tmk_case *c) {
    c->setup.scheme =
        tmk_registry_fit(find_scheme(c, &(tmk_error){0}), &c->setup.options, &c->fitting);
}

static bool has_label(const tmk_labels *labels, const char *name) {
    for (int i = 0; i < labels->count; i++)
        if (strcmp(labels->at[i], name) == 0)
            return true;
    return false;
}

void tmk_after_labels(tmk_reader *r, const tmk_key *key) {
    tmk_physics *physics = &r->c->setup.options.physics;
    const char *given = *(const char **)((char *)r->c + key->offset);
    tmk_labels *labels = given == r->c->species ? &physics->species : &physics->scalars;
    char *words = tmk_format("%s", given ? given : ""), *rest = NULL;
    for (const char *name = strtok_r(words, " ,", &rest); name;
         name = strtok_r(NULL, " ,", &rest)) {
        if (!tmk_is_plain_name(name, sizeof labels->at[0] - 1))
            tmk_reader_fault(
                r, key->section, key->name,
                "'%.80s': a name has up to %zu letters, digits and _, and a letter first", name,
                sizeof labels->at[0] - 1);
        else if (has_label(&physics->species, name) || has_label(&physics->scalars, name))
            tmk_reader_fault(r, key->section, key->name, "'%s' is named twice", name);
        else if (physics->species.count + physics->scalars.count == TMK_MAX_CARRIED)
            tmk_reader_fault(r, key->section, key->name,
                             "'%s': there may be at most %d species and scalars", name,
                             TMK_MAX_CARRIED);
        else
            memcpy(labels->at[labels->count++], name, strlen(name) + 1);
    }
    if (!*(words + strspn(words, " ,")) && given)
        tmk_reader_fault(r, key->section, key->name, "there is no name");
    free(words);
}

void tmk_after_subgrid(tmk_reader *r, const tmk_key *key) {
    if (r->c->setup.options.physics.subgrid != TMK_NO_SUBGRID && r->c->setup.dim < 3)
        tmk_reader_fault(r, key->section, key->name, "vortices are stretched only in 3D");
}

void tmk_after_order(tmk_reader *r, const tmk_key *key) {
    const int order = r->c->setup.options.order, *orders = r->c->setup.scheme->orders;
    if (order != orders[0] && order != orders[1])
        tmk_reader_fault(r, key->section, key->name, "must be %d or %d for %s", orders[1],
                         orders[0], r->c->method);
}

void tmk_after_max_level(tmk_reader *r, const tmk_key *key) {
    if (r->c->setup.gridding.max_level > 0 && !r->c->setup.scheme->prolong)
        tmk_reader_fault(r, key->section, key->name, "%s runs on one level, as %s", r->c->method,
                         r->c->setup.scheme->confined);
}

void tmk_after_richardson(tmk_reader *r, const tmk_key *key) {
    if (r->c->setup.richardson > 0 && r->c->setup.scheme->stages > 1)
        tmk_reader_fault(r, key->section, key->name,
                         "this needs a method of one stage, which %s is not; "
                         "refine.multiresolution suits smooth flow too",
                         r->c->method);
}

void tmk_after_riemann(tmk_reader *r, const tmk_key *key) {
    const tmk_scheme *scheme = r->c->setup.scheme;
    r->c->setup.options.riemann = tmk_word_index(scheme->solvers, r->c->riemann);
    if (r->c->setup.options.riemann >= 0)
        return;
    char *choices = tmk_word_list(scheme->solvers);
    tmk_reader_fault(r, key->section, key->name,
                     "'%.80s' does not work with %s and %s; choose from: %s", r->c->riemann,
                     r->c->system, scheme->name, choices);
    free(choices);
}

void tmk_after_slopes(tmk_reader *r, const tmk_key *key) {
    if (r->c->setup.options.slopes == 3)
        tmk_reader_fault(r, key->section, key->name, "must be 2 or 4");
}

void tmk_after_omega(tmk_reader *r, const tmk_key *key) {
    const tmk_options *o = &r->c->setup.options;
    if (o->omega != 0 && (o->limiter != TMK_NO_LIMITER || o->order == 1))
        tmk_text_add(&r->c->notes,
                     "%s.%s has no effect here: it needs order 2 and limiter = none, as every "
                     "limiter is symmetric\n",
                     key->section, key->name);
}

void tmk_after_max_steps(tmk_reader *r, const tmk_key *key) {
    if (r->c->setup.time.max_steps < 0 && !tmk_reader_take(r, key->section, "end"))
        tmk_reader_fault(r, key->section, "end",
                         "this key is missing, and so is time.max_steps: the run would never end");
}

void tmk_after_cfl(tmk_reader *r, const tmk_key *key) {
    double *cfl = (double *)((char *)r->c + key->offset);
    const tmk_scheme *scheme = r->c->setup.scheme;
    if (*cfl <= scheme->cfl_limit)
        return;
    tmk_reader_fault(r, key->section, key->name, "%g is over %g, where %s becomes unstable", *cfl,
                     scheme->cfl_limit, scheme->name);
    *cfl = scheme->cfl_limit;
}

void tmk_after_ratio(tmk_reader *r, const tmk_key *key) {
    const tmk_gridding *g = &r->c->setup.gridding;
    double extent = TMK_MAX(r->c->cells[0], TMK_MAX(r->c->cells[1], r->c->cells[2]));
    for (int l = 0; l < TMK_MAX(g->max_level, 1); l++) {
        extent *= l < g->max_level ? g->ratio[l] : 1;
        if (g->ratio[l] % 2 == 0)
            continue;
        tmk_reader_fault(r, key->section, key->name, "%d is not even", g->ratio[l]);
        return;
    }
    if (extent > TMK_MAX_EXTENT)
        tmk_reader_fault(r, key->section, "max_level",
                         "the finest level would span %.3g cells; the limit is %d", extent,
                         TMK_MAX_EXTENT);
}

void tmk_after_simd(tmk_reader *r, const tmk_key *key) {
    tmk_error error = {0};
    if (tmk_isa_choose(r->c->simd, &r->c->isa, &error))
        tmk_fit_scheme(r->c);
    else
        tmk_reader_fault(r, key->section, key->name, "%s", error.message);
}
