/* The normal predictor: steps 1 and 2 of section 1.2.1 of Colella et al. (2008). For each plane of
 * a tile and its halo, it writes the record that tile.h describes. */
#ifndef TMK_SCHEMES_CTU_PREDICTOR_H
#define TMK_SCHEMES_CTU_PREDICTOR_H

#include "schemes/ctu/dissipation.h"
#include "schemes/godunov/tracing.h"

typedef struct {
    const tmk_scheme *scheme;
    const tmk_patch *patch;
    const ctu_tile *tile;
    ptrdiff_t row, plane, component; /* of the padded patch */
    const double *origin;            /* the tile's first valid cell in it */
    double *primitives, *zeta;
    /* The shock fix's K in cells: along x and y, and along z for two planes. The flags say whether
     * each of those planes has any. */
    double *diffusion;
    bool shocked[2];
} ctu_predictor;

enum {
    CTU_RING = TMK_DIM == 3 ? 2 * CTU_REACH + 1 : 1, /* planes of primitive variables */
    CTU_PREDICTOR_WORK = 5 * CTU_STRIDE + CTU_RING * SYS_COMPONENTS * CTU_WIDE_STRIDE
};

static inline const tmk_godunov_options *ctu_options(const ctu_predictor *p) {
    return &((const tmk_ctu_options *)p->scheme->options)->godunov;
}

static inline double *ctu_primitives(const ctu_predictor *p, int z) {
    return p->primitives +
           (ptrdiff_t)CTU_WIDE_STRIDE * SYS_COMPONENTS * ((z + CTU_GHOST) % CTU_RING);
}

/* The halo's first cell in plane z of the padded patch. */
static inline const double *ctu_padded(const ctu_predictor *p, int z) {
    return p->origin + z * p->plane - CTU_HALO_Y * p->row - 1;
}

static void ctu_convert_plane(const ctu_predictor *p, int z) {
    const ctu_tile tile = *p->tile;
    const sys_constants k = sys_prepare(p->scheme->system, p->patch->signal_speed);
    const tmk_offsets from = state_offsets(p->component), to = state_offsets(CTU_WIDE_STRIDE);
    /* Beyond the halo in z, stencils reach only the rows of the halo. */
    const int ghost_rows = CTU_GHOST * CTU_HALO_Y;
    const int reach = z < -1 || z > tile.n[2] ? CTU_HALO_Y : ghost_rows;
    for (int y = -reach; y < tile.n[1] + reach; y++) {
        const double *u = p->origin + z * p->plane + y * p->row - CTU_GHOST;
        double *w = ctu_primitives(p, z) + (y + ghost_rows) * tile.wide_row;
        TMK_EACH_VECTOR (x, 0, tile.wide_row)
            state_store(w + x, to, sys_primitive(k, state_load(u + x, from)));
    }
}

static ctu_predictor ctu_predictor_start(const tmk_scheme *scheme, const tmk_patch *patch,
                                         const ctu_tile *tile, double *work) {
    const int ghost[3] = {CTU_GHOST, CTU_GHOST * CTU_HALO_Y, CTU_GHOST * CTU_HALO_Z};
    ctu_predictor p = {.scheme = scheme, .patch = patch, .tile = tile};
    p.zeta = work;
    p.diffusion = work + CTU_STRIDE;
    p.primitives = work + 5L * CTU_STRIDE;
    p.row = patch->n[0] + 2 * ghost[0];
    p.plane = p.row * (patch->n[1] + 2 * ghost[1]);
    p.component = p.plane * (patch->n[2] + 2 * ghost[2]);
    p.origin = patch->padded + (ghost[2] + tile->lo[2]) * p.plane +
               (ghost[1] + tile->lo[1]) * p.row + ghost[0] + tile->lo[0];
    for (int z = -ghost[2]; z < (CTU_REACH - 1) * CTU_HALO_Z; z++)
        ctu_convert_plane(&p, z);
    return p;
}

/* The record's cells and artificial viscosity. */
static void ctu_prepare_plane(const ctu_predictor *p, const ctu_window *window, double *record,
                              int z) {
    const ctu_tile tile = *p->tile;
    const ctu_window w = *window;
    const double viscosity = ctu_options(p)->artificial_viscosity;
    const tmk_offsets from = state_offsets(p->component), to = state_offsets(CTU_STRIDE);
    for (int y = 0; y < tile.rows; y++) {
        const double *u = ctu_padded(p, z) + y * p->row;
        double *out = record + y * tile.row;
        TMK_EACH_VECTOR (x, 0, tile.row) {
            TMK_UNROLLED (d, TMK_DIM)
                v_store(out + x + CTU_VISCOSITY + (ptrdiff_t)d * CTU_STRIDE,
                        ctu_viscosity(&w, y * w.row + x, d, viscosity));
            state_store(out + x + CTU_CELLS, to, state_load(u + x, from));
        }
    }
}

static inline double *ctu_diffusion(const ctu_predictor *p, int dir, int z) {
    return p->diffusion + (ptrdiff_t)(dir + (dir == 2 && z & 1)) * CTU_STRIDE;
}

/* Finds the flattening, and any strong shock. Returns whether there may be one. */
static bool ctu_sense_plane(const ctu_predictor *p, const ctu_window *window, const double *record,
                            int z) {
    const ctu_tile tile = *p->tile;
    const ctu_window w = *window;
    const bool flatten = ctu_options(p)->flattening, fix = p->patch->shock_fix;
    const sys_constants k = sys_prepare(p->scheme->system, p->patch->signal_speed);
    const double *dx = p->patch->dx, dt = p->patch->dt,
                 nu[3] = {dt / dx[0], dt / dx[1], dt / dx[2]},
                 per_nu[3] = {dx[0] / dt, dx[1] / dt, dx[2] / dt};
    bool found = false;
    for (int y = 0; y < tile.rows; y++)
        TMK_EACH_VECTOR (x, 0, tile.row) {
            const ptrdiff_t wide = y * w.row + x, i = y * tile.row + x;
            const bool steep = ctu_is_steep(&w, wide);
            tmk_vec along[3] = {0}, diffusion[TMK_DIM];
            v_store(p->zeta + i, steep && flatten ? ctu_flattening(&w, wide) : v_set(1));
            if (!steep || !fix || !ctu_find_shock(&w, wide, along))
                continue;
            for (int d = 0; d < TMK_DIM && !found; d++)
                TMK_EACH_VECTOR (cell, 0, tile.cells)
                    v_store(ctu_diffusion(p, d, z) + cell, v_set(0));
            found = true;
            shock_diffusion(k, nu, state_load(record + CTU_CELLS + i, state_offsets(CTU_STRIDE)),
                            along, ctu_oblique_discount, diffusion);
            TMK_UNROLLED (d, TMK_DIM)
                v_store_some(ctu_diffusion(p, d, z) + i, per_nu[d] * diffusion[d], tile.row);
        }
    return found;
}

/* The shock fix has the form of the artificial viscosity, and joins it. */
static void ctu_add_diffusion(const ctu_predictor *p, double *record, int z) {
    const ptrdiff_t back[3] = {1, p->tile->row, 0}, cells = p->tile->cells;
    for (int d = 0; d < TMK_DIM; d++) {
        const int z_low = z - (d == 2);
        const bool own = p->shocked[z & 1], other = p->shocked[z_low & 1];
        const double *high = ctu_diffusion(p, d, own ? z : z_low),
                     *low = ctu_diffusion(p, d, other ? z_low : z) - back[d];
        double *viscosity = record + CTU_VISCOSITY + (ptrdiff_t)d * CTU_STRIDE;
        for (ptrdiff_t i = back[d]; i < cells && (own || other); i += TMK_LANES)
            v_store(viscosity + i,
                    v_load(viscosity + i) + v_max(v_load(low + i), v_load(high + i)));
    }
}

static void ctu_weigh_plane(const ctu_predictor *p, int z, double *record) {
    const ctu_tile tile = *p->tile;
    for (int d = 0; d < TMK_DIM; d++) {
        const gravity_line g = gravity_line_of(p->patch, CTU_GHOST, d);
        double *out = record + CTU_GRAVITY + 2L * d * CTU_STRIDE;
        for (int y = 0; y < tile.rows; y++, out += tile.row) {
            const ptrdiff_t first = ctu_padded_index(p->patch, &tile, y, z);
            const double *u = p->patch->padded + first;
            TMK_EACH_VECTOR (x, 0, tile.row) {
                const tmk_vec rise = gravity_rise(g, first + x);
                v_store(out + x, rise * v_load(u + x));
                v_store(out + x + CTU_STRIDE,
                        rise * v_load(u + x + GRAVITY_VELOCITY(d) * p->component));
            }
        }
    }
}

/* Tracing has memory bandwidth to spare, so along x it fetches the next plane to be converted, and
 * along y the next to be updated. */
TMK_INLINE tmk_view ctu_ahead(const ctu_predictor *p, int dir, int z) {
    const int *n = p->patch->n, *lo = p->tile->lo;
    if (dir == 0 || !p->patch->next)
        return (tmk_view){(double *)ctu_padded(p, TMK_MIN(z + CTU_GHOST, p->tile->n[2])), p->row, 0,
                          p->component};
    const ptrdiff_t plane = (ptrdiff_t)n[0] * n[1];
    return (tmk_view){p->patch->next + (lo[2] + TMK_MAX(z - 1, 0)) * plane +
                          (ptrdiff_t)lo[1] * n[0] + lo[0],
                      n[0], 0, plane * n[2]};
}

TMK_INLINE godunov_job ctu_tracing(const ctu_predictor *p, const ctu_window *w, int dir,
                                   double *record) {
    godunov_job j = {.constants = sys_prepare(p->scheme->system, p->patch->signal_speed),
                     .style = godunov_style_of(ctu_options(p), p->scheme->solver),
                     .nu = p->patch->dt / p->patch->dx[dir],
                     .from = state_rotated(dir, CTU_WIDE_STRIDE),
                     .conserved = true,
                     .stride = CTU_STRIDE,
                     .shock_fix = p->patch->shock_fix,
                     .weighed = gravity_acts_along(p->patch, dir)};
    TMK_UNROLLED (side, 2)
        j.faces[side] = record + ctu_face(dir, side);
    TMK_UNROLLED (m, 5)
        j.line[m] = dir == 2 ? w->plane[CTU_REACH + m - 2]
                             : w->plane[CTU_REACH] + (m - 2) * (dir ? w->row : 1);
    if (j.weighed)
        j.gravity = gravity_line_of(p->patch, CTU_GHOST, dir);
    return j;
}

/* Lists the vectors that are left, by their places in the record, and returns how many. */
TMK_INLINE int ctu_trace_quickly(const ctu_predictor *p, const ctu_window *w, int dir, int z,
                                 double *record, int reconstruction, short *left) {
    const ctu_tile tile = *p->tile;
    const godunov_job j = ctu_tracing(p, w, dir, record);
    const double *zeta = p->zeta;
    const tmk_view ahead = TMK_DIM == 3 && dir < 2 ? ctu_ahead(p, dir, z) : (tmk_view){0};
    int count = 0;
    for (int y = 0; y < tile.rows; y++)
        TMK_EACH_VECTOR (x, 0, tile.row) {
            if (ahead.at)
                TMK_UNROLLED (c, SYS_COMPONENTS)
                    __builtin_prefetch(ahead.at + c * ahead.component + y * ahead.row + x, 0, 2);
            const godunov_place at = {y * tile.wide_row + x, y * tile.row + x};
            if (!TMK_LIKELY(godunov_trace_quickly(&j, at, reconstruction, v_load(zeta + at.faces))))
                left[count++] = (short)at.faces;
        }
    return count;
}

static void ctu_trace(const ctu_predictor *p, const ctu_window *w, int dir, int z, double *record) {
    const ctu_tile *tile = p->tile;
    const godunov_job j = ctu_tracing(p, w, dir, record);
    short left[CTU_STRIDE];
    int count = 0;
    if (godunov_may_be_quick(&j)) {
        TMK_UNROLLED (d, TMK_DIM)
            TMK_UNROLLED (r, 2)
                if (d == dir && r == j.style.reconstruction)
                    count = ctu_trace_quickly(p, w, d, z, record, r, left);
    } else {
        for (int y = 0; y < tile->rows; y++)
            TMK_EACH_VECTOR (x, 0, tile->row)
                left[count++] = (short)(y * tile->row + x);
    }
    for (int k = 0; k < count; k++) {
        const int y = left[k] / (int)tile->row, x = left[k] % (int)tile->row;
        const godunov_place at = {y * tile->wide_row + x, left[k],
                                  ctu_padded_index(p->patch, tile, y, z) + x};
        godunov_trace_carefully(&j, at, v_load(p->zeta + at.faces), tile->row);
    }
}

/* To be called for each plane in turn, from the low halo to the high one. */
static void ctu_predict_plane(ctu_predictor *p, int z, double *record) {
    const ctu_tile *tile = p->tile;
    ctu_convert_plane(p, z + CTU_REACH * CTU_HALO_Z);
    ctu_window window = {.row = tile->wide_row};
    for (int m = -CTU_REACH; m <= CTU_REACH; m++)
        window.plane[CTU_REACH + m] =
            ctu_primitives(p, z + m) + (CTU_GHOST - 1) * (1 + CTU_HALO_Y * window.row);
    ctu_prepare_plane(p, &window, record, z);
    p->shocked[z & 1] = ctu_sense_plane(p, &window, record, z);
    ctu_add_diffusion(p, record, z);
    if (gravity_acts(p->patch))
        ctu_weigh_plane(p, z, record);
    for (int dir = 0; dir < TMK_DIM; dir++)
        ctu_trace(p, &window, dir, z, record);
}

#endif
