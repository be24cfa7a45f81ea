/* A system of equations as operators see it: its variables, and functions on runs of cells.
 *
 * A run holds `count` cells of each component, with components `stride` doubles apart. Methods see
 * a system through the pointwise contracts in physics/contracts/ instead. */
#ifndef TMK_PHYSICS_SYSTEM_H
#define TMK_PHYSICS_SYSTEM_H

#include "base/arrays.h"
#include "input/key.h"
#include "tamarack.h"

enum { TMK_MAX_CARRIED = 10 }; /* species and passive scalars */

/* Where every gas has these two; the components of momentum follow one another. */
enum { TMK_DENSITY, TMK_MOMENTUM };

typedef enum {
    TMK_SCALAR,   /* any finite value; zero unless the case gives it */
    TMK_POSITIVE, /* above zero; the case must give it */
    TMK_FRACTION, /* a species' share of the first variable; these follow one another */
    TMK_VECTOR_X, /* like a scalar, but a wall normal to x reverses it; y and z follow */
    TMK_VECTOR_Y,
    TMK_VECTOR_Z
} tmk_variable_kind;

/* How far below zero rounding may take a fraction. */
#define TMK_FRACTION_SLACK 1e-14

typedef struct {
    const char *name;
    tmk_variable_kind kind;
    const char *total; /* the name of a conserved variable's integral, if it has its own */
    bool plotted;      /* a primitive variable that plot files hold beside the conserved ones */
    int capacity;      /* which of the medium's capacities multiplies it, if there are any */
    unsigned odd;  /* bit d: a wall normal to d reverses it, though it is no vector's component */
    double offset; /* what cases, programs and output see of it, less what a state holds */
} tmk_variable;

/* A system may have a medium, which follows the conserved variables in its state. In order it
 * holds:
 *
 *   capacities  each the cell's mean of a formula, times its relative volume if the grid is mapped.
 *               The state holds each conserved variable times its capacity.
 *   faces       for each direction, the values on the cell's low face and then on its high one.
 *   wall        if there are faces: one in ghost cells behind a wall, and otherwise zero. */
typedef struct {
    const char *key;      /* in [medium]; NULL for the volume alone */
    const char *fallback; /* NULL if the key is required */
    bool inverse;         /* the capacity is the mean of one over the formula */
} tmk_capacity;

/* Values on a face: the flow through it, or the two components of its normal on a mapped grid.
 * Both are for each unit of the face's size on the computational grid. */
#define TMK_FLOW 1
#define TMK_NORMALS 2

typedef struct {
    bool admissible; /* every cell is finite and physical, and no fraction is negative */
    double speed[3]; /* the fastest wave in each direction */
} tmk_speeds;

/* What a no-slip wall imposes. A temperature of zero makes it adiabatic. */
typedef struct {
    double velocity[3], temperature;
} tmk_wall;

/* The plasma beta under which a magnetised gas's pressure is kept, and its adiabatic index. */
typedef struct {
    double beta, gamma;
} tmk_strong_field;

struct tmk_transport; /* physics/transport.h */

typedef struct tmk_system tmk_system;
struct tmk_system {
    const char *name;          /* NULL for the program's own, until it is fitted to a case */
    const tmk_key_table *keys; /* its rows of [physics], or NULL */
    int dim;
    int variables; /* that evolve */
    int hidden;    /* so many of the last variables are the method's own, and start at zero */
    /* Whether cells move with the gas. Their capacity is then their relative width, and the last
     * variable is how far their centre has moved. */
    bool lagrangian;
    int components; /* of a state: the variables, then the medium */
    int capacity_count, face_values;
    const tmk_capacity *capacities;
    const tmk_variable *conserved, *primitive;
    const char *inadmissible; /* what is wrong with a state that is not admissible */
    int energy;               /* a gas's component of total energy; zero if it is no gas */
    int field;                /* the first component of its magnetic field; zero if it has none */
    bool viscous, mixture;

    /* Of one case. */
    const void *options; /* as its keys have filled them */
    const tmk_program *program;
    int species, scalars;

    /* These two take the variables without their capacities, and may convert in place. */
    void (*to_primitive)(const tmk_system *, const double *u, ptrdiff_t u_stride, double *w,
                         ptrdiff_t w_stride, ptrdiff_t count);
    void (*to_conserved)(const tmk_system *, const double *w, ptrdiff_t w_stride, double *u,
                         ptrdiff_t u_stride, ptrdiff_t count);

    /* These take whole states. `dx` gives the shape of the cells. The second is for a viscous
     * system. */
    tmk_speeds (*max_speeds)(const tmk_system *, const double dx[3], const double *u,
                             ptrdiff_t stride, ptrdiff_t count);
    double (*max_diffusivity)(const tmk_system *, const struct tmk_transport *, const double *u,
                              ptrdiff_t stride, ptrdiff_t count);

    /* One cell. Admissible states form a convex set. */
    bool (*admissible)(const tmk_system *, const double *u, ptrdiff_t stride);

    /* Makes one finite cell admissible, with floors relative to `scale`, a typical magnitude of
     * each conserved variable. This is not conservative. NULL if nothing can be done. */
    void (*floor)(const tmk_system *, const double *scale, double *u, ptrdiff_t stride);

    /* Boundaries that need the physics; NULL if it has none such. Both change a ghost cell's
     * primitive variables `w`, for a side normal to `dir`. no_slip() is given the mirror image.
     * characteristic() is given the nearest cell, and takes the waves that enter from `far`. */
    void (*no_slip)(const tmk_system *, int dir, const tmk_wall *, double *w);
    void (*characteristic)(const tmk_system *, int dir, int side, const double *far, double *w);

    /* If a plain copy of the last cell will not do beyond an outflow side, this amends the copy. */
    void (*outflow)(const tmk_system *, int dir, int side, double *u, ptrdiff_t stride);

    tmk_strong_field (*strong_field)(const tmk_system *); /* if it has a field */

    /* An optional value of each cell, between 0 and 1, whose mean goes into the history. This
     * sums it over a run of cells, whose neighbours lie `step` away. */
    const char *diagnostic_name;
    double (*diagnostic)(const double *u, ptrdiff_t stride, ptrdiff_t count,
                         const ptrdiff_t step[3], const double dx[3]);
};

/* The variables that cases and output files know. */
static inline int tmk_visible(const tmk_system *system) {
    return system->variables - system->hidden;
}

/* With a sign of one, turns one cell's variables into what users see; with minus one, back. */
static inline void tmk_add_offsets(const tmk_system *system, const tmk_variable *variables,
                                   int sign, double *values) {
    for (int c = 0; c < system->variables; c++)
        if (variables[c].offset != 0)
            values[c] += sign * variables[c].offset;
}

/* Between a run's variables q and the kappa q that a state holds. */
static inline void tmk_multiply_by_capacity(const tmk_system *system, double *u, ptrdiff_t stride,
                                            ptrdiff_t count) {
    for (int c = 0; c < system->variables && system->capacity_count > 0; c++)
        for (ptrdiff_t i = 0; i < count; i++)
            u[c * stride + i] *=
                u[(system->variables + system->conserved[c].capacity) * stride + i];
}

static inline void tmk_divide_by_capacity(const tmk_system *system, double *u, ptrdiff_t stride,
                                          ptrdiff_t count) {
    for (int c = 0; c < system->variables && system->capacity_count > 0; c++)
        for (ptrdiff_t i = 0; i < count; i++)
            u[c * stride + i] /=
                u[(system->variables + system->conserved[c].capacity) * stride + i];
}

#endif
