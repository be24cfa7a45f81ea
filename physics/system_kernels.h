/* Builds the tmk_system table of the chosen system, from its pointwise functions. */
#ifndef TMK_PHYSICS_SYSTEM_KERNELS_H
#define TMK_PHYSICS_SYSTEM_KERNELS_H

#include "physics/chosen.h"
#include "physics/medium.h"

#include <float.h>

static void system_to_primitive(const tmk_system *system, const double *u, ptrdiff_t u_stride,
                                double *w, ptrdiff_t w_stride, ptrdiff_t count) {
    const sys_constants k = sys_prepare(system, 0);
    for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
        const tmk_state cell = state_load_some(u + i, state_offsets(u_stride), count - i);
        state_store_some(w + i, state_offsets(w_stride), sys_primitive(k, cell), count - i);
    }
}

static void system_to_conserved(const tmk_system *system, const double *w, ptrdiff_t w_stride,
                                double *u, ptrdiff_t u_stride, ptrdiff_t count) {
    const sys_constants k = sys_prepare(system, 0);
    for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
        const tmk_state cell = state_load_some(w + i, state_offsets(w_stride), count - i);
        state_store_some(u + i, state_offsets(u_stride), sys_conserved(k, cell), count - i);
    }
}

static tmk_speeds system_max_speeds(const tmk_system *system, const double dx[3], const double *u,
                                    ptrdiff_t stride, ptrdiff_t count) {
    const sys_constants k = sys_prepare(system, 0);
    (void)dx;
    tmk_mask admissible = v_true();
    tmk_vec fastest[TMK_DIM] = {0};
    for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
        const tmk_state cell = state_load_some(u + i, state_offsets(stride), count - i);
        admissible &= sys_admissible(cell);
        tmk_vec speed[TMK_DIM];
        const tmk_medium medium = medium_load(u + i, stride, count - i);
        sys_speeds(k, cell, &medium, speed);
        admissible &= v_ge(v_set(DBL_MAX), speed[0] + v_abs(cell.q[0]));
        TMK_UNROLLED (d, TMK_DIM)
            fastest[d] = v_max(speed[d], fastest[d]);
    }
    tmk_speeds speeds = {.admissible = v_all(admissible)};
    for (int d = 0; d < TMK_DIM; d++)
        speeds.speed[d] = v_largest(fastest[d]);

    return speeds;
}

static bool system_admissible(const tmk_system *system, const double *u, ptrdiff_t stride) {
    (void)system;
    tmk_state cell;
    for (int c = 0; c < SYS_COMPONENTS; c++) {
        if (!isfinite(u[c * stride]))
            return false;
        cell.q[c] = v_set(u[c * stride]);
    }
    return v_all(sys_admissible(cell));
}

static const tmk_system system_table = {
    .name = SYS_NAME,
    .keys = SYS_KEYS,
    .dim = TMK_DIM,
    .variables = SYS_COMPONENTS,
    .components = SYS_COMPONENTS + SYS_MEDIUM,
    .capacity_count = SYS_CAPACITIES,
    .face_values = SYS_FACE_VALUES,
    .capacities = sys_capacities,
    .conserved = sys_conserved_variables,
    .primitive = sys_primitive_variables,
    .inadmissible = SYS_INADMISSIBLE,
#ifdef SYS_GAS
    .energy = SYS_ENERGY,
#endif
    .to_primitive = system_to_primitive,
    .to_conserved = system_to_conserved,
    .max_speeds = system_max_speeds,
    .admissible = system_admissible,
#ifdef SYS_FIELD
    .field = SYS_FIELD,
    .strong_field = sys_strong_field,
#endif
#ifdef SYS_FLOOR
    .floor = SYS_FLOOR,
#endif
#ifdef SYS_CHARACTERISTIC
    .characteristic = SYS_CHARACTERISTIC,
#endif
#ifdef SYS_HIDDEN
    .hidden = SYS_HIDDEN,
    .lagrangian = SYS_LAGRANGIAN,
#endif
#ifdef SYS_OUTFLOW
    .outflow = SYS_OUTFLOW,
#endif
#ifdef SYS_DIAGNOSTIC
    .diagnostic_name = SYS_DIAGNOSTIC,
    .diagnostic = sys_diagnostic,
#endif
};

#endif
