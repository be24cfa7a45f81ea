/* The normal predictor: steps 1 and 2 of section 1.2.1 of Colella et al. (2008). For each plane of
 * a tile and its halo, it writes the record that tile.h describes. */
#ifndef TMK_SCHEMES_CTU_PREDICTOR_H
#define TMK_SCHEMES_CTU_PREDICTOR_H

#include "schemes/ctu/damping.h"
#include "schemes/godunov/tracing.h"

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
