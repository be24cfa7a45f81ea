#include "base/sum.h"

#include <math.h>
#include <string.h>

/* Place 0 starts at the least double, 2^-1074. */
enum { BITS = 26, MASK = (1 << BITS) - 1, LEAST_EXPONENT = -1074, MANTISSA = 52, SPECIAL = 0x7ff };

static void raise_top(tmk_sum *sum, int64_t top) {
    const int64_t by = top - sum->top;
    for (int k = TMK_SUM_PLACES - 1; k >= 0; k--)
        sum->digits[k] = k >= by ? sum->digits[k - by] : 0;
    sum->top = top;
}

void tmk_sum_combine(tmk_sum *sum, const tmk_sum *other) {
    if (other->top > sum->top)
        raise_top(sum, other->top);
    for (int64_t i = 0, k = sum->top - other->top; k < TMK_SUM_PLACES; i++, k++)
        sum->digits[k] += other->digits[i];
    sum->not_finite += other->not_finite;
}

static uint64_t bits_of(const double *term) {
    uint64_t bits;
    memcpy(&bits, term, sizeof bits);
    return bits;
}

/* Neighbouring terms mostly have the same sign and exponent, and so the same places. */
static const double *add_alike(tmk_sum *sum, const double *term, const double *end) {
    const uint64_t kind = bits_of(term) >> MANTISSA;
    const unsigned exponent = kind & SPECIAL;
    if (exponent == SPECIAL) {
        sum->not_finite += *term;
        return term + 1;
    }
    const unsigned position = exponent ? exponent - 1 : 0, shift = position % BITS;
    const uint64_t head = (kind - (exponent > 0)) << MANTISSA;
    int64_t high = 0, middle = 0, low = 0;
    for (; term < end && bits_of(term) >> MANTISSA == kind; term++) {
        const uint64_t mantissa = bits_of(term) - head, rest = mantissa >> (BITS - shift);
        high += (int64_t)(rest >> BITS);
        middle += (int64_t)(rest & MASK);
        low += (int64_t)(mantissa << shift & MASK);
    }
    const int64_t sign = kind > SPECIAL ? -1 : 1;
    tmk_sum_combine(sum, &(tmk_sum){position / BITS + 2, {sign * high, sign * middle, sign * low}});
    return term;
}

void tmk_sum_add(tmk_sum *sum, double term) {
    add_alike(sum, &term, &term + 1);
}

void tmk_sum_add_all(tmk_sum *sum, const double *terms, int count) {
    for (const double *term = terms; term < terms + count;)
        term = add_alike(sum, term, terms + count);
}

/* Once the carries are made, no digit can cancel much of a higher one. */
double tmk_sum_value(const tmk_sum *sum) {
    int64_t carry = 0;
    double value = 0;
    for (int k = TMK_SUM_PLACES - 1; k >= 0; k--) {
        const int64_t digit = sum->digits[k] + carry;
        carry = k > 0 ? (digit + (digit < 0 ? -MASK : MASK) / 2) / (MASK + 1) : 0;
        value = ldexp(value, -BITS) + (double)(digit - carry * (MASK + 1));
    }
    return ldexp(value, (int)sum->top * BITS + LEAST_EXPONENT) + sum->not_finite;
}
