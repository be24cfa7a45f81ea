/* The contract of a method: the one table through which operators reach it.
 *
 * Arrays are laid out as base/arrays.h says, and every one passed here is followed by TMK_SLACK
 * readable doubles. A function may be called by several workers at once, each with its own scratch
 * `work`, and keeps nothing between calls. A cell's result must depend only on the cells within
 * `ghost` of it: not on the patch's size, nor on the vector width. */
#ifndef TMK_SCHEMES_SCHEME_H
#define TMK_SCHEMES_SCHEME_H

#include "physics/system.h"
#include "physics/transport.h"

/* One stage of one step on one patch. */
typedef struct {
    int n[3], stage;
    bool odd;       /* every other step of a level is */
    bool shock_fix; /* the case wants the cure of the carbuncle; never in 1D */
    double dt, dx[3];
    double signal_speed; /* as fast as the fastest wave anywhere, and alike on all patches */
    int margin[3][2]; /* cells from each side to one of the domain's that may be open, or INT_MAX */

    /* The stage's input, with `ghost` cells around it. The system's components come first. */
    const double *padded;
    /* The first arrays of other fields in it, or zero where the case has none: the potential; a
     * one behind no-slip and line-tied sides; and in ghost cells that the coarser level fills, the
     * parent's whole state at the start of that level's step. */
    int potential, no_slip, coarse_state;

    /* With gravity: the directions in which the potential may vary; what find_heads() has made of
     * it; and whether the registers of energy are to count potential energy. */
    bool gravity_along[3];
    const double *heads;
    bool registers_potential;

    const double *base; /* valid cells at the start of the step */
    double *next;       /* valid cells after the stage; the method writes the variables */
    const tmk_flux_register *registers;
    int register_count;
} tmk_patch;

/* Fine cells to interpolate from coarse ones. */
typedef struct {
    int ratio;
    int coarse_n[3]; /* their parents, and a margin of one cell */
    const double *coarse;
    int skip[3], n[3]; /* the first cell's place within its parent, and the extent */
    tmk_view fine;
} tmk_interpolation;

typedef struct tmk_fitting tmk_fitting;
typedef struct tmk_scheme tmk_scheme;

/* A method, as it is built for one system. */
struct tmk_scheme {
    const char *name;
    const tmk_system *system;
    const tmk_key_table *keys; /* its rows of [scheme], or NULL */
    /* If given, changes a copy of this table and its system's to suit their options. */
    void (*fit)(tmk_fitting *);
    /* Why it has no prolong(), and is not built for every dimension, if so. */
    const char *confined;
    const char *const *solvers; /* NULL-terminated; the first is the default */
    int ghost;
    double safe_cfl, cfl_limit;
    const double *solver_cfl; /* if given and not zero, a lower safe_cfl for each solver */
    bool takes_bodies, takes_medium, takes_shock_fix, needs_coarse_state;

    /* Ghost cells are filled before each stage, at these fractions of the step, and each stage is
     * given the result of the one before. */
    int stages;
    double stage_time[4];
    /* With several stages, sources are not split off: each stage gains this part of a step's. */
    double stage_gain[4];

    /* Of one case. */
    const void *options; /* as its keys have filled them */
    int solver;          /* an index into `solvers` */
    const tmk_transport *transport;

    /* In doubles: scratch for any one call, and what predict() hands to correct(). */
    size_t (*work_size)(const int n[3]);
    size_t (*face_size)(const int n[3], bool gravity);

    /* advance() writes `next` and adds to the registers. predict() and correct() do that in two
     * parts, with the same result; the second reads `padded` only for gravity. A scheme that does
     * not divide this way leaves them NULL. */
    void (*advance)(const tmk_scheme *, const tmk_patch *, double *work);
    void (*predict)(const tmk_scheme *, const tmk_patch *, double *faces, double *work);
    void (*correct)(const tmk_scheme *, const tmk_patch *, const double *faces, double *work);

    /* For a gas in gravity, before any of those: see schemes/gravity.h. `heads` holds 2 dim + 2
     * arrays as large as those of `padded`, each with slack. */
    void (*find_heads)(const tmk_scheme *, const tmk_patch *, double *heads);

    /* Adds the cure of the carbuncle to what the above gave, unless they have it in themselves. The
     * scratch holds four arrays as large as those of `padded`, each with slack. */
    void (*fix_shocks)(const tmk_scheme *, const tmk_patch *, double *work);

    /* For a magnetised gas, after all of the above: see schemes/low_beta.h. Returns whether it has
     * changed any cell's energy, and then `gains` holds each valid cell's change. */
    bool (*keep_pressure)(const tmk_scheme *, const tmk_patch *, double *gains);

    /* How the flux through one face of a cell changes when its state does. A scheme of one stage
     * that has prolong() needs it. */
    void (*flux_change)(const tmk_scheme *, int dir, int side, const double *from, const double *to,
                        double *change);

    /* Of the variables alone. Conservative, and admissible if the coarse cells are. The scratch
     * holds `dim` arrays as large as `coarse`, and slack for each component. */
    void (*prolong)(const tmk_system *, const tmk_interpolation *, double *work);
};

/* A scheme and its system as one case has them. The tables point into the structure. */
struct tmk_fitting {
    tmk_scheme scheme;
    tmk_system system;
    tmk_variable conserved[TMK_MAX_COMPONENTS], primitive[TMK_MAX_COMPONENTS];
    char names[TMK_MAX_COMPONENTS][3][40]; /* room for each variable's */
};

/* For a key's `applies`, which is given a tmk_scheme. */
static inline bool tmk_scheme_is_for_gas(const void *scheme) {
    return ((const tmk_scheme *)scheme)->system->energy > 0;
}

#endif
