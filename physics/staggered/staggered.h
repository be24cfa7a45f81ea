/* The Euler equations of a gas whose velocity lives on the nodes, in 1D and 2D.
 *
 * Each cell holds the velocities of all its corners: their mean, as its momentum, and hidden modes.
 * Along x a corner has the mean plus or minus the first mode; in 2D the next two add the change
 * along y and the hourglass mode. A wall then mirrors a cell as it does any other. With a node's
 * mass a quarter of each cell around it, the cells' momenta and energies add up to the nodes'.
 *
 * With SYS_LAGRANGIAN the cells move with the gas; see tmk_system. */
#ifndef TMK_PHYSICS_STAGGERED_STAGGERED_H
#define TMK_PHYSICS_STAGGERED_STAGGERED_H

#include "physics/staggered/variables.h"

#include "physics/gas.h"

/* The component that holds a mode of one direction's velocity. A mode's bits are the directions
 * along which it changes sign, so mode 0 is the mean. */
TMK_INLINE int staggered_mode(int dir, int mode) {
    return mode == 0 ? SYS_VELOCITY + dir : SYS_ENERGY + dir * (STAGGERED_CORNERS - 1) + mode;
}

/* A mode's sign at a corner, whose bits are the directions in which it is the high one. */
TMK_INLINE double staggered_sign(int mode, int corner) {
    return __builtin_parity((unsigned)(mode & ~corner)) ? -1 : 1;
}

/* Half the sum of the squares of all modes. */
TMK_INLINE tmk_vec staggered_kinetic(tmk_state s) {
    tmk_vec sum = v_set(0);
    TMK_UNROLLED (d, TMK_DIM)
        TMK_UNROLLED (mode, STAGGERED_CORNERS)
            sum += s.q[staggered_mode(d, mode)] * s.q[staggered_mode(d, mode)];
    return 0.5 * sum;
}

TMK_INLINE tmk_state staggered_scale_modes(tmk_vec factor, tmk_state s) {
    TMK_UNROLLED (d, TMK_DIM)
        TMK_UNROLLED (mode, STAGGERED_CORNERS)
            s.q[staggered_mode(d, mode)] *= factor;
    return s;
}

TMK_INLINE tmk_state sys_primitive(sys_constants k, tmk_state u) {
    tmk_state w = staggered_scale_modes(1 / u.q[SYS_DENSITY], u);
    w.q[SYS_PRESSURE] =
        eos_pressure(k.eos, u.q[SYS_ENERGY] - u.q[SYS_DENSITY] * staggered_kinetic(w));
    return w;
}

TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w) {
    tmk_state u = staggered_scale_modes(w.q[SYS_DENSITY], w);
    u.q[SYS_ENERGY] = w.q[SYS_PRESSURE] / k.eos.gm1 + w.q[SYS_DENSITY] * staggered_kinetic(w);
    return u;
}

/* The margin keeps the pressure positive however it is rounded. */
TMK_INLINE tmk_mask sys_admissible(tmk_state u) {
    return v_positive(u.q[SYS_DENSITY]) &
           v_gt(u.q[SYS_DENSITY] * u.q[SYS_ENERGY], (1 + 8e-15) * staggered_kinetic(u));
}

/* Sound must not cross a cell in the Lagrange step, nor a node in the remap. A cell that moves must
 * also not close. */
TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]) {
    const tmk_state w = sys_primitive(k, u);
    const tmk_vec sound = eos_sound_speed(k.eos, w.q[SYS_DENSITY], w.q[SYS_PRESSURE]);
    tmk_vec fastest2 = v_set(0);
    TMK_UNROLLED (d, TMK_DIM) {
        tmk_vec bound = v_set(0);
        TMK_UNROLLED (mode, STAGGERED_CORNERS)
            bound += v_abs(w.q[staggered_mode(d, mode)]);
        fastest2 += bound * bound;
    }
    TMK_UNROLLED (d, TMK_DIM)
        speed[d] =
            SYS_LAGRANGIAN
                ? (sound + (k.eos.gamma + 1) * v_max(-2 * w.q[staggered_mode(0, 1)], v_set(0))) /
                      m->q[0]
                : v_max(v_sqrt(fastest2), sound);
}

/* With the last cell's own pressure beyond it, a node on an open side would feel no force, and
 * would reflect much of a wave. So the pressure there continues a wave that leaves, and all
 * nodes beyond move as those on the side do. */
static inline void staggered_outflow(const tmk_system *system, int dir, int side, double *u,
                                     ptrdiff_t stride) {
    const tmk_eos eos = sys_prepare(system, 0).eos;
    const double rho = u[SYS_DENSITY],
                 rho_e = u[SYS_ENERGY * stride] -
                         staggered_kinetic(state_load_some(u, state_offsets(stride), 1))[0] / rho,
                 sound = sqrt(eos_sound2(eos, v_set(fmax(rho_e, 0)))[0] / rho);
    u[SYS_ENERGY * stride] +=
        fmax(2 * sound * u[staggered_mode(dir, 1 << dir) * stride] / eos.gm1, -0.9 * rho_e);
    for (int d = 0; d < TMK_DIM; d++)
        for (int mode = 0; mode < STAGGERED_CORNERS; mode++) {
            if (!(mode >> dir & 1))
                continue;
            double *across = u + staggered_mode(d, mode) * stride,
                   *along = u + staggered_mode(d, mode ^ 1 << dir) * stride;
            const double rise = side ? *across : -*across;
            u[SYS_ENERGY * stride] += rise * *along / rho;
            *along += rise;
            *across = 0;
        }
}
#define SYS_OUTFLOW staggered_outflow

static inline void staggered_floor(const tmk_system *system, const double *scale, double *u,
                                   ptrdiff_t stride) {
    for (int mode = 1; mode <= STAGGERED_MODES; mode++)
        u[(SYS_ENERGY + mode) * stride] = 0;
    sys_floor(system, scale, u, stride);
}
#undef SYS_FLOOR
#define SYS_FLOOR staggered_floor

#endif
