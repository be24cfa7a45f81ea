/* A sum of doubles that does not depend on the order or the grouping of its terms, after Demmel and
 * Nguyen (2015).
 *
 * Each term is cut into digits at fixed powers of two, and each place is summed as an integer. Only
 * the highest places are kept, which reach at least 52 bits below the largest term's last. There is
 * room for 10^11 terms. */
#ifndef TMK_BASE_SUM_H
#define TMK_BASE_SUM_H

#include <stdint.h>

enum { TMK_SUM_PLACES = 5 };

/* Zeroed, it is zero. */
typedef struct {
    int64_t top; /* the place of the first digit */
    int64_t digits[TMK_SUM_PLACES];
    double not_finite;
} tmk_sum;

void tmk_sum_add(tmk_sum *sum, double term);
void tmk_sum_add_all(tmk_sum *sum, const double *terms, int count);
void tmk_sum_combine(tmk_sum *sum, const tmk_sum *other);
double tmk_sum_value(const tmk_sum *sum);

#endif
