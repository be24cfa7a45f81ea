/* A case that has been read and checked, with every default filled in. */
#ifndef TMK_CASE_CASE_H
#define TMK_CASE_CASE_H

#include "base/isa.h"
#include "input/entries.h"
#include "input/formula.h"
#include "io/output.h"

enum { TMK_MAX_PARAMETERS = 64 };

/* The values that one tmk_formula gives. */
typedef struct {
    int count;
    tmk_expression values[TMK_MAX_COMPONENTS];
} tmk_formula_group;

typedef struct {
    tmk_setup setup; /* its formulas still need an evaluator */
    tmk_output_options output;
    tmk_isa isa;
    tmk_fitting fitting; /* what the set-up's scheme points to */
    const tmk_program *program;
    double parameters[TMK_MAX_PARAMETERS]; /* the program's */
    tmk_scope scope;
    tmk_formula_group formulas[TMK_FORMULA_COUNT];
    int state_names[2 * TMK_MAX_COMPONENTS]; /* where the scope has each variable for formulas of
                                                the state, or -1 */
    tmk_entries given, resolved;
    tmk_text notes; /* about what is allowed but probably not meant, one to a line */

    /* As the keys give them. */
    const char *system, *method, *riemann, *simd, *species, *scalars;
    int cells[3];
} tmk_case;

typedef struct {
    const char *name; /* for messages, and for the default output directory */
    const char *bytes;
    size_t size;
    const char *const *overrides; /* "section.key=value"; NULL-terminated, or NULL */
    const tmk_program *program;   /* must outlive the case; NULL for a plain one */
    bool saved;                   /* by a run, in a checkpoint */
} tmk_case_source;

/* Refuses with all the errors that it finds. */
tmk_case *tmk_case_read(const tmk_case_source *source, tmk_error *error);
void tmk_case_destroy(tmk_case *c);

/* Refuses unless a run of `saved`, from the checkpoint `file`, may go on as `c`. */
bool tmk_case_may_continue(const tmk_case *saved, const tmk_case *c, const char *file,
                           tmk_error *error);

/* Puts before an error the place in the case of the formula that caused it. */
void tmk_case_blame(const tmk_case *c, const tmk_failure *failure, tmk_error *error);

#endif
