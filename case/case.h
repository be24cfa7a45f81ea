/* A case that has been read and checked, with every default filled in. */
#ifndef TMK_CASE_CASE_H
#define TMK_CASE_CASE_H

#include "base/isa.h"
#include "io/output.h"
#include "operators/problem.h"

enum { TMK_MAX_PARAMETERS = 64 };

typedef struct tmk_case_source tmk_case_source;

typedef struct {
    const tmk_case_source *source; /* while it is being read */
    tmk_problem problem;
    tmk_output_options output;
    tmk_formulas formulas; /* to be compiled before the problem is run */
    tmk_entries given, resolved;
    tmk_text notes; /* about what is allowed but probably not meant, one to a line */

    struct tmk_import *import; /* of initial.from, or NULL */
    tmk_isa isa;
    tmk_fitting fitting;                   /* holds the problem's scheme and system */
    TMK_LIST(void *) options;              /* of the system, the method and the modules */
    double parameters[TMK_MAX_PARAMETERS]; /* the program's */
    int eos;
    double pressure_offset;
    const char *system, *method, *riemann, *simd; /* as the keys give them */
} tmk_case;

struct tmk_case_source {
    const char *name; /* for messages, and for the default output directory */
    const char *bytes;
    size_t size;
    const char *const *overrides; /* "section.key=value"; NULL-terminated, or NULL */
    const tmk_program *program;   /* must outlive the case; NULL for a plain one */
    bool saved;                   /* by a run, in a checkpoint */
    const tmk_case *continued;    /* the checkpoint's case, if this one restarts from it; or NULL */
    tmk_doubles tables;           /* if saved: the checkpoint's */
};

/* Refuses with all the errors that it finds. */
tmk_case *tmk_case_read(const tmk_case_source *source, tmk_error *error);
void tmk_case_destroy(tmk_case *c);

/* Refuses unless a run of `saved`, from the checkpoint `file`, may go on as `c`. */
bool tmk_case_may_continue(const tmk_case *saved, const tmk_case *c, const char *file,
                           tmk_error *error);

/* Makes the formulas ready for so many threads, and gives the program its parameters. */
void tmk_case_prepare(tmk_case *c, int threads);

#endif
