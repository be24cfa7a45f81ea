/* Properties of the fluxes and waves of whichever system is included before this. */
#ifndef TMK_TESTS_UNITS_FLUXES_H
#define TMK_TESTS_UNITS_FLUXES_H

#include "base/memory.h"
#include "physics/chosen.h"
#include "tests/units/units.h"

#ifndef SYSTEM_OPTIONS
#define SYSTEM_OPTIONS NULL
#endif

static const tmk_system tested = {.options = SYSTEM_OPTIONS};

static tmk_state random_primitives(dice *d) {
    tmk_state w;
    for (int c = 0; c < SYS_COMPONENTS; c++)
        w.q[c] = v_set(sys_primitive_variables[c].kind == TMK_POSITIVE ? pow(10, 2 * roll(d) - 1)
                                                                       : 6 * (roll(d) - 0.5));
    return w;
}

static tmk_state mirrored(tmk_state s) {
    for (int c = 0; c < SYS_COMPONENTS; c++)
        s.q[c] *=
            sys_primitive_variables[c].kind == TMK_VECTOR_X || sys_primitive_variables[c].odd & 1
                ? -1.0
                : 1.0;
    return s;
}

static tmk_state flux_between(int solver, tmk_state l, tmk_state r) {
    const sys_constants k = sys_prepare(&tested, 7);
    const sys_riemann_state left = sys_riemann_state_of(k, l), right = sys_riemann_state_of(k, r);
    const sys_riemann_flux answer = sys_riemann(k, solver, left, right);
    return state_select(answer.valid, answer.flux, sys_fallback_flux(k, left, right));
}

static bool agree(tmk_state a, tmk_state b, double tolerance) {
    for (int c = 0; c < SYS_COMPONENTS; c++)
        if (!(fabs(a.q[c][0] - b.q[c][0]) < tolerance * (1 + fabs(a.q[c][0]))))
            return false;
    return true;
}

START_TEST(fluxes_are_consistent_and_mirror_symmetric) {
    dice d = dice_from(_i);
    for (int trial = 0; trial < 2000; trial++) {
        const tmk_state l = random_primitives(&d), r = random_primitives(&d);
        REQUIRE(agree(flux_between(_i, l, l), sys_flux(sys_prepare(&tested, 7), l), 1e-10));
        REQUIRE(agree(mirrored(flux_between(_i, mirrored(r), mirrored(l))),
                      state_scale(v_set(-1), flux_between(_i, l, r)), 1e-10));
    }
}
END_TEST

/* Half a step of 2 changes a state, through its waves and its predictor terms, as its fluxes would.
 */
START_TEST(waves_and_predictor_terms_are_the_jacobian_of_the_flux) {
    const sys_constants k = sys_prepare(&tested, 7);
    const tmk_vec small = v_set(1e-6);
    dice d = dice_from(_i);
    for (int trial = 0; trial < 500; trial++) {
        tmk_state w = random_primitives(&d);
        for (int c = SYS_VELOCITY + SYS_VECTOR_SIZE;
             c < SYS_VELOCITY + SYS_VECTORS * SYS_VECTOR_SIZE; c++)
            w.q[c] *= roll(&d) < 0.3 ? 0.0 : 1.0; /* where speeds coincide */
        const tmk_state slope = random_primitives(&d), shift = state_scale(small, slope);
        const sys_eigensystem waves = sys_eigensystem_at(k, w);
        tmk_state a = sys_to_characteristic(&waves, slope);
        REQUIRE(agree(sys_from_characteristic(&waves, a), slope, 1e-10));
        for (int c = 0; c < SYS_COMPONENTS; c++)
            a.q[c] *= -waves.speed.q[c];
        const tmk_state rate = state_scale(
            small, sys_predictor_terms(k, w, sys_from_characteristic(&waves, a), 1, slope));
        const tmk_state gain = state_sub(sys_conserved(k, state_add(w, rate)),
                                         sys_conserved(k, state_sub(w, rate))),
                        inflow = state_sub(sys_flux(k, state_sub(w, shift)),
                                           sys_flux(k, state_add(w, shift)));
        REQUIRE(agree(state_scale(1 / small, gain), state_scale(1 / small, inflow), 1e-4));
    }
}
END_TEST

static void add_flux_tests(TCase *tests) {
    tcase_add_loop_test(tests, fluxes_are_consistent_and_mirror_symmetric, 0,
                        TMK_COUNT(sys_solver_names) - 1);
    tcase_add_test(tests, waves_and_predictor_terms_are_the_jacobian_of_the_flux);
}

#endif
