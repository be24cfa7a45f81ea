/* The Euler equations of a polytropic gas whose velocity lives on the nodes, in 1D and 2D.
 *
 * Each cell holds the velocities of all its corners: their mean, as its momentum, and hidden modes.
 * Along x a corner has the mean plus or minus the first mode; in 2D the next two add the change
 * along y and the twist. A wall then mirrors a cell as it does any other. With a node's mass a
 * quarter of each cell around it, the cells' momenta and energies add up to the nodes'.
 *
 * With SYS_LAGRANGIAN the cells move with the gas; see tmk_system. */
#ifndef TMK_PHYSICS_STAGGERED_STAGGERED_H
#define TMK_PHYSICS_STAGGERED_STAGGERED_H

#include "base/simd.h"
#include "physics/fluid/options.h"

#ifndef SYS_LAGRANGIAN
#define SYS_LAGRANGIAN 0
#endif

#define SYS_NAME "euler"
#define SYS_KEYS (&tmk_euler_keys)
#define SYS_HIDDEN (STAGGERED_MODES + SYS_LAGRANGIAN)

enum {
    SYS_DENSITY = 0,
    SYS_VELOCITY = 1,
    SYS_PRESSURE = TMK_DIM + 1,
    SYS_ENERGY = SYS_PRESSURE,
    STAGGERED_CORNERS = 1 << TMK_DIM,
    STAGGERED_MODES = TMK_DIM * (STAGGERED_CORNERS - 1),
    SYS_COMPONENTS = TMK_DIM + 2 + SYS_HIDDEN,
    SYS_VECTORS = 1,
    SYS_VECTOR_SIZE = TMK_DIM,
    SYS_CAPACITIES = SYS_LAGRANGIAN,
    SYS_FACE_VALUES = 0
};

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

#if TMK_DIM == 1
#define STAGGERED_VECTOR(word)                                                                     \
    { .name = word "_x", .kind = TMK_VECTOR_X }
#else
#define STAGGERED_VECTOR(word)                                                                     \
    {.name = word "_x", .kind = TMK_VECTOR_X}, {                                                   \
        .name = word "_y", .kind = TMK_VECTOR_Y                                                    \
    }
#endif

#if TMK_DIM == 2
#define STAGGERED_HIDDEN                                                                           \
    {"u_x"}, {"u_y", .odd = 3}, {"u_xy", .odd = 2}, {"v_x", .odd = 3}, {"v_y"}, {                  \
        "v_xy", .odd = 1                                                                           \
    }
#elif SYS_LAGRANGIAN
#define STAGGERED_HIDDEN                                                                           \
    {"u_x"}, {                                                                                     \
        "displacement", .odd = 1                                                                   \
    }
#else
#define STAGGERED_HIDDEN                                                                           \
    { "u_x" }
#endif

static const tmk_capacity sys_capacities[] = {{0}};

static const tmk_variable sys_conserved_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE, .total = "mass"},
    STAGGERED_VECTOR("momentum"),
    {.name = "energy", .kind = TMK_POSITIVE},
    STAGGERED_HIDDEN};

static const tmk_variable sys_primitive_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE},
    STAGGERED_VECTOR("velocity"),
    {.name = "pressure", .kind = TMK_POSITIVE, .plotted = true},
    STAGGERED_HIDDEN};

typedef struct {
    double gamma;
} sys_constants;

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    (void)signal_speed;
    const double gamma = ((const tmk_gas_options *)system->options)->gamma[0];
    return (sys_constants){gamma};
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
    w.q[SYS_PRESSURE] = (k.gamma - 1) * (u.q[SYS_ENERGY] - u.q[SYS_DENSITY] * staggered_kinetic(w));
    return w;
}

TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w) {
    tmk_state u = staggered_scale_modes(w.q[SYS_DENSITY], w);
    u.q[SYS_ENERGY] = w.q[SYS_PRESSURE] / (k.gamma - 1) + w.q[SYS_DENSITY] * staggered_kinetic(w);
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
    const tmk_vec sound = v_sqrt(k.gamma * w.q[SYS_PRESSURE] / w.q[SYS_DENSITY]);
    tmk_vec fastest2 = v_set(0);
    TMK_UNROLLED (d, TMK_DIM) {
        tmk_vec bound = v_set(0);
        TMK_UNROLLED (mode, STAGGERED_CORNERS)
            bound += v_abs(w.q[staggered_mode(d, mode)]);
        fastest2 += bound * bound;
    }
    TMK_UNROLLED (d, TMK_DIM)
        speed[d] = SYS_LAGRANGIAN
                       ? (sound + (k.gamma + 1) * v_max(-2 * w.q[staggered_mode(0, 1)], v_set(0))) /
                             m->q[0]
                       : v_max(v_sqrt(fastest2), sound);
}

/* With the last cell's own pressure beyond it, a node on an open side would feel no force, and
 * would reflect much of a wave. So the pressure there continues a wave that leaves, and all
 * nodes beyond move as those on the side do. */
static inline void staggered_outflow(const tmk_system *system, int dir, int side, double *u,
                                     ptrdiff_t stride) {
    const double gamma = sys_prepare(system, 0).gamma, rho = u[SYS_DENSITY],
                 heat = u[SYS_ENERGY * stride] -
                        staggered_kinetic(state_load_some(u, state_offsets(stride), 1))[0] / rho,
                 sound = sqrt(gamma * (gamma - 1) * fmax(heat, 0) / rho);
    u[SYS_ENERGY * stride] +=
        fmax(2 * sound * u[staggered_mode(dir, 1 << dir) * stride] / (gamma - 1), -0.9 * heat);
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
