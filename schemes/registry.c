#include "schemes/registry.h"

#include "base/memory.h"
#include "base/text.h"
#include "config.h"

#include <string.h>

/* One entry for each file that instantiates kernels. */
#define EACH_DIMENSION(X, system) X(system##_1d) X(system##_2d) X(system##_3d)
#define KERNEL_FILES(X)                                                                            \
    EACH_DIMENSION(X, tmk_euler)                                                                   \
    EACH_DIMENSION(X, tmk_mhd)                                                                     \
    EACH_DIMENSION(X, tmk_acoustics)                                                               \
    EACH_DIMENSION(X, tmk_advection)                                                               \
    EACH_DIMENSION(X, tmk_fluid)                                                                   \
    EACH_DIMENSION(X, tmk_custom)                                                                  \
    X(tmk_euler_mapped_2d)                                                                         \
    X(tmk_acoustics_mapped_2d) X(tmk_remap_1d) X(tmk_remap_2d) X(tmk_lagrange_1d)

#define DECLARE(name) extern const tmk_scheme name##_x2[], name##_x4[], name##_x8[];
#define VARIANTS(name)                                                                             \
    {TMK_WITH_BASELINE ? name##_x2 : NULL, TMK_WITH_AVX2 ? name##_x4 : NULL,                       \
     TMK_WITH_AVX512 ? name##_x8 : NULL},

KERNEL_FILES(DECLARE)
static const tmk_scheme *const registry[][TMK_ISA_COUNT] = {KERNEL_FILES(VARIANTS)};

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

const tmk_scheme *tmk_registry_fit(const tmk_scheme *scheme, const tmk_options *options,
                                   tmk_fitting *f) {
    *f = (tmk_fitting){.scheme = *scheme, .system = *scheme->system};
    for (int c = 0; c < f->system.variables; c++) {
        f->conserved[c] = f->system.conserved[c];
        f->primitive[c] = f->system.primitive[c];
    }
    f->scheme.system = &f->system;
    f->system.conserved = f->conserved;
    f->system.primitive = f->primitive;
    if (scheme->fit)
        scheme->fit(options, f);
    return &f->scheme;
}
