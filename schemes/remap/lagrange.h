/* The Lagrange step of Pember and Anderson (2001): the forces of HEMP, a predictor and a corrector,
 * and Christensen's monotonic viscosity, taken along each direction of the grid and summed. */
#ifndef TMK_SCHEMES_REMAP_LAGRANGE_H
#define TMK_SCHEMES_REMAP_LAGRANGE_H

#include "schemes/remap/grid.h"

/* With the linear viscosity, the shortest waves grow at Courant numbers above about 0.78. */
#define LAGRANGE_CFL 0.7

/* A cell's pressure with its viscosity, and its force on corners 3 and 2, by direction. Corners 0
 * and 1 feel the opposite. After the corrector these are the means of both ends of the step. */
enum { LAGRANGE_STRESS = REMAP_SCRATCH, LAGRANGE_FORCE_3, LAGRANGE_FORCE_2 = LAGRANGE_FORCE_3 + 2 };

/* From corner 0 to 3, and from 1 to 2. */
typedef struct {
    tmk_vec rising[2], falling[2];
} lagrange_diagonals;

TMK_INLINE lagrange_diagonals lagrange_shape(const remap_job *job, ptrdiff_t i, bool moved) {
    const tmk_vec width = SYS_LAGRANGIAN ? remap_get(job, REMAP_WIDTH, i) : v_set(1);
    lagrange_diagonals s = {{width, v_set(1)}, {-width, v_set(1)}};
    TMK_UNROLLED (d, TMK_DIM)
        if (moved) {
            s.rising[d] += remap_get(job, REMAP_SHIFT + d, i + remap_corner(job, 3)) -
                           remap_get(job, REMAP_SHIFT + d, i);
            s.falling[d] += remap_get(job, REMAP_SHIFT + d, i + remap_corner(job, 2)) -
                            remap_get(job, REMAP_SHIFT + d, i + 1);
        }
    return s;
}

/* The difference in normal velocity between a cell's two faces along `dir`. */
TMK_INLINE tmk_vec lagrange_du(const remap_job *job, int velocity, int dir, ptrdiff_t i) {
    const ptrdiff_t along = job->step[dir], across = job->step[1 - dir];
    return 0.5 * ((remap_get(job, velocity + dir, i + along) - remap_get(job, velocity + dir, i)) +
                  (remap_get(job, velocity + dir, i + along + across) -
                   remap_get(job, velocity + dir, i + across)));
}

/* Equation (5), over the density, with c_Q = (gamma + 1) / 4 and c_L = 1/2. A cell that grows has
 * none. */
TMK_INLINE tmk_vec lagrange_viscosity(const remap_job *job, int velocity, ptrdiff_t i,
                                      tmk_vec sound) {
    tmk_vec q = v_set(0), divergence = v_set(0);
    TMK_UNROLLED (d, TMK_DIM) {
        const tmk_vec du = lagrange_du(job, velocity, d, i), abs_du = v_max(-du, v_set(0)),
                      low = -lagrange_du(job, velocity, d, i - job->step[d]),
                      high = -lagrange_du(job, velocity, d, i + job->step[d]);
        /* The limiter phi, times |du|. */
        const tmk_vec phi_du =
            job->options->viscosity == TMK_STANDARD_VISCOSITY
                ? v_set(0)
                : v_max(v_min(v_min(abs_du, 0.5 * (low + high)), 2 * v_min(low, high)), v_set(0));
        q += (abs_du - phi_du) *
             (0.25 * (job->constants.eos.gamma + 1) * (abs_du + phi_du) + 0.5 * sound);
        divergence += du * (job->patch->dx[0] / job->patch->dx[d]);
    }
    return v_select(v_positive(divergence), v_set(0), q);
}

/* Each cell's part of the integral in equation (6). */
TMK_INLINE void lagrange_find_forces(const remap_job *job, bool corrector) {
    const tmk_eos eos = job->constants.eos;
    REMAP_EACH (i, job) {
        const tmk_vec e = v_max(remap_get(job, corrector ? REMAP_ENERGY : REMAP_START_ENERGY, i),
                                v_set(0)),
                      rho = remap_get(job, REMAP_MASS, i) /
                            remap_get(job, corrector ? REMAP_VOLUME : REMAP_WIDTH, i);
        const tmk_vec stress =
            rho * (eos_pressure(eos, e) +
                   lagrange_viscosity(job, corrector ? REMAP_VELOCITY : REMAP_START, i,
                                      v_sqrt(eos_sound2(eos, e))));
        const lagrange_diagonals s = lagrange_shape(job, i, corrector);
        const tmk_vec found[5] = {stress, 0.5 * stress * s.falling[1], -0.5 * stress * s.falling[0],
                                  -0.5 * stress * s.rising[1], 0.5 * stress * s.rising[0]};
        TMK_UNROLLED (k, 5)
            remap_put(job, LAGRANGE_STRESS + k, i,
                      corrector ? 0.5 * (remap_get(job, LAGRANGE_STRESS + k, i) + found[k])
                                : found[k]);
    }
}

/* A node bears half the weight of the gas between the cells of each face that ends at it. */
TMK_INLINE tmk_vec lagrange_node_weight(const remap_job *job, int dir, ptrdiff_t i) {
    tmk_vec weight[2];
    TMK_UNROLLED (k, 2) {
        const ptrdiff_t above = i - k * job->step[1 - dir];
        weight[k] =
            remap_weight(job, dir, 1, above - job->step[dir]) - remap_weight(job, dir, 0, above);
    }
    return 0.5 * (weight[0] + weight[1]);
}

/* Steps 2 to 6. Nodes move at the mean of their velocities even in the predictor, which in 1D keeps
 * energy. */
static void lagrange_move(const remap_job *given) {
    const remap_job job = *given;
    const double nu[2] = {job.patch->dt / job.patch->dx[0], job.patch->dt / job.patch->dx[1]};
    REMAP_EACH (i, &job) {
        const tmk_vec per_mass = 1 / remap_get(&job, REMAP_NODE_MASS, i);
        TMK_UNROLLED (d, TMK_DIM) {
            tmk_vec force = (remap_get(&job, LAGRANGE_FORCE_3 + d, i - remap_corner(&job, 3)) -
                             remap_get(&job, LAGRANGE_FORCE_3 + d, i)) +
                            (remap_get(&job, LAGRANGE_FORCE_2 + d, i - remap_corner(&job, 2)) -
                             remap_get(&job, LAGRANGE_FORCE_2 + d, i - 1));
            if (gravity_acts_along(job.patch, d))
                force -= lagrange_node_weight(&job, d, i);
            const tmk_vec before = remap_get(&job, REMAP_START + d, i),
                          after = before + nu[d] * force * per_mass;
            remap_put(&job, REMAP_VELOCITY + d, i, after);
            remap_put(&job, REMAP_SHIFT + d, i, 0.5 * nu[d] * (before + after));
        }
    }
    REMAP_EACH (i, &job) {
        const lagrange_diagonals s = lagrange_shape(&job, i, true);
        const tmk_vec volume = 0.5 * (s.rising[0] * s.falling[1] - s.rising[1] * s.falling[0]),
                      dv = volume - remap_get(&job, REMAP_WIDTH, i);
        remap_put(&job, REMAP_VOLUME, i, volume);
        remap_put(&job, REMAP_ENERGY, i,
                  remap_get(&job, REMAP_START_ENERGY, i) -
                      remap_get(&job, LAGRANGE_STRESS, i) * dv / remap_get(&job, REMAP_MASS, i));
    }
}

static void lagrange_step(const remap_job *given) {
    const remap_job job = *given;
    remap_join_nodes(given);
    lagrange_find_forces(&job, false);
    lagrange_move(given);
    lagrange_find_forces(&job, true);
    lagrange_move(given);
    remap_find_kinetic_energy(given);
}

#endif
