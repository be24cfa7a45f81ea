/* The eigensystem of MHD along x in primitive variables, scaled as by Roe and Balsara (1996) so
 * that it stays complete where speeds coincide. With a the speed of sound, and c_s and c_f the slow
 * and the fast one,
 *
 *     alpha_f^2 = (a^2 - c_s^2) / (c_f^2 - c_s^2),   alpha_s^2 = 1 - alpha_f^2,
 *
 * and beta is the direction of the transverse field. Waves come in pairs around the entropy wave;
 * the outermost pair carries Bx and psi. */
#ifndef TMK_PHYSICS_MHD_CHARACTERISTICS_H
#define TMK_PHYSICS_MHD_CHARACTERISTICS_H

#include "physics/mhd/state.h"

/* The distances of the pairs from the middle. */
enum { MHD_SLOW = 1, MHD_ALFVEN, MHD_FAST, MHD_CLEANING, MHD_MIDDLE = MHD_CLEANING };

struct sys_eigensystem {
    tmk_state speed;
    tmk_vec alpha_f, alpha_s, alpha_f_cf, alpha_s_cs;
    tmk_vec beta[2], sign_bx;
    tmk_vec rho, root_rho, a, per_a2, per_root_rho, per_modulus,
        per_field; /* the last is 1 / (a sqrt(rho)) */
    double ch, per_ch;
};

TMK_INLINE tmk_state mhd_set_pair(tmk_state alpha, int pair, tmk_vec mean,
                                  tmk_vec half_difference) {
    alpha.q[MHD_MIDDLE - pair] = mean - half_difference;
    alpha.q[MHD_MIDDLE + pair] = mean + half_difference;
    return alpha;
}

TMK_INLINE sys_eigensystem sys_eigensystem_at(sys_constants k, tmk_state w) {
    const tmk_vec *b = w.q + MHD_FIELD, u = w.q[SYS_VELOCITY], zero = v_set(0);
    sys_eigensystem s = {.rho = w.q[SYS_DENSITY], .ch = k.ch, .per_ch = k.per_ch};
    s.root_rho = v_sqrt(s.rho);
    s.per_root_rho = 1 / s.root_rho;
    s.per_modulus = 1 / eos_bulk_modulus(k.eos, w.q[SYS_PRESSURE]);
    s.per_a2 = s.rho * s.per_modulus;
    const tmk_vec volume = s.per_root_rho * s.per_root_rho,
                  a2 = eos_bulk_modulus(k.eos, w.q[SYS_PRESSURE]) * volume;
    s.a = v_sqrt(a2);
    s.per_field = s.a * s.root_rho * s.per_modulus;
    s.sign_bx = v_select(v_ge(b[0], zero), v_set(1), v_set(-1));

    const tmk_vec bt2 = b[1] * b[1] + b[2] * b[2], per_bt = 1 / v_sqrt(bt2);
    const tmk_mask has_bt = v_gt(bt2, v_set(DBL_MIN));
    s.beta[0] = v_select(has_bt, b[1] * per_bt, v_set(1));
    s.beta[1] = v_select(has_bt, b[2] * per_bt, zero);

    const tmk_vec ca = v_abs(b[0]) * s.per_root_rho, b2 = ca * ca + bt2 * volume;
    const tmk_vec difference = a2 - b2,
                  cf2_less_cs2 = v_sqrt(difference * difference + 4 * a2 * (bt2 * volume));
    const tmk_vec cosine =
        v_within(v_select(v_positive(cf2_less_cs2), difference / cf2_less_cs2, v_set(1)), v_set(1));
    const tmk_vec cf = v_sqrt(0.5 * (a2 + b2 + cf2_less_cs2)), cs = s.a * ca / cf;
    s.alpha_f = v_sqrt(0.5 + 0.5 * cosine);
    s.alpha_s = v_sqrt(0.5 - 0.5 * cosine);
    s.alpha_f_cf = s.alpha_f * cf;
    s.alpha_s_cs = s.alpha_s * cs;

    s.speed.q[MHD_MIDDLE] = u;
    s.speed = mhd_set_pair(s.speed, MHD_SLOW, u, cs);
    s.speed = mhd_set_pair(s.speed, MHD_ALFVEN, u, ca);
    s.speed = mhd_set_pair(s.speed, MHD_FAST, u, cf);
    s.speed = mhd_set_pair(s.speed, MHD_CLEANING, zero, v_set(k.ch));
    return s;
}

/* Each wave of a pair comes out at twice its textbook amplitude. */
TMK_INLINE tmk_state sys_to_characteristic(const sys_eigensystem *s, tmk_state dw) {
    const tmk_vec *v = dw.q + SYS_VELOCITY, *b = dw.q + MHD_FIELD, *beta = s->beta;
    const tmk_vec dp = dw.q[SYS_PRESSURE] * s->per_modulus,
                  dbt = (beta[0] * b[1] + beta[1] * b[2]) * s->per_field, du = v[0] * s->per_a2,
                  dvt = s->sign_bx * (beta[0] * v[1] + beta[1] * v[2]) * s->per_a2;
    tmk_state alpha = {0};
    alpha.q[MHD_MIDDLE] = dw.q[SYS_DENSITY] - s->rho * dp;
    alpha = mhd_set_pair(alpha, MHD_SLOW, s->alpha_s * dp - s->alpha_f * dbt,
                         s->alpha_s_cs * du + s->alpha_f_cf * dvt);
    alpha = mhd_set_pair(alpha, MHD_ALFVEN, (beta[0] * b[2] - beta[1] * b[1]) * s->per_root_rho,
                         s->sign_bx * (beta[1] * v[1] - beta[0] * v[2]));
    alpha = mhd_set_pair(alpha, MHD_FAST, s->alpha_f * dp + s->alpha_s * dbt,
                         s->alpha_f_cf * du - s->alpha_s_cs * dvt);
    return mhd_set_pair(alpha, MHD_CLEANING, b[0], s->per_ch * dw.q[MHD_PSI]);
}

TMK_INLINE tmk_state sys_from_characteristic(const sys_eigensystem *s, tmk_state alpha) {
    tmk_vec even[MHD_MIDDLE + 1], odd[MHD_MIDDLE + 1];
    TMK_UNROLLED (pair, MHD_MIDDLE + 1) {
        even[pair] = 0.5 * (alpha.q[MHD_MIDDLE + pair] + alpha.q[MHD_MIDDLE - pair]);
        odd[pair] = 0.5 * (alpha.q[MHD_MIDDLE + pair] - alpha.q[MHD_MIDDLE - pair]);
    }
    const tmk_vec *beta = s->beta,
                  drho = s->rho * (s->alpha_f * even[MHD_FAST] + s->alpha_s * even[MHD_SLOW]);
    const tmk_vec dbt = s->a * s->root_rho *
                        (s->alpha_s * even[MHD_FAST] - s->alpha_f * even[MHD_SLOW]),
                  dvt =
                      s->sign_bx * (s->alpha_f_cf * odd[MHD_SLOW] - s->alpha_s_cs * odd[MHD_FAST]),
                  db_alfven = s->root_rho * even[MHD_ALFVEN],
                  dv_alfven = s->sign_bx * odd[MHD_ALFVEN];
    return (tmk_state){
        {drho + alpha.q[MHD_MIDDLE], s->alpha_f_cf * odd[MHD_FAST] + s->alpha_s_cs * odd[MHD_SLOW],
         beta[0] * dvt + beta[1] * dv_alfven, beta[1] * dvt - beta[0] * dv_alfven,
         even[MHD_CLEANING], beta[0] * dbt - beta[1] * db_alfven,
         beta[1] * dbt + beta[0] * db_alfven, drho * (s->a * s->a), s->ch * odd[MHD_CLEANING]}};
}

#endif
