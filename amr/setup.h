/* Everything that defines a run. It does not change once the run has started. */
#ifndef TMK_AMR_SETUP_H
#define TMK_AMR_SETUP_H

#include "amr/mesh/gridding.h"
#include "schemes/scheme.h"

#include <assert.h>

/* A mixed side asks its formula, at each point and time, for any other kind but periodic. */
typedef enum {
    TMK_PERIODIC,
    TMK_WALL,
    TMK_OUTFLOW,
    TMK_INFLOW,
    TMK_NO_SLIP,
    TMK_CHARACTERISTIC,
    TMK_CUSTOM,
    TMK_MIXED
} tmk_boundary;

/* On the computational grid. */
typedef struct {
    double x[3], t;
    int level;
} tmk_point;

/* What a case gives as functions of place and time. */
typedef enum {
    TMK_FORMULA_INITIAL, /* the primitive variables */
    TMK_FORMULA_INFLOW,
    TMK_FORMULA_CUSTOM, /* the same, from the program's boundary function */
    TMK_FORMULA_WHERE,  /* one value, which is not zero where true */
    TMK_FORMULA_ONLY_WHERE,
    TMK_FORMULA_SOURCE,  /* the rate of each conserved variable */
    TMK_FORMULA_MAPPING, /* the physical x and y */
    TMK_FORMULA_CAPACITIES,
    TMK_FORMULA_FLOW, /* the velocity */
    TMK_FORMULA_STREAM,
    TMK_FORMULA_WALL, /* three velocities and a temperature */
    TMK_FORMULA_BODY, /* negative inside */
    TMK_FORMULA_STATISTICS,
    TMK_FORMULA_SIDE, /* plus 2 * direction + side: a tmk_boundary */
    TMK_FORMULA_COUNT = TMK_FORMULA_SIDE + 6
} tmk_formula;

typedef struct {
    bool given[TMK_FORMULA_COUNT], uniform[TMK_FORMULA_COUNT];
    void *context;
    /* Workers call this at the same time, each with its own index. */
    void (*evaluate)(void *context, int worker, tmk_formula formula, const tmk_point *point,
                     double *values);
    /* For sources and statistics. The state is the conserved variables, then the primitive ones. */
    void (*of_state)(void *context, int worker, tmk_formula formula, const tmk_point *point,
                     const double *state, double *values);
    /* Changes the primitive variables of a ghost cell on a custom side. */
    void (*boundary)(void *context, int worker, const tmk_point *point, int dir, int side,
                     double *w);
} tmk_formulas;

typedef enum { TMK_GODUNOV, TMK_STRANG } tmk_splitting;

typedef enum { TMK_GRADIENT, TMK_JUMP } tmk_criterion_kind;

typedef struct {
    tmk_criterion_kind kind;
    bool primitive;
    int component;
    double threshold;
} tmk_criterion;

typedef struct {
    double end;    /* INFINITY for none */
    int max_steps; /* negative for none */
    double cfl, initial_cfl;
    double fixed_dt, frame_interval, wall_limit; /* zero for none */
} tmk_timing;

typedef struct {
    const tmk_scheme *scheme;
    tmk_options options;
    int dim;
    double lo[3], hi[3];
    tmk_boundary boundary[3][2];
    unsigned kinds;  /* a bit for each kind of side that the case may give */
    int sticky_body; /* its surface is a no-slip wall */
    tmk_formulas formulas;
    int samples, medium_samples, splitting;
    bool moving_medium; /* the flow depends on time */
    tmk_timing time;

    tmk_gridding gridding;
    int regrid_interval[TMK_MAX_LEVELS];
    bool subcycle, reflux;
    TMK_LIST(tmk_criterion) criteria;

    double richardson, multiresolution; /* tolerances, or zero */

    bool fuse, barriers;
    int bundle_cells;
    double memory; /* the gigabytes that the mesh may take, over all ranks */
} tmk_setup;

static inline int tmk_components(const tmk_setup *setup) {
    return setup->scheme->system->components;
}

static inline int tmk_variables(const tmk_setup *setup) {
    return setup->scheme->system->variables;
}

/* None unless the scheme takes them. */
static inline tmk_coefficients tmk_coefficients_of(const tmk_setup *setup) {
    return setup->scheme->takes_coefficients
               ? setup->scheme->system->coefficients(&setup->options.physics)
               : (tmk_coefficients){0};
}

/* Two criteria work on pairs of cells, which may overhang a patch. Richardson's takes two steps on
 * them, and multiresolution looks at the next pair. */
static inline int tmk_tagging_ghost(const tmk_setup *setup) {
    return setup->richardson > 0
               ? 2 * setup->scheme->ghost + 1
               : TMK_MAX(setup->scheme->ghost, setup->multiresolution > 0 ? 3 : 0);
}

/* One in unused directions. */
static inline double tmk_spacing(const tmk_setup *setup, int level, int dir) {
    return (setup->hi[dir] - setup->lo[dir]) / setup->gridding.domain[level].n[dir];
}

static inline tmk_point tmk_cell_centre(const tmk_setup *setup, int level, const int cell[3],
                                        double t) {
    assert(setup->dim <= 3);
    tmk_point point = {.t = t, .level = level};
    for (int d = 0; d < setup->dim; d++)
        point.x[d] = setup->lo[d] + (cell[d] + 0.5) * tmk_spacing(setup, level, d);
    return point;
}

/* The index along `dir` of the domain's cell that is nearest a coordinate. */
static inline int tmk_cell_at(const tmk_setup *setup, int level, int dir, double x) {
    const double place = (x - setup->lo[dir]) / tmk_spacing(setup, level, dir);
    return (int)TMK_MAX(TMK_MIN(place, setup->gridding.domain[level].n[dir] - 1), 0);
}

static inline bool tmk_may_be(const tmk_setup *setup, double kind) {
    return kind >= 0 && kind < TMK_MIXED && kind == (int)kind && setup->kinds >> (int)kind & 1;
}

static inline void tmk_evaluate(const tmk_setup *setup, int worker, tmk_formula formula,
                                const tmk_point *point, double *values) {
    setup->formulas.evaluate(setup->formulas.context, worker, formula, point, values);
}

#endif
