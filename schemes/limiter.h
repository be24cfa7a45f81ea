/* The limiters of scheme.limiter, as phi(other / own) times own. */
#ifndef TMK_SCHEMES_LIMITER_H
#define TMK_SCHEMES_LIMITER_H

#include "base/simd.h"
#include "schemes/scheme.h"

TMK_INLINE tmk_vec limiter_apply(int limiter, tmk_vec own, tmk_vec other) {
    if (limiter == TMK_NO_LIMITER)
        return own;
    const tmk_vec least = v_minmod(own, other);
    if (limiter == TMK_MC)
        return v_within(2 * least, 0.5 * (own + other));
    if (limiter == TMK_MINMOD)
        return least;
    const tmk_vec most = v_max(v_abs(own), v_abs(other));
    if (limiter == TMK_SUPERBEE)
        return v_within(2 * least, most);
    /* In terms of the ratio, which cannot underflow as a product can. */
    const tmk_vec ratio = v_select(v_positive(most), v_abs(least) / most, v_set(0));
    return limiter == TMK_VAN_LEER ? 2 * least / (1 + ratio)
                                   : least * (1 + ratio) / (1 + ratio * ratio);
}

#endif
