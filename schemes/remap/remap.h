/* The staggered Lagrange plus remap method of Pember and Anderson (2001), on one level in 1D and
 * 2D. REMAP_SCHEME initialises its tmk_scheme. Reading order: grid.h, lagrange.h, transport.h. */
#ifndef TMK_SCHEMES_REMAP_REMAP_H
#define TMK_SCHEMES_REMAP_REMAP_H

#include "schemes/remap/lagrange.h"
#include "schemes/remap/transport.h"

#include "physics/system_kernels.h"

/* Step 7 of the paper's remap, equation (11), makes the internal energy what the nodes' motion
 * leaves of the total. In cold gas ahead of a strong shock that can be negative, so two remedies
 * follow. For them, this first takes away only the energy of each cell's mean motion. */
static void remap_restore_energy(const remap_job *job) {
    REMAP_EACH (i, job) {
        tmk_vec mean = v_set(0);
        TMK_UNROLLED (d, TMK_DIM)
            mean += 0.5 * remap_mean(job, REMAP_VELOCITY + d, i) *
                    remap_mean(job, REMAP_VELOCITY + d, i);
        remap_put(job, REMAP_ENERGY, i,
                  remap_get(job, REMAP_ENERGY, i) + (remap_get(job, REMAP_KINETIC, i) - mean));
        remap_put(job, REMAP_KINETIC, i, mean);
    }
}

TMK_INLINE tmk_vec remap_energy_transfer(tmk_vec borrower, tmk_vec lender) {
    return v_max(v_min(-2 * borrower, 1.0 / (2 * TMK_DIM + 1) * lender), v_set(0));
}

/* A cell left with less than none takes twice what it lacks from each neighbour that can spare it.
 * This returns a cell's gain. */
TMK_INLINE tmk_vec remap_borrow_energy(const remap_job *job, ptrdiff_t i) {
    const tmk_vec own = remap_get(job, REMAP_MASS, i) * remap_get(job, REMAP_ENERGY, i);
    tmk_vec gain = v_set(0);
    TMK_UNROLLED (side, 2 * TMK_DIM) {
        const ptrdiff_t next = side % 2 ? i + job->step[side / 2] : i - job->step[side / 2];
        const tmk_vec other = remap_get(job, REMAP_MASS, next) * remap_get(job, REMAP_ENERGY, next);
        gain += remap_energy_transfer(own, other) - remap_energy_transfer(other, own);
    }
    return gain;
}

/* Corners that would take more than is left are drawn toward their mean, until they take half. That
 * changes neither the cell's momentum nor its energy. */
TMK_INLINE tmk_state remap_limit_corners(tmk_state u) {
    const tmk_mask physical = sys_admissible(u);
    if (TMK_LIKELY(v_all(physical)))
        return u;
    tmk_state mean = u;
    TMK_UNROLLED (mode, STAGGERED_MODES)
        mean.q[SYS_ENERGY + 1 + mode] = v_set(0);
    const tmk_state spread = state_sub(u, mean);
    const tmk_vec left = u.q[SYS_DENSITY] * u.q[SYS_ENERGY] - staggered_kinetic(mean),
                  factor = v_min(v_sqrt(v_max(0.5 * left / staggered_kinetic(spread), v_set(0))),
                                 v_set(1));
    return state_select(physical, u, state_add(mean, state_scale(factor, spread)));
}

static void remap_step(const remap_job *given) {
    lagrange_step(given);
    remap_transport(given);
    remap_restore_energy(given);
    const remap_job job = *given;
    const tmk_tile *t = &job.tile;
    for (int y = t->lo[1]; y < t->lo[1] + t->n[1]; y++)
        TMK_EACH_VECTOR (x, 0, t->n[0]) {
            const ptrdiff_t i = tile_index(t, t->lo[0], y, 0) + x;
            tmk_state u = remap_state(&job, i);
            u.q[SYS_ENERGY] += remap_borrow_energy(&job, i);
            state_store_some(job.patch->next + patch_index(job.patch, t->lo[0], y, 0) + x,
                             state_offsets(t->patch_cells),
                             state_add(remap_limit_corners(u), (tmk_state){0}),
                             t->n[0]); /* no -0 */
        }
}

static void remap_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    remap_each_tile(scheme, patch, work, remap_step);
}

static const char *const remap_solvers[] = {"none", NULL};

#define REMAP_SCHEME                                                                               \
    {                                                                                              \
        .name = "remap", .keys = &tmk_remap_keys, .system = &system_table,                         \
        .solvers = remap_solvers,                                                                  \
        .confined = "its staggered grid has no rule for level boundaries, and its forces are "     \
                    "those of 1D and 2D",                                                          \
        .ghost = REMAP_GHOST, .safe_cfl = LAGRANGE_CFL, .cfl_limit = 1, .stages = 1,               \
        .work_size = remap_work_size, .advance = remap_advance, GRAVITY                            \
    }

#endif
