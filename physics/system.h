/* An equation system as the rest of the program sees it: names, and functions on runs of cells.
 *
 * A run holds `count` cells of each component, with components `stride` doubles apart. Kernels see
 * a system through its pointwise header instead; physics/euler/euler.h states that interface. */
#ifndef TMK_PHYSICS_SYSTEM_H
#define TMK_PHYSICS_SYSTEM_H

#include "tamarack.h"

#include <stdbool.h>
#include <stddef.h>

enum { TMK_MAX_COMPONENTS = 16, TMK_MAX_COEFFICIENTS = 4, TMK_MAX_CARRIED = 10 };

#ifndef TMK_MAPPED
#define TMK_MAPPED 0 /* set by the files that build kernels for mapped grids */
#endif

typedef enum { TMK_CONSERVATIVE, TMK_COLOUR } tmk_form;

typedef enum { TMK_GLM, TMK_EGLM, TMK_NO_CLEANING } tmk_cleaning;

typedef enum { TMK_NO_SUBGRID, TMK_STRETCHED_VORTEX } tmk_subgrid;

/* The names of a mixture's species, or of its passive scalars. */
typedef struct {
    int count;
    char at[TMK_MAX_CARRIED][24];
} tmk_labels;

/* The [physics] section of a case. */
typedef struct {
    union {
        double gamma, gammas[TMK_MAX_CARRIED]; /* of the one gas, or of each species */
    };
    double gravity[3];
    int form, cleaning;
    double damping;
    double gas_constant, viscosity, conductivity;
    int subgrid;
    tmk_labels species, scalars;
    double molar_mass[TMK_MAX_CARRIED], diffusivity[TMK_MAX_CARRIED];
    double scalar_diffusivity[TMK_MAX_CARRIED];

    /* From the rest of the case and the program. */
    bool no_slip;      /* some side of the domain may be such a wall */
    double spacing[3]; /* on level 0; zero in unused directions */
    const tmk_equations *equations;
    const void *context;

    /* Set by the engine for each step, alike on all ranks: as fast as the fastest wave anywhere. */
    double signal_speed;
} tmk_physics;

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
    int capacity;      /* which of the medium's weights multiplies it, if there are any */
    unsigned odd; /* bit d: a wall normal to d reverses it, though it is no vector's component */
} tmk_variable;

/* A system may have a medium, which follows the conserved variables in its state and never
 * evolves. In order it holds:
 *
 *   weights  capacities: each the cell's mean of a formula, times its relative area if the grid is
 *            mapped. The state holds each conserved variable times its weight, so that sums,
 *            means and flux corrections need not know about them.
 *   faces    for each direction, the values on the cell's low face and then on its high one.
 *   solid    if there are faces: one in ghost cells behind a wall, and otherwise zero. */
typedef struct {
    const char *key;      /* in [medium]; NULL for the area alone */
    const char *fallback; /* NULL if the key is required */
    bool inverse;         /* the weight is the mean of one over the formula */
} tmk_capacity;

/* Values on a face: the flow through it, or the two components of its normal on a mapped grid.
 * Both are for each unit of the face's size on the computational grid. */
#define TMK_FLOW 1
#define TMK_NORMALS 2

/* Fields that the equations read but do not evolve. They follow the conserved variables in a
 * padded patch, and walls mirror them with the state. */
typedef struct {
    int count;
    tmk_variable_kind kind[TMK_MAX_COEFFICIENTS];
    double value[TMK_MAX_COEFFICIENTS];
} tmk_coefficients;

typedef struct {
    bool admissible;    /* every cell is finite and physical, and no fraction is negative */
    double speed[3];    /* the fastest wave in each direction */
    double diffusivity; /* the largest */
} tmk_speeds;

/* What a no-slip wall imposes. A temperature of zero makes it adiabatic. */
typedef struct {
    double velocity[3], temperature;
} tmk_wall;

typedef struct tmk_system tmk_system;
struct tmk_system {
    const char *name;
    int dim;
    int variables; /* that evolve */
    int hidden;    /* so many of the last variables are the method's own, and start at zero */
    /* Whether cells move with the gas. Their weight is then their relative width, and the last
     * variable is how far their centre has moved. */
    bool lagrangian;
    int components; /* of a state: the variables, then the medium */
    int capacity_count, face_values;
    const tmk_capacity *capacities;
    const tmk_variable *conserved, *primitive;
    const char *inadmissible; /* what is wrong with a state that is not admissible */

    /* Both NULL if the system has no source of its own. A scheme either takes it through these
     * coefficients, or leaves it to be split off. For that, `force` adds its rate for one cell. */
    tmk_coefficients (*coefficients)(const tmk_physics *);
    void (*force)(const tmk_physics *, const double *u, double *rate);

    /* These two take the variables without their weights, and may convert in place. */
    void (*to_primitive)(const tmk_physics *, const double *u, ptrdiff_t u_stride, double *w,
                         ptrdiff_t w_stride, ptrdiff_t count);
    void (*to_conserved)(const tmk_physics *, const double *w, ptrdiff_t w_stride, double *u,
                         ptrdiff_t u_stride, ptrdiff_t count);

    /* This takes whole states. */
    tmk_speeds (*max_speeds)(const tmk_physics *, const double *u, ptrdiff_t stride,
                             ptrdiff_t count);

    /* One cell. Admissible states form a convex set. */
    bool (*admissible)(const tmk_physics *, const double *u, ptrdiff_t stride);

    /* Makes one finite cell admissible, with floors relative to `scale`, a typical magnitude of
     * each conserved variable. This is not conservative. NULL if nothing can be done. */
    void (*floor)(const tmk_physics *, const double *scale, double *u, ptrdiff_t stride);

    /* Boundaries that need the physics; NULL if it has none such. Both change a ghost cell's
     * primitive variables `w`, for a side normal to `dir`. no_slip() is given the mirror image, and
     * the system's one coefficient is then set to one in that cell.
     * characteristic() is given the nearest cell, and takes the waves that enter from the state
     * `far`. */
    void (*no_slip)(const tmk_system *, const tmk_physics *, int dir, const tmk_wall *, double *w);
    void (*characteristic)(const tmk_system *, const tmk_physics *, int dir, int side,
                           const double *far, double *w);

    /* If a plain copy of the last cell will not do beyond an outflow side, this amends the copy. */
    void (*outflow)(const tmk_physics *, int dir, int side, double *u, ptrdiff_t stride);

    /* An optional measure of each cell, between 0 and 1, whose mean goes into the history. This
     * sums it over a run of cells, whose neighbours lie `step` away. */
    const char *measure_name;
    double (*measure)(const double *u, ptrdiff_t stride, ptrdiff_t count, const ptrdiff_t step[3],
                      const double dx[3]);
};

/* The variables that cases and output files know. */
static inline int tmk_visible(const tmk_system *system) {
    return system->variables - system->hidden;
}

/* The component that holds a face's first value. */
static inline int tmk_face_component(const tmk_system *system, int dir, int side) {
    return system->variables + system->capacity_count + (2 * dir + side) * system->face_values;
}

/* Multiplies a run of states' variables by their weights, or divides them. */
static inline void tmk_apply_capacity(const tmk_system *system, bool divide, double *u,
                                      ptrdiff_t stride, ptrdiff_t count) {
    for (int c = 0; c < system->variables && system->capacity_count > 0; c++) {
        const double *weight = u + (system->variables + system->conserved[c].capacity) * stride;
        double *q = u + c * stride;
        for (ptrdiff_t i = 0; i < count; i++)
            q[i] = divide ? q[i] / weight[i] : q[i] * weight[i];
    }
}

#endif
