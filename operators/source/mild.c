#include "operators/source/mild.h"

#include "base/loops.h"

#include <float.h>

typedef double (*rows)[TMK_ROW]; /* by variable */

#define EACH_ACTIVE(c, sources)                                                                    \
    for (int(c) = 0; (c) < (sources)->system->variables; (c)++)                                    \
        if ((sources)->active >> (c)&1)

static inline void copy(double *to, const double *from, ptrdiff_t count) {
    TMK_EACH_LANE (i, count)
        to[i] = from[i];
}

/* As tmk_source_rate(), for the active variables. A cell whose rate is not finite is not done. */
TMK_FOR_EACH_ISA static void find_rates(tmk_source_row *r, double time, rows u, rows rates) {
    const tmk_system *system = r->sources->system;
    const ptrdiff_t count = r->points.count;
    const double *state[2 * TMK_MAX_COMPONENTS], *values[TMK_MAX_COMPONENTS],
        start = r->points.first.t;
    double w[TMK_MAX_COMPONENTS][TMK_ROW];
    system->to_primitive(system, u[0], TMK_ROW, w[0], TMK_ROW, count);
    for (int c = 0; c < system->variables; c++) {
        state[c] = u[c];
        state[system->variables + c] = w[c];
    }
    TMK_EACH_LANE (i, count)
        r->last_pressure[i] = system->energy ? w[system->energy][i] : 0;
    r->points.first.t += tmk_source_time(time, r->dt);
    tmk_formula_of_row(r->sources->formula, r->context->worker->index, &r->points, state, values);
    r->points.first.t = start;
    EACH_ACTIVE (c, r->sources) {
        const double *value = values[c];
        TMK_EACH_LANE (i, count) {
            r->done[i] = fabs(value[i]) <= DBL_MAX ? r->done[i] : 0;
            r->changed[c][i] = value[i] != 0 || (time > 0 && r->changed[c][i] != 0) ? 1.0 : 0.0;
            rates[c][i] = value[i] + (r->forced ? r->forcing[c][i] : 0);
        }
    }
}

/* As tmk_source_scales(). */
TMK_FOR_EACH_ISA static void find_scale(const tmk_system *system, int c, ptrdiff_t count, rows u,
                                        const double *pressure, double *scale) {
    const int energy = system->energy;
    if (energy && c == energy) {
        TMK_EACH_LANE (i, count)
            scale[i] = tmk_energy_scale(pressure[i], u[c][i]);
        return;
    }
    TMK_EACH_LANE (i, count)
        scale[i] = energy ? fabs(u[TMK_DENSITY][i]) : TMK_LEAST_SCALE;
    for (int other = 0; other < system->variables && !energy; other++)
        TMK_EACH_LANE (i, count)
            scale[i] = TMK_MAX(scale[i], fabs(u[other][i]));
    TMK_EACH_LANE (i, count)
        scale[i] = tmk_plain_scale(u[c][i], scale[i]);
    if (c >= TMK_MOMENTUM && c < energy)
        TMK_EACH_LANE (i, count)
            scale[i] +=
                tmk_vector_scale(c, u[TMK_DENSITY][i], tmk_energy_scale(pressure[i], u[energy][i]));
}

TMK_FOR_EACH_ISA static void take_euler_step(tmk_source_row *r) {
    const ptrdiff_t count = r->points.count;
    const double dt = r->dt;
    for (int c = 0; c < r->sources->system->variables; c++) {
        const double *rate = r->sources->active >> c & 1 ? r->rates[0][c]
                             : r->forced                 ? r->forcing[c]
                                                         : NULL;
        if (rate)
            TMK_EACH_LANE (i, count)
                r->end[c][i] = r->start[c][i] + dt * rate[i];
        else
            copy(r->end[c], r->start[c], count);
    }
}

/* Turns Euler's step into Heun's. A rough result keeps Euler's where the change is slight. */
TMK_FOR_EACH_ISA static void take_heun_step(tmk_source_row *r) {
    const ptrdiff_t count = r->points.count;
    const double dt = r->dt;
    find_rates(r, dt, r->end, r->rates[1]);
    EACH_ACTIVE (c, r->sources)
        TMK_EACH_LANE (i, count) {
            const double heun = r->start[c][i] + 0.5 * dt * (r->rates[0][c][i] + r->rates[1][c][i]);
            const bool good =
                tmk_heun_is_accurate(r->rates[0][c][i], r->rates[1][c][i], dt, r->scales[c][i]);
            r->end[c][i] = r->slight[i] != 0 ? r->end[c][i] : heun;
            r->done[i] = good ? r->done[i] : 0;
        }
}

/* Where any cell is not admissible, all are left undone. */
TMK_FOR_EACH_ISA static void check_states(tmk_source_row *r) {
    const tmk_system *system = r->sources->system;
    const ptrdiff_t count = r->points.count;
    for (int c = system->variables; c < system->components; c++)
        copy(r->end[c], r->start[c], count);
    const bool admissible =
        system->max_speeds(system, r->context->geometry->dx[0], r->end[0], TMK_ROW, count)
            .admissible;
    for (int c = 0; c < system->variables; c++)
        if (system->conserved[c].kind == TMK_FRACTION || (c == 0 && !admissible))
            TMK_EACH_LANE (i, count)
                r->done[i] = admissible && r->end[c][i] >= 0 ? r->done[i] : 0;
}

static inline bool all_hold(const double *flags, ptrdiff_t count) {
    int64_t missing = 0;
    _Pragma("omp simd reduction(+ : missing)") for (ptrdiff_t i = 0; i < count; i++) missing +=
        flags[i] == 0;
    return missing == 0;
}

TMK_FOR_EACH_ISA static bool integrate(tmk_source_row *r, const double *from, ptrdiff_t stride) {
    const tmk_system *system = r->sources->system;
    const ptrdiff_t count = r->points.count;
    const double dt = r->dt;
    TMK_EACH_LANE (i, count) {
        r->done[i] = r->sources->active ? 1.0 : 0.0;
        r->slight[i] = r->rough ? 1.0 : 0.0;
    }
    if (!r->sources->active)
        return false;
    for (int c = 0; c < system->components; c++)
        copy(r->start[c], from + c * stride, count);
    tmk_divide_by_capacity(system, r->start[0], TMK_ROW, count);
    find_rates(r, 0, r->start, r->rates[0]);
    copy(r->pressure, r->last_pressure, count);
    take_euler_step(r);
    EACH_ACTIVE (c, r->sources) {
        find_scale(system, c, count, r->start, r->pressure, r->scales[c]);
        if (r->rough)
            TMK_EACH_LANE (i, count)
                r->slight[i] =
                    tmk_change_is_slight(r->rates[0][c][i], dt, r->scales[c][i]) ? r->slight[i] : 0;
    }
    if (!all_hold(r->slight, count)) {
        take_heun_step(r);
        check_states(r);
    }
    return all_hold(r->done, count);
}

void tmk_mild_start(tmk_source_row *row, const tmk_sources *sources,
                    const tmk_patch_context *context, tmk_box strip, double time, double dt) {
    row->sources = sources;
    row->context = context;
    row->dt = dt;
    row->rough = row->forced = false;
    tmk_row_start(&row->points, context->geometry, context->level, strip, NULL, time);
}

bool tmk_mild_integrate(tmk_source_row *row, const double *from, ptrdiff_t stride) {
    return integrate(row, from, stride);
}

TMK_FOR_EACH_ISA static void store(const tmk_source_row *r, double *to, ptrdiff_t stride) {
    const tmk_system *system = r->sources->system;
    EACH_ACTIVE (c, r->sources) {
        const bool plain = system->capacity_count == 0;
        const double *capacity =
            r->start[plain ? 0 : system->variables + system->conserved[c].capacity];
        double *q = to + c * stride;
        TMK_EACH_LANE (i, r->points.count) {
            const double value = r->end[c][i] * (plain ? 1 : capacity[i]);
            q[i] = r->done[i] * r->changed[c][i] != 0 ? value : q[i];
        }
    }
}

void tmk_mild_store(const tmk_source_row *row, double *to, ptrdiff_t stride) {
    store(row, to, stride);
}

TMK_FOR_EACH_ISA static void add(const tmk_source_row *r, double share, double *to,
                                 ptrdiff_t stride) {
    EACH_ACTIVE (c, r->sources) {
        double *q = to + c * stride;
        TMK_EACH_LANE (i, r->points.count) {
            const double value = q[i] + share * (r->end[c][i] - r->start[c][i]);
            q[i] = r->done[i] * r->changed[c][i] != 0 ? value : q[i];
        }
    }
}

void tmk_mild_add(const tmk_source_row *row, double share, double *to, ptrdiff_t stride) {
    add(row, share, to, stride);
}

TMK_FOR_EACH_ISA static bool moves_pressure(const tmk_source_row *r) {
    double still[TMK_ROW];
    TMK_EACH_LANE (i, r->points.count)
        still[i] = tmk_pressure_has_moved(r->pressure[i], r->last_pressure[i]) ? 0.0 : 1.0;
    return !all_hold(still, r->points.count);
}

bool tmk_mild_moves_pressure(const tmk_source_row *row) {
    return moves_pressure(row);
}

TMK_FOR_EACH_ISA static bool stays_near(tmk_source_row *r, const double *u, ptrdiff_t stride,
                                        double share) {
    const ptrdiff_t count = r->points.count;
    EACH_ACTIVE (c, r->sources) {
        double scale[TMK_ROW];
        find_scale(r->sources->system, c, count, r->end, r->last_pressure, scale);
        TMK_EACH_LANE (i, count)
            r->done[i] = fabs(r->end[c][i] - u[c * stride + i]) < share * scale[i] ? r->done[i] : 0;
    }
    return all_hold(r->done, count);
}

bool tmk_mild_stays_near(tmk_source_row *row, const double *u, ptrdiff_t stride, double share) {
    return stays_near(row, u, stride, share);
}
