/* Tamarack: block-structured adaptive mesh refinement as a graph of tasks. */
#ifndef TAMARACK_H
#define TAMARACK_H

/* Initialise it by field name: later releases may add fields, for which zero changes nothing. */
typedef struct {
    const char *name;   /* for messages */
    const char *system; /* the only physics.system accepted, or NULL for any */
    int dim;            /* the only dimension accepted, or 0 for any */

    /* An optional source term, beside any in the case's [source]. It adds to `rate` the time
     * derivative of each conserved variable, given their values in the order of the plot files.
     * Several threads call it at once, and it must depend on its arguments alone. */
    void (*source)(const void *context, const double x[3], double t, const double *state,
                   double *rate);
    const void *context;
} tmk_program;

/* The whole driver: reads the command line, runs the case and returns the exit status, which is
 * 0 when done, 1 if the run failed and 2 if its input was refused. Call it once in a process. */
int tmk_main(int argc, char **argv, const tmk_program *program);

#endif
