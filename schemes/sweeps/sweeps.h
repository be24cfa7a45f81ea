/* Dimensional splitting, for the methods split and muscl, which differ in their predictors alone.
 * Sweeps run x, y, z on one step and z, y, x on the next, for second order (Strang 1968).
 *
 * A sweep also updates the ghost cells that later sweeps read. So one ghost fill serves a step,
 * neighbours find the same fluxes, and level boundaries are corrected as for any other method.
 *
 * Reading order: slab.h, sweep.h, and then this. */
#ifndef TMK_SCHEMES_SWEEPS_SWEEPS_H
#define TMK_SCHEMES_SWEEPS_SWEEPS_H

#include "physics/system_kernels.h"
#include "schemes/low_beta.h"
#include "schemes/prolong.h"
#include "schemes/shock_fix.h"
#include "schemes/sweeps/sweep.h"

/* An array over a patch and its ghost cells in the first `dim` directions. */
static tmk_view split_padded(const double *at, const int n[3], int dim) {
    ptrdiff_t step[4] = {1}, first = 0;
    for (int d = 0; d < 3; d++) {
        step[d + 1] = step[d] * (d < dim ? n[d] + 2 * SPLIT_GHOST : 1);
        first += d < dim ? SPLIT_GHOST * step[d] : 0;
    }
    return (tmk_view){(double *)at + first, step[1], dim == 3 ? step[2] : 0, step[3]};
}

static size_t split_array_size(const int n[3], int dim) {
    size_t size = SYS_COMPONENTS;
    for (int d = 0; d < dim; d++)
        size *= (size_t)(n[d] + 2L * SPLIT_GHOST);
    return dim <= TMK_DIM ? size + TMK_SLACK : 0;
}

/* A slab, a plane between the sweeps along x and y, and a patch between those and the third. */
static size_t split_work_size(const int n[3]) {
    return SPLIT_SLAB_WORK + split_array_size(n, 2) + split_array_size(n, 3);
}

static void split_plan(const tmk_patch *patch, double *work, split_sweep sweeps[TMK_DIM]) {
    const int *n = patch->n;
    const tmk_view start = split_padded(patch->padded, n, TMK_DIM),
                   next = {patch->next, n[0], (ptrdiff_t)n[0] * n[1],
                           (ptrdiff_t)n[0] * n[1] * n[2]};
    for (int k = 0; k < TMK_DIM; k++) {
        split_sweep *s = &sweeps[k];
        *s = (split_sweep){.dir = patch->odd ? TMK_DIM - 1 - k : k,
                           .from = k > 0 ? s[-1].to : start,
                           .start = start,
                           .last = k == TMK_DIM - 1};
        const bool whole = s->dir == (patch->odd ? 2 : 1);
        s->to = s->last
                    ? next
                    : split_padded(work + (whole ? split_array_size(n, 2) : 0), n, whole ? 3 : 2);
        for (int d = 0; d < 3; d++) {
            const bool later = d < TMK_DIM && (patch->odd ? d < s->dir : d > s->dir);
            s->lo[d] = later ? -SPLIT_GHOST : 0;
            s->hi[d] = n[d] - s->lo[d];
        }
    }
}

/* The sweeps along x and y go together, a plane at a time, while it is in cache. */
static void split_step(split_slab slab) {
    enum { LAST = TMK_DIM - 1 };
    split_sweep sweeps[TMK_DIM];
    split_plan(slab.patch, slab.work + SPLIT_SLAB_WORK, sweeps);
    const int first = sweeps[0].dir == 2;
    if (first)
        split_run_sweep(slab, &sweeps[0]);
    for (int z = sweeps[first ? LAST : 0].lo[2]; z < sweeps[first ? LAST : 0].hi[2]; z++)
        for (int k = first; k < TMK_DIM && sweeps[k].dir < 2; k++) {
            split_sweep plane = sweeps[k];
            plane.lo[2] = z;
            plane.hi[2] = z + 1;
            split_run_sweep(slab, &plane);
        }
    if (sweeps[LAST].dir == 2)
        split_run_sweep(slab, &sweeps[LAST]);
}

/* What both methods have in their tmk_scheme. */
#define SPLIT_FAMILY                                                                               \
    .system = &system_table, .solvers = sys_solver_names, .ghost = SPLIT_GHOST,                    \
    .solver_cfl = sys_solver_cfl, .safe_cfl = SYS_SPLIT_CFL, .cfl_limit = 1,                       \
    .takes_bodies = SYS_VECTORS > 0, .stages = 1, .flux_change = flux_change,                      \
    .work_size = split_work_size, .prolong = prolong_linear, GRAVITY, LOW_BETA, SHOCK_FIX

#endif
