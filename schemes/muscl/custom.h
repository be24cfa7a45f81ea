/* The MUSCL method for a program's own equations, whose number is known only at run time. It sweeps
 * as schemes/sweeps/ does, over a copy of the padded patch. CUSTOM_SCHEME initialises its
 * tmk_scheme. */
#ifndef TMK_SCHEMES_MUSCL_CUSTOM_H
#define TMK_SCHEMES_MUSCL_CUSTOM_H

#include "schemes/children.h"
#include "schemes/muscl/pencil.h"
#include "schemes/tiling.h"

/* Sweeps the line that starts at a cell of the copy `u`. A cell that an earlier sweep left
 * unphysical lends its faces the state it started with. */
static void custom_sweep_line(const custom_pencil *p, const tmk_patch *patch, const tmk_tile *t,
                              const int start[3], double *u) {
    const ptrdiff_t first = tile_padded_index(t, start[0], start[1], start[2]),
                    step = t->padded_step[p->dir];
    const int n = patch->n[p->dir];
    for (int i = -CUSTOM_GHOST; i < n + CUSTOM_GHOST; i++) {
        double *cell = p->cells[i].u;
        for (int c = 0; c < p->count; c++)
            cell[c] = u[c * t->padded_cells + first + i * step];
        if (!tmk_custom_is_physical(p->scheme->system, cell))
            for (int c = 0; c < p->count; c++)
                cell[c] = patch->padded[c * t->padded_cells + first + i * step];
    }
    custom_solve(p, n);
    ptrdiff_t offsets[TMK_MAX_COMPONENTS], steps[3] = {0};
    for (int c = 0; c < p->count; c++) {
        offsets[c] = c;
        for (int i = 0; i < n; i++)
            u[c * t->padded_cells + first + i * step] +=
                p->nu * (p->cells[i].flux[c] - p->cells[i + 1].flux[c]);
    }
    int extent[3] = {1, 1, 1};
    extent[p->dir] = n;
    steps[p->dir] = sizeof(custom_cell) / sizeof(double);
    registers_add_fluxes(patch, faces_of(patch, p->dir, start, extent), p->cells->flux, steps,
                         offsets, p->count, patch->dt);
}

static size_t custom_line_size(const int n[3]) {
    return (size_t)(TMK_MAX(n[0], TMK_MAX(n[1], n[2])) + 2L * CUSTOM_GHOST) *
           (sizeof(custom_cell) / sizeof(double));
}

static size_t custom_work_size(const int n[3]) {
    size_t size = TMK_MAX_COMPONENTS;
    for (int d = 0; d < TMK_DIM; d++)
        size *= (size_t)(n[d] + 2L * CUSTOM_GHOST);
    return custom_line_size(n) + size;
}

static void custom_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    const int count = scheme->system->variables;
    tmk_tile t = {0};
    tile_next(patch, CUSTOM_GHOST, patch->n, &t);
    double *u = memcpy(work + custom_line_size(patch->n), patch->padded,
                       (size_t)(count * t.padded_cells) * sizeof(double));
    for (int k = 0; k < TMK_DIM; k++) {
        const int dir = patch->odd ? TMK_DIM - 1 - k : k;
        const custom_pencil pencil = {scheme, dir, count, patch->dt / patch->dx[dir],
                                      (custom_cell *)work + CUSTOM_GHOST};
        int lo[3], hi[3];
        for (int d = 0; d < 3; d++) {
            lo[d] = (patch->odd ? d < dir : d > dir) ? -t.ghost[d] : 0;
            hi[d] = d == dir ? 1 : patch->n[d] - lo[d];
        }
        for (int z = lo[2]; z < hi[2]; z++)
            for (int y = lo[1]; y < hi[1]; y++)
                for (int x = lo[0]; x < hi[0]; x++)
                    custom_sweep_line(&pencil, patch, &t, (int[]){x, y, z}, u);
    }
    double *next = patch->next;
    for (int c = 0; c < count; c++)
        for (int z = 0; z < patch->n[2]; z++)
            for (int y = 0; y < patch->n[1]; y++)
                for (int x = 0; x < patch->n[0]; x++)
                    *next++ =
                        u[c * t.padded_cells + tile_padded_index(&t, x, y, z)] + 0.0; /* no -0 */
}

static bool custom_children_are_physical(const tmk_system *system, const tmk_interpolation *task,
                                         const prolong_parents *p, ptrdiff_t i) {
    for (int corner = 0; corner < 1 << TMK_DIM; corner++) {
        double child[TMK_MAX_COMPONENTS] = {0};
        for (int c = 0; c < p->components; c++) {
            child[c] = task->coarse[c * p->cells + i];
            for (int d = TMK_DIM - 1; d >= 0; d--)
                child[c] += (corner >> d & 1 ? p->reach : -p->reach) * prolong_slope(p, d, c)[i];
        }
        if (!tmk_custom_is_physical(system, child))
            return false;
    }
    return true;
}

static void custom_prolong(const tmk_system *system, const tmk_interpolation *task, double *work) {
    const prolong_parents p = prolong_parents_of(task, system->variables, work);
    for (int c = 0; c < p.components; c++)
        TMK_EACH_VECTOR (i, p.lo, p.hi) {
            tmk_vec slope[TMK_DIM];
            prolong_limit_at(&p, task->coarse + c * p.cells + i, slope);
            TMK_UNROLLED (d, TMK_DIM)
                v_store(prolong_slope(&p, d, c) + i, slope[d]);
        }
    for (ptrdiff_t i = p.lo; i < p.hi; i++)
        if (!custom_children_are_physical(system, task, &p, i))
            for (int k = 0; k < TMK_DIM * p.components; k++)
                prolong_slope(&p, 0, k)[i] = 0;
    prolong_spread(task, p);
}

static void custom_flux_change(const tmk_scheme *scheme, int dir, int side, const double *from,
                               const double *to, double *change) {
    (void)side;
    const custom_pencil p = {.scheme = scheme, .dir = dir};
    double before[TMK_MAX_COMPONENTS] = {0}, after[TMK_MAX_COMPONENTS] = {0};
    if (tmk_custom_is_physical(scheme->system, to)) {
        custom_flux(&p, from, before);
        custom_flux(&p, to, after);
    }
    for (int c = 0; c < scheme->system->variables; c++)
        change[c] = after[c] - before[c];
}

static void custom_fit(tmk_fitting *f) {
    tmk_custom_describe(&f->system, f->conserved);
}

static const tmk_system custom_system = {.dim = TMK_DIM};
static const char *const custom_solvers[] = {"hll", NULL};

#define CUSTOM_SCHEME                                                                              \
    {                                                                                              \
        .name = "muscl", .system = &custom_system, .fit = custom_fit, .keys = &tmk_muscl_keys,     \
        .solvers = custom_solvers, .ghost = CUSTOM_GHOST, .safe_cfl = 0.9, .cfl_limit = 1,         \
        .takes_bodies = true, .stages = 1, .work_size = custom_work_size,                          \
        .advance = custom_advance, .flux_change = custom_flux_change, .prolong = custom_prolong    \
    }

#endif
