/* Every compiled combination of system, dimension and method. */
#ifndef TMK_SCHEMES_REGISTRY_H
#define TMK_SCHEMES_REGISTRY_H

#include "base/isa.h"
#include "base/memory.h"
#include "schemes/scheme.h"

typedef struct {
    const char *system;
    const char *method; /* NULL for the system's best */
    const char *own;    /* the name of the program's own system, or NULL */
    int dim;
    bool mapped;
    tmk_isa isa;
} tmk_query;

/* Refuses a combination that does not exist, with the reason and the choices. */
const tmk_scheme *tmk_registry_find(const tmk_query *query, tmk_error *error);

/* One scheme for each pair of a built-in system and a method, by system. The caller frees it. */
typedef TMK_LIST(const tmk_scheme *) tmk_scheme_list;
tmk_scheme_list tmk_registry_list(void);

/* Copies a scheme and its system for one case, and returns the copy. */
tmk_scheme *tmk_registry_copy(const tmk_scheme *scheme, tmk_fitting *fitting);

/* Gives that copy its options, which must outlive it, and fits it to them. */
void tmk_registry_fit(tmk_fitting *fitting, const void *system_options, const void *method_options,
                      const tmk_program *program);

#endif
