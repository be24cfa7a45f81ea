/* Tamarack: block-structured adaptive mesh refinement as a graph of tasks.
 *
 * This is the whole installed interface. Initialise its structures by field name: later releases
 * may add fields, for which zero changes nothing.
 *
 * Several threads call a program's functions at once, in any order and on any rank. Each must
 * depend only on its arguments and the parameters. Directions are 0, 1 and 2. */
#ifndef TAMARACK_H
#define TAMARACK_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *name; /* lower-case letters, digits and _ */
    /* 'x', 'y' or 'z' for a vector's components, which must come in that order; walls reverse
     * them. Zero for a scalar. */
    char axis;
    bool positive; /* a state is physical only while this is above zero */
} tmk_quantity;

/* A hyperbolic system du/dt + div F(u) = 0. The engine solves it by MUSCL-Hancock sweeps with the
 * HLL flux. Its conserved variables also serve as its primitive ones. */
typedef struct {
    const char *name;              /* its physics.system, and this program's default */
    const tmk_quantity *variables; /* 1 to 15, and then one with no name */

    /* Both see only physical states. The speeds bound those of all waves along `dir`. */
    void (*flux)(const void *context, int dir, const double *u, double *flux);
    void (*speeds)(const void *context, int dir, const double *u, double *slowest, double *fastest);

    /* Optional: a further test of a finite state. The states that pass must form a convex set. */
    bool (*physical)(const void *context, const double *u);
} tmk_equations;

/* A number that a case may set in [parameters], and that its formulas may use. */
typedef struct {
    const char *name; /* lower-case letters, digits and _ */
    double *value;    /* holds the default, and receives the case's value before the run */
} tmk_parameter;

/* Everything but the name is optional. */
typedef struct {
    const char *name;   /* for messages */
    const char *system; /* the only physics.system accepted, or NULL for any */
    int dim;            /* the only dimension accepted, or 0 for any */

    /* A source term, beside any in the case's [source]. It adds to `rate` the time derivative of
     * each conserved variable, given their values in the order of the plot files. It may be stiff,
     * and is also called for trial states, which need not be physical. */
    void (*source)(const void *context, const double x[3], double t, const double *state,
                   double *rate);
    const void *context; /* passed to every function */

    const tmk_equations *equations;
    const tmk_parameter *parameters; /* up to 64, and then one with no name */

    /* Sets the primitive variables at a point. They arrive with the values of the case's
     * [initial], or zero where it has none. */
    void (*initial)(const void *context, const double x[3], double *state);

    /* Sets the primitive variables of a ghost cell centred at `x`, beyond the low (0) or high (1)
     * side in `dir`, where the case's [boundary] says `custom`. They arrive with the values of the
     * nearest cell inside. */
    void (*boundary)(const void *context, const double x[3], double t, int dir, int side,
                     double *state);
} tmk_program;

/* The whole driver: reads the command line, runs the case and returns the exit status, which is
 * 0 when done, 1 if the run failed and 2 if its input was refused. Call it once in a process.
 * It sets the locale to "C".
 *
 * On more cores than StarPU allows one process, it runs this program again as several ranks, with
 * the same command line. They repeat all that precedes this call, and never return from it.
 * TAMARACK_MPI=0 in the environment prevents that. */
int tmk_main(int argc, char **argv, const tmk_program *program);

#ifdef __cplusplus
}
#endif

#endif
