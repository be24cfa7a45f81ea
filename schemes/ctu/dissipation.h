/* Slope flattening and artificial viscosity, which are sections 1.2.2 and 1.3 of Colella et al.
 * (2008), and the sensor of the shock fix. */
#ifndef TMK_SCHEMES_CTU_DISSIPATION_H
#define TMK_SCHEMES_CTU_DISSIPATION_H

#include "schemes/ctu/tile.h"
#include "schemes/godunov/flattening.h"
#include "schemes/shock_diffusion.h"

/* For shock_diffusion(). The split methods take none, as it would make Noh's problem noisy. */
static const double ctu_oblique_discount = 0.75;

/* The primitive variables around a plane of cells. */
typedef struct {
    const double *plane[2 * CTU_REACH + 1]; /* by distance in z, at the halo's first cell */
    ptrdiff_t row;
} ctu_window;

#ifdef SYS_GAS
/* Component c of the cells displaced by m along direction a, and by n along b. */
TMK_INLINE tmk_vec ctu_peek(const ctu_window *w, ptrdiff_t i, int c, int a, int m, int b, int n) {
    int shift[3] = {0, 0, 0};
    shift[a] += m;
    shift[b] += n;
    return v_load(w->plane[CTU_REACH + shift[2]] + i + (ptrdiff_t)c * CTU_WIDE_STRIDE +
                  shift[1] * w->row + shift[0]);
}

TMK_INLINE tmk_vec ctu_pressure(const ctu_window *w, ptrdiff_t i, int dir, int m) {
    return ctu_peek(w, i, SYS_PRESSURE, dir, m, 0, 0);
}

/* The centred difference along `dir` of that direction's velocity, m cells away along `b`. */
TMK_INLINE tmk_vec ctu_velocity_difference(const ctu_window *w, ptrdiff_t i, int dir, int b,
                                           int m) {
    return ctu_peek(w, i, SYS_VELOCITY + dir, dir, 1, b, m) -
           ctu_peek(w, i, SYS_VELOCITY + dir, dir, -1, b, m);
}

/* A quick test, without which there is neither flattening nor a shock to fix. */
TMK_INLINE bool ctu_is_steep(const ctu_window *w, ptrdiff_t i) {
    tmk_vec least = ctu_pressure(w, i, 0, 0), most = least;
    TMK_UNROLLED (d, TMK_DIM)
        TMK_UNROLLED (m, 2) {
            const tmk_vec low = ctu_pressure(w, i, d, -1 - m), high = ctu_pressure(w, i, d, 1 + m);
            least = v_min(least, v_min(low, high));
            most = v_max(most, v_max(low, high));
        }
    return !v_all(v_gt(godunov_shock_jump * least, most - least));
}

/* Equation (1.12): the least zeta of any direction where the flow converges, and otherwise one. */
TMK_INLINE tmk_vec ctu_flattening(const ctu_window *w, ptrdiff_t i) {
    tmk_vec steepness = v_set(0), divergence = v_set(0);
    TMK_UNROLLED (d, TMK_DIM) {
        divergence += ctu_velocity_difference(w, i, d, 0, 0);
        tmk_vec p[7];
        TMK_UNROLLED (m, 7)
            p[m] = ctu_pressure(w, i, d, m - 3);
        TMK_UNROLLED (m, 3)
            steepness = v_max(steepness, godunov_steepness(p + m));
    }
    return v_select(v_gt(v_set(0), divergence), godunov_zeta(steepness), v_set(1));
}

/* Returns whether there may be a strong shock, and then gives its strength along each direction. */
TMK_INLINE bool ctu_find_shock(const ctu_window *w, ptrdiff_t i, tmk_vec along[3]) {
    tmk_vec excess = v_set(-1);
    TMK_UNROLLED (d, TMK_DIM)
        excess = v_max(
            shock_excess(ctu_pressure(w, i, d, -1), ctu_pressure(w, i, d, 1), shock_pressure_ratio),
            excess);
    if (!v_any(v_positive(excess)))
        return false;
    TMK_UNROLLED (d, TMK_DIM) {
        shock_side sides[2];
        TMK_UNROLLED (side, 2)
            sides[side] = (shock_side){ctu_peek(w, i, SYS_DENSITY, d, 2 * side - 1, 0, 0),
                                       ctu_peek(w, i, SYS_VELOCITY + d, d, 2 * side - 1, 0, 0),
                                       ctu_pressure(w, i, d, 2 * side - 1)};
        along[d] = shock_strength(sides[0], sides[1]);
    }
    return true;
}

/* K = K0 max(-Du, 0) on the cells' low faces along `dir`. The flux loses K (U[i] - U[i - 1]). */
TMK_INLINE tmk_vec ctu_viscosity(const ctu_window *w, ptrdiff_t i, int dir, double coefficient) {
    tmk_vec divergence = ctu_peek(w, i, SYS_VELOCITY + dir, dir, 0, 0, 0) -
                         ctu_peek(w, i, SYS_VELOCITY + dir, dir, -1, 0, 0);
    TMK_UNROLLED (other, TMK_DIM - 1) {
        const int across = (dir + 1 + other) % TMK_DIM;
        divergence += 0.25 * (ctu_velocity_difference(w, i, across, dir, 0) +
                              ctu_velocity_difference(w, i, across, dir, -1));
    }
    return v_max(-coefficient * divergence, v_set(0));
}
#else
static inline bool ctu_is_steep(const ctu_window *w, ptrdiff_t i) {
    (void)w, (void)i;
    return false;
}

static inline bool ctu_find_shock(const ctu_window *w, ptrdiff_t i, const tmk_vec along[3]) {
    (void)w, (void)i, (void)along;
    return false;
}

#define ctu_flattening(window, i) ((void)(window), (void)(i), v_set(1))
#define ctu_viscosity(window, i, dir, coefficient) ((void)(window), (void)(coefficient), v_set(0))
#endif

#endif
