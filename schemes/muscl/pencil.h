/* One MUSCL-Hancock sweep with the HLL flux, along a line of cells of a program's own equations.
 * The program's functions take one state at a time, so a state's variables lie together. */
#ifndef TMK_SCHEMES_MUSCL_PENCIL_H
#define TMK_SCHEMES_MUSCL_PENCIL_H

#include "physics/custom/custom.h"
#include "schemes/limiter.h"
#include "schemes/muscl/options.h"
#include "schemes/scheme.h"

#include <string.h>

enum { CUSTOM_GHOST = 2 };

typedef struct {
    double u[TMK_MAX_COMPONENTS];
    double edge[2][TMK_MAX_COMPONENTS]; /* on the low and the high face, half a step on */
    double flux[TMK_MAX_COMPONENTS];    /* through the low face */
} custom_cell;

typedef struct {
    const tmk_scheme *scheme;
    int dir, count;
    double nu;
    custom_cell *cells; /* with ghost cells on both sides */
} custom_pencil;

static void custom_flux(const custom_pencil *p, const double *u, double *flux) {
    const tmk_program *program = p->scheme->system->program;
    program->equations->flux(program->context, p->dir, u, flux);
}

static bool custom_edges_are_physical(const custom_pencil *p, const custom_cell *cell) {
    return tmk_custom_is_physical(p->scheme->system, cell->edge[0]) &&
           tmk_custom_is_physical(p->scheme->system, cell->edge[1]);
}

/* False if it leaves an edge unphysical. */
static bool custom_extrapolate(const custom_pencil *p, custom_cell *cell) {
    const tmk_muscl_options *o = p->scheme->options;
    for (int c = 0; c < p->count; c += TMK_LANES) {
        const tmk_vec u = v_load(cell->u + c);
        const tmk_profile profile =
            limiter_profile(o->limiter, o->omega, v_load(cell[-1].u + c), u, v_load(cell[1].u + c));
        v_store(cell->edge[0] + c, profile.low);
        v_store(cell->edge[1] + c, profile.high);
    }
    if (!custom_edges_are_physical(p, cell))
        return false;
    double low[TMK_MAX_COMPONENTS] = {0}, high[TMK_MAX_COMPONENTS] = {0};
    custom_flux(p, cell->edge[0], low);
    custom_flux(p, cell->edge[1], high);
    for (int side = 0; side < 2; side++)
        for (int c = 0; c < p->count; c++)
            cell->edge[side][c] += 0.5 * p->nu * (low[c] - high[c]);
    return custom_edges_are_physical(p, cell);
}

static void custom_hll(const custom_pencil *p, const double *left, const double *right,
                       double *flux) {
    const tmk_program *program = p->scheme->system->program;
    double fluxes[2][TMK_MAX_COMPONENTS] = {0}, low = 0, high = 0;
    for (int side = 0; side < 2; side++) {
        double slowest = 0, fastest = 0;
        custom_flux(p, side ? right : left, fluxes[side]);
        program->equations->speeds(program->context, p->dir, side ? right : left, &slowest,
                                   &fastest);
        low = slowest < low ? slowest : low;
        high = fastest > high ? fastest : high;
    }
    for (int c = 0; c < p->count; c++)
        flux[c] =
            high > low
                ? ((high * fluxes[0][c] - low * fluxes[1][c]) + low * high * (right[c] - left[c])) /
                      (high - low)
                : 0.5 * (fluxes[0][c] + fluxes[1][c]);
}

/* Finds the fluxes on the faces of `n` cells, which must be physical. */
static void custom_solve(const custom_pencil *p, int n) {
    for (custom_cell *cell = p->cells - 1; cell <= p->cells + n; cell++) {
        if (((const tmk_muscl_options *)p->scheme->options)->order == 1 ||
            !custom_extrapolate(p, cell))
            for (int side = 0; side < 2; side++)
                memcpy(cell->edge[side], cell->u, sizeof cell->u);
        if (cell >= p->cells)
            custom_hll(p, cell[-1].edge[1], cell->edge[0], cell->flux);
    }
}

#endif
