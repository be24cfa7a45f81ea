/* The vector type that kernels are written against.
 *
 * The build compiles each kernel three times, with TMK_LANES set to 8 (AVX-512), 4 (AVX2) and
 * 2 (any processor). Every operation here is exactly rounded and none is fused, so all widths give
 * the same bits. A kernel may branch on v_all() or v_any() only to skip work that would leave
 * every lane unchanged: a cell's result must never depend on its neighbours in the vector. */
#ifndef TMK_BASE_SIMD_H
#define TMK_BASE_SIMD_H

#include "base/arrays.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef TMK_MAPPED
#define TMK_MAPPED 0 /* set by the files that build kernels for mapped grids */
#endif
#ifndef TMK_LANES
#define TMK_LANES 2
#endif

#define TMK_INLINE static inline __attribute__((always_inline))
#define TMK_LIKELY(condition) __builtin_expect(!!(condition), 1)

/* A loop over components or directions, unrolled so that its arrays live in registers. */
#define TMK_UNROLLED(i, count) _Pragma("GCC unroll 16") for (int(i) = 0; (i) < (count); (i)++)

/* Covers [lo, hi) with whole vectors. The last one steps back to end at hi, so the body must not
 * update anything in place. A range shorter than a vector is overrun: arrays carry slack. */
#define TMK_EACH_VECTOR(i, lo, hi)                                                                 \
    for (ptrdiff_t i = (lo), i##_last = (ptrdiff_t)(hi)-TMK_LANES, i##_more = 1; i##_more;         \
         i##_more = (i) < i##_last, (i) = (i) + TMK_LANES < i##_last ? (i) + TMK_LANES : i##_last)

typedef double tmk_vec __attribute__((vector_size(8 * TMK_LANES)));
typedef double tmk_vec_unaligned __attribute__((vector_size(8 * TMK_LANES), aligned(8)));
typedef int64_t tmk_bits __attribute__((vector_size(8 * TMK_LANES)));

#ifdef __SSE2__
#if TMK_LANES > 2
#include <immintrin.h>
#else
#include <emmintrin.h> /* which compiles far sooner */
#endif
#if TMK_LANES == 8
#define TMK_X86(operation) _mm512_##operation##_pd
#elif TMK_LANES == 4
#define TMK_X86(operation) _mm256_##operation##_pd
#else
#define TMK_X86(operation) _mm_##operation##_pd
#endif
#endif

TMK_INLINE tmk_vec v_set(double x) {
    return x - (tmk_vec){0};
}
TMK_INLINE tmk_vec v_load(const double *from) {
    return *(const tmk_vec_unaligned *)from;
}
TMK_INLINE void v_store(double *to, tmk_vec x) {
    *(tmk_vec_unaligned *)to = x;
}

/* 0, 1, 2 and so on. */
TMK_INLINE tmk_vec v_lanes(void) {
    static const double numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    return v_load(numbers);
}

/* Loads `count` lanes, at least one, and repeats the last in the others. */
TMK_INLINE tmk_vec v_load_some(const double *from, ptrdiff_t count) {
    if (TMK_LIKELY(count >= TMK_LANES))
        return v_load(from);
    double lanes[TMK_LANES];
    for (int lane = 0; lane < TMK_LANES; lane++)
        lanes[lane] = from[lane < count ? lane : count - 1];
    return v_load(lanes);
}

TMK_INLINE void v_store_some(double *to, tmk_vec x, ptrdiff_t count) {
    if (TMK_LIKELY(count >= TMK_LANES)) {
        v_store(to, x);
        return;
    }
#if TMK_LANES == 8
    _mm512_mask_storeu_pd(to, (__mmask8)((1U << count) - 1), x);
#else
    TMK_UNROLLED (lane, TMK_LANES - 1)
        if (lane < count)
            to[lane] = x[lane];
#endif
}

/* Loads half a vector, and gives each value to two lanes. It may read a whole one. */
TMK_INLINE tmk_vec v_load_doubled(const double *from) {
#if TMK_LANES == 8
    return _mm512_permutexvar_pd(_mm512_set_epi64(3, 3, 2, 2, 1, 1, 0, 0), v_load(from));
#elif TMK_LANES == 4
    return _mm256_permute4x64_pd(v_load(from), 0x50);
#else
    return (tmk_vec){from[0], from[0]};
#endif
}

/* Masks combine with & and |. A comparison with NaN is false. */
#if TMK_LANES == 8
typedef __mmask8 tmk_mask;
TMK_INLINE tmk_mask v_gt(tmk_vec a, tmk_vec b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ);
}
TMK_INLINE tmk_mask v_ge(tmk_vec a, tmk_vec b) {
    return _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ);
}
TMK_INLINE bool v_all(tmk_mask m) {
    return m == 0xff;
}
TMK_INLINE bool v_any(tmk_mask m) {
    return m != 0;
}
TMK_INLINE tmk_vec v_select(tmk_mask m, tmk_vec yes, tmk_vec no) {
    return _mm512_mask_blend_pd(m, no, yes);
}
#else
typedef tmk_bits tmk_mask;
TMK_INLINE tmk_mask v_gt(tmk_vec a, tmk_vec b) {
    return (tmk_mask)(a > b);
}
TMK_INLINE tmk_mask v_ge(tmk_vec a, tmk_vec b) {
    return (tmk_mask)(a >= b);
}
#ifdef TMK_X86
TMK_INLINE bool v_all(tmk_mask m) {
    return TMK_X86(movemask)((tmk_vec)m) == (1 << TMK_LANES) - 1;
}
TMK_INLINE bool v_any(tmk_mask m) {
    return TMK_X86(movemask)((tmk_vec)m) != 0;
}
#else
TMK_INLINE bool v_all(tmk_mask m) {
    return m[0] && m[1];
}
TMK_INLINE bool v_any(tmk_mask m) {
    return m[0] || m[1];
}
#endif
TMK_INLINE tmk_vec v_select(tmk_mask m, tmk_vec yes, tmk_vec no) {
#if TMK_LANES == 4
    return _mm256_blendv_pd(no, yes, (tmk_vec)m);
#else
    return (tmk_vec)((m & (tmk_bits)yes) | (~m & (tmk_bits)no));
#endif
}
#endif

/* v_min and v_max give b when either is NaN. */
#ifdef TMK_X86
TMK_INLINE tmk_vec v_min(tmk_vec a, tmk_vec b) {
    return TMK_X86(min)(a, b);
}
TMK_INLINE tmk_vec v_max(tmk_vec a, tmk_vec b) {
    return TMK_X86(max)(a, b);
}
TMK_INLINE tmk_vec v_sqrt(tmk_vec a) {
    return TMK_X86(sqrt)(a);
}
#else
TMK_INLINE tmk_vec v_min(tmk_vec a, tmk_vec b) {
    return v_select(v_gt(b, a), a, b);
}
TMK_INLINE tmk_vec v_max(tmk_vec a, tmk_vec b) {
    return v_select(v_gt(a, b), a, b);
}
TMK_INLINE tmk_vec v_sqrt(tmk_vec a) {
    return (tmk_vec){sqrt(a[0]), sqrt(a[1])};
}
#endif

TMK_INLINE tmk_mask v_positive(tmk_vec a) {
    return v_gt(a, v_set(0));
}
TMK_INLINE tmk_mask v_true(void) {
    return v_positive(v_set(1));
}
TMK_INLINE tmk_vec v_abs(tmk_vec a) {
    return (tmk_vec)((tmk_bits)a & INT64_MAX);
}

/* A non-negative magnitude, given the sign of another value. */
TMK_INLINE tmk_vec v_signed(tmk_vec magnitude, tmk_vec sign) {
    return (tmk_vec)((tmk_bits)magnitude | ((tmk_bits)sign & INT64_MIN));
}

/* The one nearer zero if the signs agree, else zero. It forms no product that could underflow.
 * The sign of a zero is the one thing that depends on the width; adding zero removes it. */
TMK_INLINE tmk_vec v_minmod(tmk_vec a, tmk_vec b) {
#if TMK_LANES == 8
    const tmk_mask agree = _mm512_movepi64_mask((__m512i) ~((tmk_bits)a ^ (tmk_bits)b));
    return _mm512_maskz_range_pd(agree, a, b, 6);
#else
    return v_max(v_min(a, b), v_min(v_max(a, b), v_set(0)));
#endif
}

/* Whichever is nearer zero, with the sign of `a`. */
TMK_INLINE tmk_vec v_within(tmk_vec a, tmk_vec b) {
#if TMK_LANES == 8
    return _mm512_range_pd(a, b, 2);
#else
    return v_signed(v_min(v_abs(a), v_abs(b)), a);
#endif
}

TMK_INLINE double v_largest(tmk_vec a) {
    double largest = a[0];
    TMK_UNROLLED (lane, TMK_LANES)
        largest = a[lane] > largest ? a[lane] : largest;
    return largest;
}

#endif
