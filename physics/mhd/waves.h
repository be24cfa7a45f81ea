/* The eigensystem of MHD along x in primitive variables, scaled as by Roe and Balsara (1996) so
 * that it stays complete where speeds coincide. Waves come in pairs around the entropy wave; the
 * outermost pair carries Bx and psi. */
#ifndef TMK_PHYSICS_MHD_WAVES_H
#define TMK_PHYSICS_MHD_WAVES_H

/* The distances of the pairs from the middle. */
enum { MHD_SLOW = 1, MHD_ALFVEN, MHD_FAST, MHD_CLEANING, MHD_MIDDLE = MHD_CLEANING };

typedef struct {
    tmk_state speed;
    tmk_vec fast, slow;           /* the weights of those waves, whose squares sum to 1 */
    tmk_vec fast_kick, slow_kick; /* each times its speed */
    tmk_vec along[2], sense;      /* the direction of the transverse field; the sign of Bx */
    tmk_vec rho, root, sound, per_sound2, per_root, per_modulus, per_field;
    double ch, per_ch;
} sys_eigensystem;

TMK_INLINE tmk_state mhd_set_pair(tmk_state a, int pair, tmk_vec mean, tmk_vec half_difference) {
    a.q[MHD_MIDDLE - pair] = mean - half_difference;
    a.q[MHD_MIDDLE + pair] = mean + half_difference;
    return a;
}

TMK_INLINE sys_eigensystem sys_eigensystem_at(sys_constants k, tmk_state w) {
    const tmk_vec *b = w.q + MHD_FIELD, u = w.q[SYS_VELOCITY], zero = v_set(0);
    sys_eigensystem s = {.rho = w.q[SYS_DENSITY], .ch = k.ch, .per_ch = k.per_ch};
    s.root = v_sqrt(s.rho);
    s.per_root = 1 / s.root;
    s.per_modulus = 1 / (k.gamma * w.q[SYS_PRESSURE]);
    s.per_sound2 = s.rho * s.per_modulus;
    const tmk_vec volume = s.per_root * s.per_root, sound2 = k.gamma * w.q[SYS_PRESSURE] * volume;
    s.sound = v_sqrt(sound2);
    s.per_field = s.sound * s.root * s.per_modulus;
    s.sense = v_select(v_ge(b[0], zero), v_set(1), v_set(-1));

    const tmk_vec field2 = b[1] * b[1] + b[2] * b[2], per_length = 1 / v_sqrt(field2);
    const tmk_mask bent = v_gt(field2, v_set(DBL_MIN));
    s.along[0] = v_select(bent, b[1] * per_length, v_set(1));
    s.along[1] = v_select(bent, b[2] * per_length, zero);

    const tmk_vec alfven = v_abs(b[0]) * s.per_root, all2 = alfven * alfven + field2 * volume;
    const tmk_vec lead = sound2 - all2, gap = v_sqrt(lead * lead + 4 * sound2 * (field2 * volume));
    const tmk_vec tilt = v_within(v_select(v_positive(gap), lead / gap, v_set(1)), v_set(1));
    const tmk_vec fast = v_sqrt(0.5 * (sound2 + all2 + gap)), slow = s.sound * alfven / fast;
    s.fast = v_sqrt(0.5 + 0.5 * tilt);
    s.slow = v_sqrt(0.5 - 0.5 * tilt);
    s.fast_kick = s.fast * fast;
    s.slow_kick = s.slow * slow;

    s.speed.q[MHD_MIDDLE] = u;
    s.speed = mhd_set_pair(s.speed, MHD_SLOW, u, slow);
    s.speed = mhd_set_pair(s.speed, MHD_ALFVEN, u, alfven);
    s.speed = mhd_set_pair(s.speed, MHD_FAST, u, fast);
    s.speed = mhd_set_pair(s.speed, MHD_CLEANING, zero, v_set(k.ch));
    return s;
}

/* Splits a difference of primitive states into waves, each at twice its textbook amplitude. */
TMK_INLINE tmk_state sys_to_characteristic(const sys_eigensystem *s, tmk_state dw) {
    const tmk_vec *v = dw.q + SYS_VELOCITY, *b = dw.q + MHD_FIELD, *e = s->along;
    const tmk_vec gas = dw.q[SYS_PRESSURE] * s->per_modulus,
                  field = (e[0] * b[1] + e[1] * b[2]) * s->per_field, push = v[0] * s->per_sound2,
                  shear = s->sense * (e[0] * v[1] + e[1] * v[2]) * s->per_sound2;
    tmk_state a = {0};
    a.q[MHD_MIDDLE] = dw.q[SYS_DENSITY] - s->rho * gas;
    a = mhd_set_pair(a, MHD_SLOW, s->slow * gas - s->fast * field,
                     s->slow_kick * push + s->fast_kick * shear);
    a = mhd_set_pair(a, MHD_ALFVEN, (e[0] * b[2] - e[1] * b[1]) * s->per_root,
                     s->sense * (e[1] * v[1] - e[0] * v[2]));
    a = mhd_set_pair(a, MHD_FAST, s->fast * gas + s->slow * field,
                     s->fast_kick * push - s->slow_kick * shear);
    return mhd_set_pair(a, MHD_CLEANING, b[0], s->per_ch * dw.q[MHD_PSI]);
}

/* The inverse of sys_to_characteristic(). */
TMK_INLINE tmk_state sys_from_characteristic(const sys_eigensystem *s, tmk_state a) {
    tmk_vec even[MHD_MIDDLE + 1], odd[MHD_MIDDLE + 1];
    TMK_UNROLLED (pair, MHD_MIDDLE + 1) {
        even[pair] = 0.5 * (a.q[MHD_MIDDLE + pair] + a.q[MHD_MIDDLE - pair]);
        odd[pair] = 0.5 * (a.q[MHD_MIDDLE + pair] - a.q[MHD_MIDDLE - pair]);
    }
    const tmk_vec *e = s->along,
                  squeeze = s->rho * (s->fast * even[MHD_FAST] + s->slow * even[MHD_SLOW]);
    const tmk_vec field =
                      s->sound * s->root * (s->slow * even[MHD_FAST] - s->fast * even[MHD_SLOW]),
                  shear = s->sense * (s->fast_kick * odd[MHD_SLOW] - s->slow_kick * odd[MHD_FAST]),
                  twist = s->root * even[MHD_ALFVEN], swirl = s->sense * odd[MHD_ALFVEN];
    return (tmk_state){
        {squeeze + a.q[MHD_MIDDLE], s->fast_kick * odd[MHD_FAST] + s->slow_kick * odd[MHD_SLOW],
         e[0] * shear + e[1] * swirl, e[1] * shear - e[0] * swirl, even[MHD_CLEANING],
         e[0] * field - e[1] * twist, e[1] * field + e[0] * twist, squeeze * (s->sound * s->sound),
         s->ch * odd[MHD_CLEANING]}};
}

#endif
