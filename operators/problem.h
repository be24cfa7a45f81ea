/* A problem, as modules put it together. A module is one file of operators/files.am: it owns some
 * rows of the key table, and declares fields and operators for what the case asks of it.
 *
 * All keys are read first. Then each module declares, in the order of that list. */
#ifndef TMK_OPERATORS_PROBLEM_H
#define TMK_OPERATORS_PROBLEM_H

#include "amr/setup.h"
#include "input/reader.h"
#include "schemes/scheme.h"

/* A variable for output that is found from a patch's state, and is no part of it. */
typedef struct tmk_derived tmk_derived;
struct tmk_derived {
    const char *name;
    const void *owner;
    int index; /* for the owner's use */
    void (*derive)(const tmk_derived *, int worker, const tmk_array *state, double *values);
};

/* A state that is given from outside the case, and takes the place of the formulas of [initial]. */
typedef struct {
    double lo[3], hi[3];
    bool covers;        /* the whole domain */
    unsigned variables; /* a bit for each conserved one that it has; it gives zeros for the rest */
    void *owner;
    /* Sets the variables, without their capacities, in the part of a patch that it reaches. */
    void (*fill)(void *owner, const tmk_patch_context *, const tmk_array *state);
} tmk_start_state;

typedef struct {
    tmk_setup setup;
    tmk_scheme *scheme; /* fitted to the case before any module's keys are read */
    const tmk_program *program;
    const tmk_start_state *start; /* NULL if there is none, and at a restart */

    /* What modules need of each other. They are NULL where the problem has none. */
    const tmk_field *state, *capacity, *no_slip;
    const struct tmk_gravity *gravity; /* known once the keys are read */
    const struct tmk_sources *sources;
    const struct tmk_low_beta *low_beta;
    TMK_LIST(tmk_derived) derived;
} tmk_problem;

typedef struct {
    /* Its options last as long as the problem, so they may also hold its fields. */
    tmk_key_table keys;
    /* It may add to the notes for the user. It is called even if some keys were faulty, in which
     * case the problem is never run. */
    void (*declare)(tmk_problem *problem, void *options, tmk_text *notes);
} tmk_module;

/* In the order of operators/files.am, ending with NULL. */
extern const tmk_module *const tmk_modules[];

/* For the functions of a module's keys. */
static inline tmk_problem *tmk_problem_of(const tmk_reader *reader) {
    return reader->context;
}

/* The bits of the hyperbolic method's stages, which are the first of a step. */
static inline unsigned tmk_method_stages(const tmk_problem *problem) {
    return (1U << problem->scheme->stages) - 1;
}

#endif
