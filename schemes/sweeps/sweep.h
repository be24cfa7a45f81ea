/* One conservative update along one direction, U -= dt/dx (F[i + 1] - F[i]), a slab at a time. */
#ifndef TMK_SCHEMES_SWEEPS_SWEEP_H
#define TMK_SCHEMES_SWEEPS_SWEEP_H

#include "schemes/flux.h"
#include "schemes/still.h"
#include "schemes/sweeps/slab.h"

typedef struct {
    int dir, lo[3], hi[3];
    tmk_view from, to;
    tmk_view start; /* the state before the first sweep */
    bool last;
} split_sweep;

/* A cell that an earlier sweep left unphysical lends its faces the state it started with. */
static void split_load(const split_slab *slab, const split_sweep *sweep) {
    const split_slab s = *slab;
    const tmk_offsets from = state_rotated(s.dir, sweep->from.component);
    int cell[3] = {s.lo[0] - s.ghost[0], s.lo[1], s.lo[2]};
    cell[s.axis] -= s.ghost[1];
    for (ptrdiff_t row = 0; row < s.cells; row += s.row, cell[s.axis]++) {
        const double *source = split_place(sweep->from, cell);
        TMK_EACH_VECTOR (x, 0, s.row) {
            tmk_state u = state_load(source + x, from);
            split_put(&s, SPLIT_CELLS, row + x, u);
            const tmk_mask physical = sys_admissible(u);
            if (!TMK_LIKELY(v_all(physical)))
                u = state_select(physical, u,
                                 state_load(split_place(sweep->start, cell) + x,
                                            state_rotated(s.dir, sweep->start.component)));
            split_put(&s, SPLIT_PRIMITIVES, row + x, sys_primitive(s.constants, u));
        }
    }
}

static void split_load_gravity(const split_slab *s, const split_sweep *sweep) {
    const gravity_line g = gravity_line_of(s->patch, SPLIT_GHOST, s->dir);
    const double *arrays[3] = {g.potential, g.low, g.high};
    int cell[3] = {s->lo[0] - s->ghost[0], s->lo[1], s->lo[2]};
    cell[s->axis] -= s->ghost[1];
    for (ptrdiff_t row = 0; row < s->cells; row += s->row, cell[s->axis]++) {
        const ptrdiff_t first = split_place(sweep->start, cell) - s->patch->padded;
        TMK_EACH_VECTOR (x, 0, s->row)
            TMK_UNROLLED (a, 3)
                v_store(s->work + SPLIT_GRAVITY + (ptrdiff_t)a * SPLIT_STRIDE + row + x,
                        v_load(arrays[a] + first + x));
    }
}

TMK_INLINE void split_put_flux(const split_slab *s, ptrdiff_t i, tmk_state flux) {
#ifdef SYS_GAS
    /* Artificial viscosity, as in schemes/ctu/dissipation.h but along the sweep alone. */
    if (s->viscosity > 0) {
        const tmk_vec convergence =
            split_primitive(s, SYS_VELOCITY, i - s->step) - split_primitive(s, SYS_VELOCITY, i);
        const tmk_state jump =
            state_sub(split_get(s, SPLIT_CELLS, i), split_get(s, SPLIT_CELLS, i - s->step));
        flux = state_sub(flux, state_scale(v_max(s->viscosity * convergence, v_set(0)), jump));
    }
#endif
    split_put(s, SPLIT_FLUXES, i, flux);
}

__attribute__((noinline)) static void split_solve_carefully(const split_slab *s, ptrdiff_t i) {
    split_put_flux(s, i,
                   flux_with_fallback(s->constants, s->scheme->solver, s->patch->shock_fix,
                                      split_get_side(s, SPLIT_HIGH, i - s->step),
                                      split_get_side(s, SPLIT_LOW, i)));
}

TMK_INLINE void split_solve_as(const split_slab *slab, int solver) {
    const split_slab s = *slab;
    const bool shock_fix = s.patch->shock_fix;
    short failed[SPLIT_STRIDE];
    int failures = 0;
    split_ahead ahead = s.target;
    SPLIT_EACH_FACE (i, s) {
        split_fetch(&ahead);
        const sys_riemann_flux answer =
            sys_riemann(s.constants, solver, split_get_side(&s, SPLIT_HIGH, i - s.step),
                        split_get_side(&s, SPLIT_LOW, i));
        split_put_flux(&s, i, answer.flux);
        if (!TMK_LIKELY(v_all(flux_stands(answer, shock_fix))))
            failed[failures++] = (short)i;
    }
    for (int f = 0; f < failures; f++)
        split_solve_carefully(slab, failed[f]);
}

static void split_solve(const split_slab *s) {
    TMK_UNROLLED (solver, SYS_FAST_SOLVERS)
        if (solver == s->scheme->solver)
            split_solve_as(s, solver);
    if (s->scheme->solver >= SYS_FAST_SOLVERS)
        SPLIT_EACH_FACE (i, *s)
            split_solve_carefully(s, i);
}

static void split_update(const split_slab *slab, const split_sweep *sweep) {
    const split_slab s = *slab;
    const tmk_offsets to = state_rotated(s.dir, sweep->to.component);
    const bool gravity = split_has_gravity(&s);
    const double damping_nu = sweep->last ? patch_largest_nu(s.patch) : 0;
    int cell[3] = {s.lo[0], s.lo[1], s.lo[2]};
    for (int j = 0; j < s.n[s.axis]; j++, cell[s.axis]++) {
        double *target = split_place(sweep->to, cell);
        const ptrdiff_t row = split_index(&s, cell);
        TMK_EACH_VECTOR (x, 0, s.n[0]) {
            const tmk_state before = split_get(&s, SPLIT_CELLS, row + x),
                            low = split_get(&s, SPLIT_FLUXES, row + x),
                            high = split_get(&s, SPLIT_FLUXES, row + x + s.step),
                            loss = state_scale(v_set(s.nu), state_sub(high, low));
            tmk_state after =
                state_sub(before, sys_nonconservative_terms(s.constants, 0, before, loss));
            if (gravity)
                gravity_apply(split_gravity(&s), row + x, 0, s.nu, 0.5 * (before.q[0] + after.q[0]),
                              (gravity_pair){low.q[0], high.q[0]}, &after);
            state_store_some(target + x, to,
                             state_add(sys_damp(s.constants, damping_nu, after), (tmk_state){0}),
                             s.n[0]); /* no -0 */
        }
    }
}

static void split_register_fluxes(const split_slab *s) {
    const tmk_offsets upright = state_rotated(-s->dir, SPLIT_STRIDE);
    registers_add_fluxes(s->patch, faces_of(s->patch, s->dir, s->lo, s->n),
                         s->work + SPLIT_FLUXES + split_index(s, s->lo),
                         (ptrdiff_t[]){1, s->row, s->row}, upright.at, SYS_COMPONENTS,
                         s->patch->dt);
}

/* The slab's cells in a view, with or without its ghost cells. */
static still_rows split_rows(const split_slab *s, tmk_view view, int ghosts) {
    int cell[3] = {s->lo[0] - ghosts * s->ghost[0], s->lo[1], s->lo[2]};
    cell[s->axis] -= ghosts * s->ghost[1];
    return (still_rows){split_place(view, cell), s->n[0] + 2 * ghosts * s->ghost[0],
                        s->n[s->axis] + 2 * ghosts * s->ghost[1],
                        s->axis == 1 ? view.row : view.plane, view.component};
}

/* Updates the slab if all its cells hold one physical state, and says whether they do. */
static bool split_pass_over_still_gas(const split_slab *s, const split_sweep *sweep) {
    const still_rows from = split_rows(s, sweep->from, 1);
    const tmk_state u = state_load_some(from.first, state_offsets(from.component), 1);
    if (!still_holds_only(from, u) || !v_all(sys_admissible(u)))
        return false;
    still_keep(s->constants, sweep->last ? patch_largest_nu(s->patch) : 0,
               split_rows(s, sweep->to, 0), u);
    return true;
}

/* The same cells in the next plane of slabs. */
static split_ahead split_next(const split_slab *s, tmk_view view, int ghosts) {
    const still_rows own = split_rows(s, view, ghosts);
    return (split_ahead){.row = own.first + (s->axis == 1 ? view.plane : view.row),
                         .width = own.width,
                         .step = own.step,
                         .component = own.component};
}

static void split_advance_slab(split_slab *s, const split_sweep *sweep) {
    s->row = s->n[0] + 2 * s->ghost[0];
    s->step = s->dir == 0 ? 1 : s->row;
    s->cells = s->row * (s->n[s->axis] + 2 * s->ghost[1]);
    bool registered = false;
    for (int t = 0; t < s->patch->register_count; t++)
        registered = registered || s->patch->registers[t].dir == s->dir;
    if (!registered && !split_has_gravity(s) && split_pass_over_still_gas(s, sweep))
        return;
    s->source = split_next(s, sweep->from, 1);
    s->target = split_next(s, sweep->to, 0);
    split_load(s, sweep);
    if (split_has_gravity(s))
        split_load_gravity(s, sweep);
    s->predict(s);
    split_solve(s);
    split_update(s, sweep);
    split_register_fluxes(s);
}

/* Slabs are long along the sweep, so that few of their cells are ghosts. */
static void split_run_sweep(split_slab s, const split_sweep *sweep) {
    s.dir = sweep->dir;
    s.axis = TMK_MAX(s.dir, 1);
    s.nu = s.patch->dt / s.patch->dx[s.dir];
    s.ghost[s.dir > 0] = SPLIT_GHOST;
    const int *lo = sweep->lo, *hi = sweep->hi, axis = s.axis, third = 3 - axis;
    const int width = tile_part(hi[0] - lo[0], s.dir == 0     ? 1024
                                               : TMK_DIM == 3 ? 32
                                                              : 16),
              height =
                  tile_part(hi[axis] - lo[axis],
                            (SPLIT_STRIDE - TMK_SLACK) / (width + 2 * s.ghost[0]) - 2 * s.ghost[1]);
    s.n[third] = 1;
    for (s.lo[third] = lo[third]; s.lo[third] < hi[third]; s.lo[third]++)
        for (s.lo[axis] = lo[axis]; s.lo[axis] < hi[axis]; s.lo[axis] += height)
            for (s.lo[0] = lo[0]; s.lo[0] < hi[0]; s.lo[0] += width) {
                s.n[0] = TMK_MIN(width, hi[0] - s.lo[0]);
                s.n[axis] = TMK_MIN(height, hi[axis] - s.lo[axis]);
                split_advance_slab(&s, sweep);
            }
}

#endif
