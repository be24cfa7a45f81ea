/* The one table through which the engine reaches a method and its equations.
 *
 * Arrays hold one component after another, each with x varying fastest. Unused directions have
 * one cell and no ghosts. Every array passed here is followed by TMK_SLACK readable doubles. */
#ifndef TMK_SCHEMES_SCHEME_H
#define TMK_SCHEMES_SCHEME_H

#include "physics/system.h"

enum { TMK_SLACK = 16, TMK_MAX_STAGES = 4 };

typedef enum { TMK_PPM, TMK_PLM } tmk_reconstruction;
typedef enum { TMK_LIMIT_CHARACTERISTIC, TMK_LIMIT_PRIMITIVE, TMK_LIMIT_NONE } tmk_limiting;

typedef enum {
    TMK_MC,
    TMK_MINMOD,
    TMK_SUPERBEE,
    TMK_VAN_LEER,
    TMK_VAN_ALBADA,
    TMK_NO_LIMITER
} tmk_limiter;

typedef enum { TMK_HYBRID, TMK_WENO_ALONE, TMK_TCD_ALONE } tmk_convection;
typedef enum { TMK_SEPARATE_ENERGIES, TMK_TOTAL_ENERGY } tmk_energy_remap;
typedef enum { TMK_MONOTONIC_VISCOSITY, TMK_STANDARD_VISCOSITY } tmk_viscosity_form;
typedef enum { TMK_UNSPLIT_REMAP, TMK_SPLIT_REMAP } tmk_remap_form;

/* The [physics] and [scheme] sections of a case. */
typedef struct {
    tmk_physics physics;
    int reconstruction, slopes, limiting, limiter, order;
    int riemann; /* an index into the scheme's solvers */
    bool flattening;
    double artificial_viscosity, omega;
    int convection, energy, viscosity, remap;
    double sensor;
} tmk_options;

/* A window onto an array, which points at its first cell. */
typedef struct {
    double *at;
    ptrdiff_t row, plane, component;
} tmk_view;

/* Faces on which the engine wants the time integral of the flux, to correct a level boundary.
 * Face i is the low face of cell i, counted from the patch's first valid cell. */
typedef struct {
    int dir, lo[3], n[3];
    bool coarse_below; /* which side of the faces the coarse level is on */
    bool add;          /* add to the data instead of replacing it */
    double *data;
} tmk_flux_register;

/* One stage of one step on one patch. */
typedef struct {
    int n[3], stage;
    bool odd; /* every other step of a level is */
    double dt, dx[3];
    int margin[3][2]; /* cells from each side to one of the domain's that may be open, or INT_MAX */
    const double *padded; /* the stage's input with ghost cells, then coefficients or anchors */
    const double *base;   /* valid cells at the start of the step */
    double *next;         /* valid cells after the stage */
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
    const tmk_physics *physics;
} tmk_prolongation;

typedef struct tmk_fitting tmk_fitting;

typedef struct {
    const char *name;
    const tmk_system *system;
    /* If given, changes a copy of this table and its system's to suit a case. */
    void (*fit)(const tmk_options *, tmk_fitting *);
    /* Why it has no prolong(), and is not built for every dimension, if so. */
    const char *confined;
    int orders[2]; /* the values of scheme.order, the default first */
    bool prefers_plm, takes_bodies;
    const char *const *solvers; /* NULL-terminated; the first is the default */
    int ghost;
    double safe_cfl, cfl_limit;
    const double *solver_cfl; /* if given and not zero, a lower safe_cfl for each solver */

    /* What follows the state in a padded patch. Anchors are whole states, in the ghost cells that
     * the coarser level fills: the parent's, as it was at the start of that level's step. */
    bool takes_coefficients, needs_coarse_state;

    /* The engine fills ghost cells before each stage, at these fractions of the step, and gives
     * each stage the result of the one before. */
    int stages;
    double stage_time[TMK_MAX_STAGES];
    /* With several stages, sources are not split off: each stage gains this part of a step's. */
    double stage_gain[TMK_MAX_STAGES];

    /* In doubles: scratch for any one call, and what predict() hands to correct(). */
    size_t (*work_size)(const int n[3]);
    size_t (*face_size)(const tmk_options *, const int n[3]);

    /* predict() reads `padded`. correct() writes `next` and the taps, and may not read `padded`.
     * advance() does both, with the same result, and stores no faces. A scheme that does not
     * divide this way leaves the first two NULL. */
    void (*predict)(const tmk_options *, const tmk_patch *, double *faces, double *work);
    void (*correct)(const tmk_options *, const tmk_patch *, const double *faces, double *work);
    void (*advance)(const tmk_options *, const tmk_patch *, double *work);

    /* How the flux through one face of a cell changes when its state does. */
    void (*flux_change)(const tmk_options *, int dir, int side, const double *from,
                        const double *to, double *change);

    /* Of the variables alone. Conservative, and admissible if the coarse cells are. The scratch
     * holds `dim` arrays as large as `coarse`, and slack for each component. */
    void (*prolong)(const tmk_prolongation *, double *work);
} tmk_scheme;

/* A scheme and its system as one case has them. The tables point into the structure. */
struct tmk_fitting {
    tmk_scheme scheme;
    tmk_system system;
    tmk_variable conserved[TMK_MAX_COMPONENTS], primitive[TMK_MAX_COMPONENTS];
    char names[TMK_MAX_COMPONENTS][3][40]; /* room for each variable's */
};

#endif
