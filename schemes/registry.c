#include "schemes/registry.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

/* One entry for each file that instantiates kernels. */
#define EACH_DIMENSION(X, system) X(system##_1d) X(system##_2d) X(system##_3d)
#define KERNEL_FILES(X)                                                                            \
    EACH_DIMENSION(X, tmk_euler)                                                                   \
    EACH_DIMENSION(X, tmk_mhd)                                                                     \
    EACH_DIMENSION(X, tmk_acoustics)                                                               \
    EACH_DIMENSION(X, tmk_advection) X(tmk_euler_mapped_2d) X(tmk_acoustics_mapped_2d)

#define DECLARE(name) extern const tmk_scheme name##_x2[], name##_x4[], name##_x8[];
#ifdef __x86_64__
#define VARIANTS(name) {name##_x2, name##_x4, name##_x8},
#else
#define VARIANTS(name) {name##_x2},
#endif

KERNEL_FILES(DECLARE)
static const tmk_scheme *const registry[][TMK_ISA_COUNT] = {KERNEL_FILES(VARIANTS)};

const tmk_scheme *tmk_registry_schemes(const char *system, int dim, bool mapped, tmk_isa isa,
                                       tmk_error *error) {
    const char *known[TMK_COUNT(registry) + 1] = {0};
    for (int i = 0, count = 0; i < TMK_COUNT(registry); i++) {
        const tmk_system *entry = registry[i][isa]->system;
        if (entry->dim != dim ||
            (entry->face_values != TMK_FLOW && (entry->face_values == TMK_NORMALS) != mapped))
            continue;
        if (strcmp(entry->name, system) == 0)
            return registry[i][isa];
        known[count++] = entry->name;
    }
    char *choices = tmk_word_list(known);
    tmk_error_set(error, TMK_REFUSED, "'%s' is not one of%s: %s", system,
                  mapped ? " those for a mapped grid" : "", choices);
    free(choices);
    return NULL;
}

const tmk_scheme *tmk_registry_method(const tmk_scheme *schemes, const char *method,
                                      tmk_error *error) {
    tmk_text choices = {0};
    const tmk_scheme *scheme = schemes;
    for (; scheme->name && strcmp(scheme->name, method) != 0; scheme++)
        tmk_text_add(&choices, "%s%s", scheme == schemes ? "" : ", ", scheme->name);
    if (!scheme->name)
        tmk_error_set(error, TMK_REFUSED, "'%s' does not work with %s%s; choose from: %s", method,
                      schemes->system->name,
                      schemes->system->face_values == TMK_NORMALS ? " on a mapped grid" : "",
                      choices.at);
    free(choices.at);
    return scheme->name ? scheme : NULL;
}
