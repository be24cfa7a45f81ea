/* Interpolation of a mixture. What a cell carries takes the density's slope times its share, and
 * the limited slope of that share. So a uniform share stays uniform, and the species add up. */
#ifndef TMK_SCHEMES_WENO_PROLONG_H
#define TMK_SCHEMES_WENO_PROLONG_H

#include "physics/fluid/fluid.h"
#include "schemes/prolong.h"

static void weno_share_slopes(const prolong_parents *p, const double *coarse, int species,
                              ptrdiff_t i) {
    const int carried = p->components - SYS_COMPONENTS;
    const tmk_vec rho = v_load(coarse + i);
    tmk_vec share[TMK_MAX_CARRIED], slope[TMK_MAX_CARRIED][TMK_DIM],
        sum[TMK_DIM] = {0}, lightest = rho, factor = v_set(1);
    TMK_UNROLLED (d, TMK_DIM)
        lightest -= p->reach * v_abs(v_load(prolong_slope(p, d, SYS_DENSITY) + i));
    for (int s = 0; s < carried; s++) {
        const double *q = coarse + (SYS_COMPONENTS + s) * p->cells + i;
        tmk_vec low[TMK_DIM], high[TMK_DIM];
        share[s] = v_load(q) / rho;
        TMK_UNROLLED (d, TMK_DIM) {
            low[d] = share[s] - v_load(q - p->step[d]) / v_load(coarse + i - p->step[d]);
            high[d] = v_load(q + p->step[d]) / v_load(coarse + i + p->step[d]) - share[s];
        }
        prolong_limit(low, high, p->reach, slope[s]);
        TMK_UNROLLED (d, TMK_DIM)
            sum[d] += s < species ? slope[s][d] : v_set(0);
    }
    for (int s = 0; s < species && s < carried; s++) {
        tmk_vec excursion = v_set(0);
        TMK_UNROLLED (d, TMK_DIM) {
            slope[s][d] -= share[s] * sum[d];
            excursion += p->reach * rho * v_abs(slope[s][d]);
        }
        const tmk_vec room = v_max(share[s] * lightest, v_set(0));
        factor = v_select(v_gt(excursion, room + 0.1 * TMK_FRACTION_SLACK * lightest),
                          v_min(factor, room / excursion), factor);
    }
    for (int s = 0; s < carried; s++)
        TMK_UNROLLED (d, TMK_DIM)
            v_store(prolong_slope(p, d, SYS_COMPONENTS + s) + i,
                    share[s] * v_load(prolong_slope(p, d, SYS_DENSITY) + i) +
                        (s < species ? factor * rho : rho) * slope[s][d]);
}

static void weno_prolong(const tmk_system *system, const tmk_interpolation *task, double *work) {
    const int species = system->species, carried = species + system->scalars;
    const prolong_parents parents = prolong_parents_of(task, SYS_COMPONENTS + carried, work);
    prolong_slopes(&parents, task->coarse);
    if (carried > 0)
        TMK_EACH_VECTOR (i, parents.lo, parents.hi)
            weno_share_slopes(&parents, task->coarse, species, i);
    prolong_spread(task, parents);
}

#endif
