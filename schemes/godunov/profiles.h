/* Reconstruction, limiting and characteristic tracing along x: sections 1.2.2 and 1.4 of Colella
 * et al. (2008), as Chombo 3.2 implements them. docs/methods.md lists where the two differ. */
#ifndef TMK_SCHEMES_GODUNOV_PROFILES_H
#define TMK_SCHEMES_GODUNOV_PROFILES_H

#include "physics/chosen.h"
#include "schemes/godunov/options.h"

/* A cell's differences to its low and high neighbours, and half the slopes of those neighbours.
 * For weno_z, the next differences outward take the slopes' place. */
typedef struct {
    tmk_state centre, low, high, low_slope, high_slope;
} godunov_stencil;

/* What to add to a cell's state to get the states on its faces. */
typedef struct {
    tmk_state low, high;
} godunov_edges;

typedef struct {
    int reconstruction, slopes, limiting;
    bool upwind; /* the Riemann solver is */
} godunov_style;

TMK_INLINE godunov_style godunov_style_of(const tmk_godunov_options *o, int solver) {
    return (godunov_style){o->reconstruction, o->slopes, o->limiting, solver < SYS_UPWIND_SOLVERS};
}

/* The usual style gets loops of its own; the others branch inside one. */
TMK_INLINE godunov_style godunov_usual_style(int reconstruction) {
    return (godunov_style){reconstruction, 4, TMK_LIMIT_CHARACTERISTIC, SYS_UPWIND_SOLVERS > 0};
}

TMK_INLINE bool godunov_is_usual(godunov_style style) {
    return style.reconstruction != TMK_WENO_Z && style.upwind == (SYS_UPWIND_SOLVERS > 0) &&
           style.slopes == 4 && style.limiting == TMK_LIMIT_CHARACTERISTIC;
}

/* Half the monotonised central slope, Delta_2 W. */
TMK_INLINE tmk_vec godunov_half_slope(tmk_vec low, tmk_vec high, int limiting) {
    const tmk_vec central = 0.25 * (low + high);
    if (limiting == TMK_LIMIT_NONE)
        return central;
    return v_within(v_minmod(low, high), central);
}

/* Sets one component from the four differences along the line. */
TMK_INLINE void godunov_set_jumps(godunov_stencil *s, int c, const tmk_vec jump[4],
                                  godunov_style style) {
    const bool raw = style.reconstruction == TMK_WENO_Z;
    s->low.q[c] = jump[1];
    s->high.q[c] = jump[2];
    s->low_slope.q[c] = raw ? jump[0] : godunov_half_slope(jump[0], jump[1], style.limiting);
    s->high_slope.q[c] = raw ? jump[3] : godunov_half_slope(jump[2], jump[3], style.limiting);
}

TMK_INLINE godunov_stencil godunov_load_stencil(const double *const line[5], ptrdiff_t i,
                                                tmk_offsets offsets, godunov_style style) {
    godunov_stencil s;
    TMK_UNROLLED (c, SYS_COMPONENTS) {
        tmk_vec q[5];
        TMK_UNROLLED (m, 5)
            q[m] = v_load(line[m] + i + offsets.at[c]);
        s.centre.q[c] = q[2];
        godunov_set_jumps(&s, c, (tmk_vec[]){q[1] - q[0], q[2] - q[1], q[3] - q[2], q[4] - q[3]},
                          style);
    }
    return s;
}

/* Van Leer's limiter, for half a slope. The sign is that of the one-sided differences. */
TMK_INLINE tmk_state godunov_limit_slope(tmk_state half, tmk_state low, tmk_state high) {
    TMK_UNROLLED (c, SYS_COMPONENTS) {
        half.q[c] = v_within(v_minmod(low.q[c], high.q[c]), half.q[c]);
    }
    return half;
}

/* Flat at an extremum; otherwise neither edge lies over twice as far from the mean as the other. */
TMK_INLINE godunov_edges godunov_limit_parabola(godunov_edges e) {
    TMK_UNROLLED (c, SYS_COMPONENTS) {
        const tmk_vec low = e.low.q[c], high = e.high.q[c];
        e.low.q[c] = v_minmod(low, -2 * high);
        e.high.q[c] = v_minmod(high, -2 * low);
    }
    return e;
}

/* sigma+-: the fraction of the cell from which each wave reaches each face. A wave that moves away
 * from a face is traced with the fastest that moves towards it. But a solver that is not upwind
 * lets such a wave into the flux, so then it is traced to its true foot, outside the cell. */
TMK_INLINE godunov_edges godunov_sigma(const sys_eigensystem *waves, double nu, bool upwind) {
    if (!upwind)
        return (godunov_edges){state_scale(v_set(-nu), waves->speed),
                               state_scale(v_set(nu), waves->speed)};
    const tmk_vec slowest = v_max(-nu * waves->speed.q[0], v_set(0));
    const tmk_vec fastest = v_max(nu * waves->speed.q[SYS_COMPONENTS - 1], v_set(0));
    godunov_edges sigma;
    TMK_UNROLLED (c, SYS_COMPONENTS) {
        const tmk_vec up = nu * waves->speed.q[c], down = -nu * waves->speed.q[c];
        sigma.low.q[c] = c == 0 ? slowest : v_select(v_positive(down), down, slowest);
        sigma.high.q[c] = c == SYS_COMPONENTS - 1 ? fastest : v_select(v_positive(up), up, fastest);
    }
    return sigma;
}

/* Equation (1.3), with the slope Delta_4 W = 2/3 ((W - Delta_2 W / 4)[i + 1] - (W + Delta_2 W /
 * 4)[i - 1]):
 *
 *     W+- = W +- zeta / 2 sum of (1 - sigma+-_k) alpha_k r_k. */
TMK_INLINE godunov_edges godunov_plm(const godunov_stencil *s, const sys_eigensystem *waves,
                                     godunov_style style, tmk_vec zeta, double nu) {
    const int slopes = style.slopes, limiting = style.limiting;
    const tmk_state span = state_add(s->low, s->high);
    tmk_state half =
        slopes == 2
            ? state_scale(v_set(0.25), span)
            : state_scale(
                  v_set(1.0 / 3),
                  state_sub(span, state_scale(v_set(0.5), state_add(s->low_slope, s->high_slope))));
    if (limiting == TMK_LIMIT_PRIMITIVE)
        half = godunov_limit_slope(half, s->low, s->high);
    tmk_state alpha = sys_to_characteristic(waves, half);
    if (limiting == TMK_LIMIT_CHARACTERISTIC)
        alpha = godunov_limit_slope(alpha, sys_to_characteristic(waves, s->low),
                                    sys_to_characteristic(waves, s->high));

    godunov_edges e = godunov_sigma(waves, nu, style.upwind);
    TMK_UNROLLED (c, SYS_COMPONENTS) {
        e.low.q[c] = (zeta * (e.low.q[c] - 1)) * alpha.q[c];
        e.high.q[c] = (zeta * (1 - e.high.q[c])) * alpha.q[c];
    }
    return (godunov_edges){sys_from_characteristic(waves, e.low),
                           sys_from_characteristic(waves, e.high)};
}

/* The mean of a parabola over the fraction `sigma` of the cell beside the edge `near`. Outside the
 * cell it continues at its mean slope: continued as it is, it would make noise grow. */
TMK_INLINE tmk_vec godunov_parabola_mean(tmk_vec near, tmk_vec sum, tmk_vec sigma, tmk_vec zeta,
                                         bool upwind) {
    const tmk_vec inside = (zeta * (1 - sigma)) * (near - sigma * sum);
    return upwind ? inside
                  : v_select(v_positive(sigma), inside, zeta * (near - sigma * (near - 0.5 * sum)));
}

/* `alpha` holds the waves' amplitudes at the edges, less those of the mean. */
TMK_INLINE godunov_edges godunov_trace_parabolas(godunov_edges alpha, const sys_eigensystem *waves,
                                                 godunov_style style, tmk_vec zeta, double nu) {
    godunov_edges e = godunov_sigma(waves, nu, style.upwind);
    TMK_UNROLLED (c, SYS_COMPONENTS) {
        const tmk_vec sum = alpha.low.q[c] + alpha.high.q[c];
        e.low.q[c] = godunov_parabola_mean(alpha.low.q[c], sum, e.low.q[c], zeta, style.upwind);
        e.high.q[c] = godunov_parabola_mean(alpha.high.q[c], sum, e.high.q[c], zeta, style.upwind);
    }
    return (godunov_edges){sys_from_characteristic(waves, e.low),
                           sys_from_characteristic(waves, e.high)};
}

/* Section 1.4. The faces have W+- = (W[i +- 1] + W[i]) / 2 +- (Delta_2 W[i] - Delta_2 W[i +- 1]) /
 * 6, and alpha+- are the amplitudes of W+- - W. */
TMK_INLINE godunov_edges godunov_ppm(const godunov_stencil *s, const sys_eigensystem *waves,
                                     godunov_style style, tmk_vec zeta, double nu) {
    const int slopes = style.slopes, limiting = style.limiting;
    godunov_edges alpha;
    TMK_UNROLLED (c, SYS_COMPONENTS) {
        const tmk_vec half = godunov_half_slope(s->low.q[c], s->high.q[c], limiting);
        alpha.low.q[c] =
            slopes == 2 ? -half : (s->low_slope.q[c] - half) * (1.0 / 3) - 0.5 * s->low.q[c];
        alpha.high.q[c] =
            slopes == 2 ? half : (half - s->high_slope.q[c]) * (1.0 / 3) + 0.5 * s->high.q[c];
    }
    if (limiting == TMK_LIMIT_PRIMITIVE)
        alpha = godunov_limit_parabola(alpha);
    alpha = (godunov_edges){sys_to_characteristic(waves, alpha.low),
                            sys_to_characteristic(waves, alpha.high)};
    if (limiting == TMK_LIMIT_CHARACTERISTIC)
        alpha = godunov_limit_parabola(alpha);

    return godunov_trace_parabolas(alpha, waves, style, zeta, nu);
}

/* The edges of fifth order, less the mean, with the weights of Borges et al. (2008). These are in
 * proportion to d_k (1 + tau / beta_k), as in schemes/weno/upwind.h but for the power. */
TMK_INLINE void godunov_weno_edges(const tmk_vec d[4], bool limited, tmk_vec *low, tmk_vec *high) {
    const tmk_vec bend[3] = {d[1] - d[0], d[2] - d[1], d[3] - d[2]},
                  slope[3] = {bend[0] + 2 * d[1], d[1] + d[2], 2 * d[2] - bend[2]},
                  unit = 1 / (((v_abs(d[0]) + v_abs(d[3])) + (v_abs(d[1]) + v_abs(d[2]))) + 1e-300);
    tmk_vec beta[3], w[3];
    TMK_UNROLLED (k, 3)
        beta[k] = 13.0 / 3 * (unit * bend[k]) * (unit * bend[k]) +
                  (unit * slope[k]) * (unit * slope[k]) + 1e-30;
    const tmk_vec tau = limited ? v_abs(beta[0] - beta[2]) : v_set(0);
    TMK_UNROLLED (k, 3)
        w[k] = (beta[k] + tau) * (beta[(k + 1) % 3] * beta[(k + 2) % 3]);
    *high = (w[0] * (5 * d[1] - 2 * d[0]) + 6 * w[1] * (d[1] + 2 * d[2]) +
             3 * w[2] * (4 * d[2] - d[3])) /
            (6 * (w[0] + 6 * w[1] + 3 * w[2]));
    *low = (w[2] * (5 * d[2] - 2 * d[3]) + 6 * w[1] * (d[2] + 2 * d[1]) +
            3 * w[0] * (4 * d[1] - d[0])) /
           (-6 * (w[2] + 6 * w[1] + 3 * w[0]));
}

/* Parabolas through those edges. No limiter flattens them at an extremum. */
TMK_INLINE godunov_edges godunov_weno(const godunov_stencil *s, const sys_eigensystem *waves,
                                      godunov_style style, tmk_vec zeta, double nu) {
    const bool in_waves = style.limiting == TMK_LIMIT_CHARACTERISTIC;
    tmk_state jumps[4] = {s->low_slope, s->low, s->high, s->high_slope};
    for (int m = 0; m < 4 && in_waves; m++)
        jumps[m] = sys_to_characteristic(waves, jumps[m]);
    godunov_edges alpha;
    for (int c = 0; c < SYS_COMPONENTS; c++)
        godunov_weno_edges((tmk_vec[]){jumps[0].q[c], jumps[1].q[c], jumps[2].q[c], jumps[3].q[c]},
                           style.limiting != TMK_LIMIT_NONE, &alpha.low.q[c], &alpha.high.q[c]);
    if (!in_waves)
        alpha = (godunov_edges){sys_to_characteristic(waves, alpha.low),
                                sys_to_characteristic(waves, alpha.high)};
    return godunov_trace_parabolas(alpha, waves, style, zeta, nu);
}

TMK_INLINE godunov_edges godunov_profile(const godunov_stencil *s, const sys_eigensystem *waves,
                                         godunov_style style, tmk_vec zeta, double nu) {
    if (style.reconstruction == TMK_WENO_Z)
        return godunov_weno(s, waves, style, zeta, nu);
    return style.reconstruction == TMK_PLM ? godunov_plm(s, waves, style, zeta, nu)
                                           : godunov_ppm(s, waves, style, zeta, nu);
}

#endif
