/* An equation system as the rest of the program sees it: names, and functions on runs of cells.
 *
 * A run holds `count` cells of each component, with components `stride` doubles apart. Kernels see
 * a system through its pointwise header instead; physics/euler/euler.h states that interface. */
#ifndef TMK_PHYSICS_SYSTEM_H
#define TMK_PHYSICS_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>

enum { TMK_MAX_COMPONENTS = 16, TMK_MAX_COEFFICIENTS = 4 };

/* The [physics] section of a case. */
typedef struct {
    double gamma;
    double gravity[3];
} tmk_physics;

typedef enum {
    TMK_SCALAR,   /* any finite value; zero unless the case gives it */
    TMK_POSITIVE, /* above zero; the case must give it */
    TMK_VECTOR_X, /* like a scalar, but a wall normal to x reverses it; y and z follow */
    TMK_VECTOR_Y,
    TMK_VECTOR_Z
} tmk_variable_kind;

typedef struct {
    const char *name;
    tmk_variable_kind kind;
    const char *total; /* the name of a conserved variable's integral, if it has its own */
    bool plotted;      /* a primitive variable that plot files hold beside the conserved ones */
} tmk_variable;

/* Fields that the equations read but do not evolve. They follow the conserved variables in a
 * padded patch, and walls mirror them with the state. */
typedef struct {
    int count;
    tmk_variable_kind kind[TMK_MAX_COEFFICIENTS];
    double value[TMK_MAX_COEFFICIENTS];
} tmk_coefficients;

typedef struct {
    bool admissible; /* every cell is finite and physical */
    double speed[3]; /* the fastest wave in each direction */

} tmk_survey;

typedef struct {
    const char *name;
    int dim, components;
    const tmk_variable *conserved, *primitive;
    const char *inadmissible; /* what is wrong with a state that is not admissible */

    tmk_coefficients (*coefficients)(const tmk_physics *);

    /* These two may convert in place. */
    void (*to_primitive)(const tmk_physics *, const double *u, ptrdiff_t u_stride, double *w,
                         ptrdiff_t w_stride, ptrdiff_t count);
    void (*to_conserved)(const tmk_physics *, const double *w, ptrdiff_t w_stride, double *u,
                         ptrdiff_t u_stride, ptrdiff_t count);

    tmk_survey (*survey)(const tmk_physics *, const double *u, ptrdiff_t stride, ptrdiff_t count);

    /* One cell. Admissible states form a convex set. */
    bool (*admissible)(const double *u, ptrdiff_t stride);

    /* Makes one finite cell admissible, with floors relative to `scale`, a typical magnitude of
     * each conserved variable. This is not conservative. */
    void (*floor)(const double *scale, double *u, ptrdiff_t stride);
} tmk_system;

#endif
