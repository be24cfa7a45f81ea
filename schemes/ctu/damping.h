/* Applies dissipation.h to a plane: its flattening, and the diffusion on its faces. */
#ifndef TMK_SCHEMES_CTU_DAMPING_H
#define TMK_SCHEMES_CTU_DAMPING_H

#include "schemes/ctu/dissipation.h"
#include "schemes/ctu/planes.h"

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

#endif
