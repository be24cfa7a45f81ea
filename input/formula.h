/* A formula: a few expressions that are evaluated together, such as the variables of a state.
 *
 * Formulas are read with input/reader.h. Once the set has been compiled, all workers may evaluate
 * them at the same time, each with its own index. */
#ifndef TMK_INPUT_FORMULA_H
#define TMK_INPUT_FORMULA_H

#include "base/arrays.h"
#include "base/point.h"
#include "input/bytecode.h"
#include "input/expression.h"

typedef struct tmk_formulas tmk_formulas;

typedef struct {
    const tmk_formulas *set;
    int count;
    tmk_expression values[TMK_MAX_COMPONENTS]; /* one with no text is the constant `value` */
    double offsets[TMK_MAX_COMPONENTS];        /* added to each */
    /* For errors: "file:line: section.key: " of each value that the case gives, or NULL. */
    char *keys[TMK_MAX_COMPONENTS];

    /* Once compiled. */
    bool uniform; /* every value is constant */
    tmk_bytecode code;
    int results[TMK_MAX_COMPONENTS];  /* the step that has each value */
    struct tmk_workspace *workspaces; /* by worker */
} tmk_formula;

/* All the formulas of a case. */
struct tmk_formulas {
    tmk_scope scope;
    tmk_tabulated_list tables; /* of the scope; complete before any formula is read */
    /* The scope ends with the variables of the state, which only some formulas may use. This is
     * where it has each, or -1. */
    int state_names[2 * TMK_MAX_COMPONENTS], state_count, names_of_state;
    double state_offsets[2 * TMK_MAX_COMPONENTS];
    const tmk_formula *mapping; /* gives x and y from xi and eta; NULL on a Cartesian grid */
    TMK_LIST(tmk_formula *) all;
    int workers;
};

/* A formula of `count` zeros, which belongs to the set. */
tmk_formula *tmk_formula_create(tmk_formulas *set, int count);

/* Gives the next variable of the state its name, unless that is NULL or has a meaning already.
 * The name stands for the variable plus `offset`. */
void tmk_formulas_name_variable(tmk_formulas *set, const char *name, double offset);

void tmk_formulas_compile(tmk_formulas *set, int workers);
void tmk_formulas_destroy(tmk_formulas *set);

/* Whether any value uses one of the scope's varying names, such as TMK_NAME_T. */
bool tmk_formula_uses(const tmk_formula *formula, int name);

/* Once compiled. */
static inline bool tmk_formula_uses_table(const tmk_formula *formula, int value) {
    return formula->code.at[formula->results[value]].uses_table;
}

/* Where the case gives a value, or with -1 all of them, as the start of an error. The caller frees
 * it. It is empty for a NULL formula. */
char *tmk_formula_keys(const tmk_formula *formula, int value);

/* The same for a value that is not finite at a point, with any table that may be the cause. `state`
 * is as below, or NULL. So is the point, if it is not known. */
char *tmk_formula_fault(const tmk_formula *formula, int value, const tmk_point *point,
                        const double *state);

void tmk_formula_evaluate(const tmk_formula *formula, int worker, const tmk_point *point,
                          double *values);

/* For a formula that may use the state, whose variables are in the order of their naming. */
void tmk_formula_of_state(const tmk_formula *formula, int worker, const tmk_point *point,
                          const double *state, double *values);

/* The same for a row of points, which is many times faster. `state` has a row for each variable, or
 * is NULL. Points each of `values` at a row, which lasts as long as the state does, and until this
 * worker next evaluates this formula. */
void tmk_formula_of_row(const tmk_formula *formula, int worker, const tmk_row *points,
                        const double *const *state, const double **values);

#endif
