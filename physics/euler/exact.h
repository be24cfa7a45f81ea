/* The exact solution of the Euler equations' Riemann problem on the face, for an ideal gas (Toro
 * 2009, chapter 4), vacuum included. It iterates and takes powers, so it works one lane at a time.
 */
#ifndef TMK_PHYSICS_EULER_EXACT_H
#define TMK_PHYSICS_EULER_EXACT_H

#include "physics/euler/state.h"

typedef struct {
    double rho, u, p, c;
} euler_gas;

/* Toro's f_K(p), the fall in velocity across the wave that takes a left gas to pressure p, and its
 * derivative: (p - p_K) sqrt(2 / (rho_K ((gamma + 1) p + (gamma - 1) p_K))) for a shock, and
 * 2 c_K / (gamma - 1) ((p / p_K)^((gamma - 1) / (2 gamma)) - 1) for a rarefaction. */
static inline double euler_wave_curve(double gamma, euler_gas g, double p, double *slope) {
    if (p > g.p) {
        const double sum = (gamma + 1) * p + (gamma - 1) * g.p, root = sqrt(2 / g.rho) / sqrt(sum);
        *slope = root * (1 - 0.5 * (gamma + 1) * (p - g.p) / sum);
        return (p - g.p) * root;
    }
    const double sound = g.c * pow(p / g.p, (gamma - 1) / (2 * gamma));
    *slope = sound / (gamma * p);
    return 2 / (gamma - 1) * (sound - g.c);
}

/* Solves f_L(p) + f_R(p) + u_R - u_L = 0. With two rarefactions that has a closed form. The curves
 * are concave, so Newton's method converges from any pressure below the root. */
static inline double euler_star_pressure(double gamma, euler_gas l, euler_gas r) {
    const double power = (gamma - 1) / (2 * gamma), least = fmin(l.p, r.p),
                 no_vacuum = (l.c + r.c) - 0.5 * (gamma - 1) * (r.u - l.u);
    if (!(no_vacuum > 0))
        return 0;
    const double rarefied =
        least *
        pow(no_vacuum / (l.c * pow(least / l.p, power) + r.c * pow(least / r.p, power)), 1 / power);
    if (rarefied <= least)
        return rarefied;
    double p = least;
    for (int i = 0; i < 100; i++) {
        double slope_l = 0, slope_r = 0;
        const double f =
            euler_wave_curve(gamma, l, p, &slope_l) + euler_wave_curve(gamma, r, p, &slope_r);
        const double change = -(f + (r.u - l.u)) / (slope_l + slope_r);
        p += change;
        if (!(change > 1e-9 * p))
            break;
    }
    return p;
}

/* The state on the face, given that the contact is to its right. */
static inline euler_gas euler_sample_left(double gamma, euler_gas g, double u, double p) {
    const double ratio = p / g.p;
    if (ratio > 1) {
        const double sum = (gamma + 1) * ratio + (gamma - 1);
        return g.u >= g.c * sqrt(sum / (2 * gamma))
                   ? g
                   : (euler_gas){g.rho * sum / ((gamma - 1) * ratio + (gamma + 1)), u, p};
    }
    if (g.u >= g.c)
        return g;
    const double sonic = fmax((2 * g.c + (gamma - 1) * g.u) / (gamma + 1), 0),
                 sonic_ratio = pow(sonic / g.c, 2 * gamma / (gamma - 1));
    if (sonic_ratio >= ratio)
        return (euler_gas){g.rho * pow(sonic_ratio, 1 / gamma), sonic, g.p * sonic_ratio};
    return (euler_gas){g.rho * pow(ratio, 1 / gamma), u, p};
}

/* Returns whether the face takes its gas from the left. */
static inline bool euler_exact_face(double gamma, euler_gas l, euler_gas r, euler_gas *face) {
    if (l.u == r.u && l.p == r.p) {
        *face = l.u > 0 ? l : r;
        return l.u > 0;
    }
    l.c = sqrt(gamma * l.p / l.rho);
    r.c = sqrt(gamma * r.p / r.rho);
    double unused = 0;
    const double p = euler_star_pressure(gamma, l, r),
                 u = 0.5 * ((l.u - euler_wave_curve(gamma, l, p, &unused)) +
                            (r.u + euler_wave_curve(gamma, r, p, &unused)));
    r.u = -r.u;
    *face = euler_sample_left(gamma, u > 0 ? l : r, fabs(u), p);
    face->u = u > 0 ? face->u : -face->u;
    return u > 0;
}

TMK_INLINE tmk_state euler_exact(sys_constants k, tmk_state l, tmk_state r) {
    enum { RHO = SYS_DENSITY, U = SYS_VELOCITY, P = SYS_PRESSURE };
    double left[SYS_COMPONENTS * TMK_LANES], right[SYS_COMPONENTS * TMK_LANES];
    const tmk_offsets at = state_offsets(TMK_LANES);
    state_store(left, at, l);
    state_store(right, at, r);
    for (double *a = left, *b = right; a < left + TMK_LANES; a++, b++) {
        euler_gas face;
        if (!euler_exact_face(k.eos.gamma, (euler_gas){a[at.at[RHO]], a[at.at[U]], a[at.at[P]]},
                              (euler_gas){b[at.at[RHO]], b[at.at[U]], b[at.at[P]]}, &face))
            for (int c = U + 1; c < P; c++)
                a[at.at[c]] = b[at.at[c]];
        a[at.at[RHO]] = face.rho;
        a[at.at[U]] = face.u;
        a[at.at[P]] = face.p;
    }
    return state_load(left, at);
}

#endif
