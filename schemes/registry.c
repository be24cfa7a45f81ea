#include "schemes/registry.h"

#include "base/text.h"
#include "config.h"
#include "registered.h"
#include "schemes/build.h"

#include <string.h>

#define NAMES(name, lanes)                                                                         \
    TMK_BUILD_NAME(name, 1, lanes)                                                                 \
    [], TMK_BUILD_NAME(name, 2, lanes)[], TMK_BUILD_NAME(name, 3, lanes)[]
#define DECLARE(name) extern const tmk_scheme NAMES(name, 2), NAMES(name, 4), NAMES(name, 8);
#define WIDTHS(name, dim)                                                                          \
    {TMK_WITH_BASELINE ? TMK_BUILD_NAME(name, dim, 2) : NULL,                                      \
     TMK_WITH_AVX2 ? TMK_BUILD_NAME(name, dim, 4) : NULL,                                          \
     TMK_WITH_AVX512 ? TMK_BUILD_NAME(name, dim, 8) : NULL},
#define ROWS(name) WIDTHS(name, 1) WIDTHS(name, 2) WIDTHS(name, 3)

/* Of the list in schemes/files.am. */
TMK_EACH_BUILD(DECLARE)
static const tmk_scheme *const registry[][TMK_ISA_COUNT] = {TMK_EACH_BUILD(ROWS)};

/* A system with no name stands for the program's own. */
static const char *system_name(const tmk_query *q, const tmk_scheme *scheme) {
    return scheme->system->name ? scheme->system->name : q->own;
}

static bool suits_grid(const tmk_query *q, const tmk_system *system) {
    return system->dim == q->dim &&
           (system->face_values == TMK_FLOW || (system->face_values == TMK_NORMALS) == q->mapped);
}

enum { MOST_CHOICES = 16 };

static void add_choice(const char *choices[MOST_CHOICES + 1], const char *word) {
    int i = 0;
    while (i < MOST_CHOICES - 1 && choices[i] && strcmp(choices[i], word) != 0)
        i++;
    choices[i] = word;
}

const tmk_scheme *tmk_registry_find(const tmk_query *q, tmk_error *error) {
    const char *systems[MOST_CHOICES + 1] = {0}, *methods[MOST_CHOICES + 1] = {0}, *reason = NULL;
    const bool own = q->own && strcmp(q->own, q->system) == 0;
    for (int i = 0; i < TMK_COUNT(registry); i++)
        for (const tmk_scheme *s = registry[i][q->isa]; s->name && system_name(q, s); s++) {
            const bool system =
                           strcmp(system_name(q, s), q->system) == 0 && own == !s->system->name,
                       method = !q->method || strcmp(s->name, q->method) == 0;
            if (system && method && suits_grid(q, s->system))
                return s;
            if (system && method)
                reason = s->confined;
            if (suits_grid(q, s->system))
                add_choice(system ? methods : systems, system ? s->name : system_name(q, s));
        }
    char *choices = tmk_word_list(methods[0] ? methods : systems);
    if (!methods[0])
        tmk_error_set(error, TMK_REFUSED, "'%s' is not one of%s: %s", q->system,
                      q->mapped ? " those for a mapped grid" : "", choices);
    else
        tmk_error_set(error, TMK_REFUSED, "'%s' does not work with %s%s%s%s; choose from: %s",
                      q->method, q->system, q->mapped ? " on a mapped grid" : "",
                      reason ? " here, as " : "", reason ? reason : "", choices);
    free(choices);
    return NULL;
}

/* Puts a scheme after the last of its system, unless that has the method already. */
static void insert(tmk_scheme_list *list, const tmk_scheme *scheme) {
    int place = list->count;
    for (int i = 0; i < list->count; i++) {
        if (strcmp(list->at[i]->system->name, scheme->system->name) != 0)
            continue;
        if (strcmp(list->at[i]->name, scheme->name) == 0)
            return;
        place = i + 1;
    }
    TMK_PUSH(*list, scheme);
    for (int i = list->count - 1; i > place; i--)
        list->at[i] = list->at[i - 1];
    list->at[place] = scheme;
}

tmk_scheme_list tmk_registry_list(void) {
    tmk_scheme_list list = {0};
    const tmk_isa isa = tmk_isa_widest();
    for (int i = 0; i < TMK_COUNT(registry); i++)
        for (const tmk_scheme *s = registry[i][isa]; s->name && s->system->name; s++)
            insert(&list, s);
    return list;
}

tmk_scheme *tmk_registry_copy(const tmk_scheme *scheme, tmk_fitting *f) {
    *f = (tmk_fitting){.scheme = *scheme, .system = *scheme->system};
    for (int c = 0; c < f->system.variables; c++) {
        f->conserved[c] = f->system.conserved[c];
        f->primitive[c] = f->system.primitive[c];
    }
    f->scheme.system = &f->system;
    f->system.conserved = f->conserved;
    f->system.primitive = f->primitive;
    return &f->scheme;
}

void tmk_registry_fit(tmk_fitting *f, const void *system_options, const void *method_options,
                      const tmk_program *program) {
    f->system.options = system_options;
    f->system.program = program;
    f->scheme.options = method_options;
    if (f->scheme.fit)
        f->scheme.fit(f);
}
