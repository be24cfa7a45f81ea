/* Corner coupling, final fluxes and the update: steps 3 to 8 of section 1.2.1 of Colella et al.
 * (2008). It takes the predictor's records one plane at a time and keeps fluxes for two planes. */
#ifndef TMK_SCHEMES_CTU_CORRECTOR_H
#define TMK_SCHEMES_CTU_CORRECTOR_H

#include "schemes/ctu/sweep.h"

typedef struct {
    const tmk_scheme *scheme;
    const tmk_patch *patch;
    const ctu_tile *tile;
    const double *records; /* two, by the parity of the plane */
    double *fluxes;
} ctu_corrector;

enum {
    CTU_PLANES = 1 + CTU_HALO_Z,
    /* With a margin, since sweeps point a row before the start. */
    CTU_CORRECTOR_WORK = CTU_STRIDE + TMK_DIM * (CTU_FINAL + 1) * CTU_PLANES * CTU_STATE
};

static inline const double *ctu_record(const ctu_corrector *c, int z) {
    return c->records + (z & 1L) * CTU_RECORD;
}

/* Direction `other` as a set of directions transverse to `dir`. */
static inline int ctu_across(int dir, int other) {
    return (other - dir + TMK_DIM) % TMK_DIM;
}

/* The flux on the low faces of plane z. To spare cache, the fluxes along x and y that z corrects
 * take the places of those that it does not, which by then have been used. */
static inline double *ctu_flux(const ctu_corrector *c, int dir, int across, int z) {
    if (TMK_DIM == 3 && dir < 2)
        across &= ~ctu_across(dir, 2);
    const ptrdiff_t slot = (dir * (CTU_FINAL + 1) + across) * CTU_PLANES + (z & 1);
    return c->fluxes + CTU_STRIDE + slot * CTU_STATE;
}

/* The distance to the next cell within a plane. */
static inline ptrdiff_t ctu_step(const ctu_tile *tile, int dir) {
    return dir == 0 ? 1 : dir == 1 ? tile->row : 0;
}

/* f dt/dx, with which a flux corrects others. */
static inline double ctu_weight(const ctu_corrector *c, int dir, int across) {
    return c->patch->dt / c->patch->dx[dir] / (TMK_DIM == 3 && across == CTU_PLAIN ? 3 : 2);
}

/* Solves on the low `dir` faces of plane z. With no direction across, this gives the fluxes (1.5).
 * With one, in 3D, it corrects the states by (1.6) and gives (1.7). With all, it corrects them by
 * (1.8) or (1.9) and gives the final fluxes (1.10). */
static void ctu_solve(const ctu_corrector *c, int dir, int across, int z) {
    const ptrdiff_t back = ctu_step(c->tile, dir);
    const int z_left = z - (dir == 2);
    const double *left = ctu_record(c, z_left), *right = ctu_record(c, z);
    ctu_sweep s = {
        .constants = sys_prepare(c->scheme->system, c->patch->signal_speed),
        .left = {.state = left + ctu_face(dir, 1) - back, .cell = left + CTU_CELLS - back},
        .right = {.state = right + ctu_face(dir, 0), .cell = right + CTU_CELLS},
        .weight = ctu_weight(c, dir, across),
        .viscosity = right + CTU_VISCOSITY + (ptrdiff_t)dir * CTU_STRIDE,
        .shock_fix = c->patch->shock_fix,
        .dir = dir,
        .flux = ctu_flux(c, dir, across, z),
        .lo = back,
        .hi = c->tile->cells,
        .row = c->tile->row,
        .idle = {dir == 0}};
    for (int t = 0; t < TMK_DIM - 1; t++) {
        if (!(across >> t & 1))
            continue;
        /* The final fluxes take each transverse flux as corrected by the third direction. */
        const int other = (dir + 1 + t) % TMK_DIM;
        const int kind =
            TMK_DIM == 3 && across == CTU_FINAL ? ctu_across(other, 3 - dir - other) : CTU_PLAIN;
        const ptrdiff_t step = ctu_step(c->tile, other);
        s.left.low[t] = ctu_flux(c, other, kind, z_left) - back;
        s.left.high[t] = ctu_flux(c, other, kind, z_left + (other == 2)) + step - back;
        s.right.low[t] = ctu_flux(c, other, kind, z);
        s.right.high[t] = ctu_flux(c, other, kind, z + (other == 2)) + step;
        s.left.weight[t] = left + CTU_GRAVITY + 2L * other * CTU_STRIDE - back;
        s.right.weight[t] = right + CTU_GRAVITY + 2L * other * CTU_STRIDE;
        s.transverse_weight[t] = ctu_weight(c, other, kind);
        s.gravity = s.gravity || gravity_acts_along(c->patch, other);
        if (other == 0)
            s.idle[0] = s.idle[1] = true;
        s.lo += step;
        s.hi -= step;
    }
    ctu_sweep_run(&s, c->scheme->solver, across);
}

/* Gives the flux registers this tile's share of the final fluxes along `dir` in plane z. */
static void ctu_register_fluxes(const ctu_corrector *c, int dir, int z) {
    const ctu_tile *tile = c->tile;
    const tmk_offsets upright = state_rotated(-dir, CTU_STRIDE);
    const tmk_faces faces = faces_of(c->patch, dir, tile->lo, tile->n);
    if (tile->lo[2] + z < faces.hi[2])
        registers_add_fluxes(c->patch, faces_in_plane(faces, tile->lo[2] + z),
                             ctu_flux(c, dir, CTU_FINAL, z) + CTU_HALO_Y * tile->row + 1,
                             (ptrdiff_t[]){1, tile->row, 0}, upright.at, SYS_COMPONENTS,
                             c->patch->dt);
}

/* Equation (1.11). */
static void ctu_update_plane(const ctu_corrector *c, int z) {
    const ctu_tile tile = *c->tile;
    const tmk_patch patch = *c->patch;
    const double *record = ctu_record(c, z), *low[TMK_DIM], *high[TMK_DIM];
    const sys_constants k = sys_prepare(c->scheme->system, c->patch->signal_speed);
    const double largest_nu = patch_largest_nu(&patch);
    double nu[TMK_DIM];
    TMK_UNROLLED (d, TMK_DIM) {
        low[d] = ctu_flux(c, d, CTU_FINAL, z);
        high[d] = ctu_flux(c, d, CTU_FINAL, z + (d == 2)) + ctu_step(&tile, d);
        nu[d] = patch.dt / patch.dx[d];
    }

    const tmk_offsets to = state_offsets((ptrdiff_t)patch.n[0] * patch.n[1] * patch.n[2]);
    for (int y = 0; y < tile.n[1]; y++) {
        double *next = patch.next + patch_index(&patch, tile.lo[0], tile.lo[1] + y, tile.lo[2] + z);
        const ptrdiff_t place = ctu_padded_index(&patch, &tile, y + CTU_HALO_Y, z) + 1;
        TMK_EACH_VECTOR (x, 0, tile.n[0]) {
            const ptrdiff_t i = (y + CTU_HALO_Y) * tile.row + 1 + x;
            const tmk_state before = state_load(record + CTU_CELLS + i, state_offsets(CTU_STRIDE));
            tmk_state loss;
            TMK_UNROLLED (d, TMK_DIM) {
                const tmk_offsets from = state_rotated(-d, CTU_STRIDE);
                const tmk_state part = sys_nonconservative_terms(
                    k, d, before,
                    state_scale(v_set(nu[d]), state_sub(state_load(high[d] + i, from),
                                                        state_load(low[d] + i, from))));
                loss = d == 0 ? part : state_add(loss, part);
            }
            tmk_state after = state_add(sys_damp(k, largest_nu, state_sub(before, loss)),
                                        (tmk_state){0}); /* no -0 */
            TMK_UNROLLED (d, TMK_DIM)
                if (gravity_acts_along(&patch, d))
                    gravity_apply(gravity_line_of(&patch, CTU_GHOST, d), place + x, d, nu[d],
                                  0.5 * (before.q[0] + after.q[0]),
                                  (gravity_pair){v_load(low[d] + i), v_load(high[d] + i)}, &after);
            state_store_some(next + x, to, after, tile.n[0]);
        }
    }
}

/* With the final fluxes along z in hand, if there are any, finds the others and updates plane z. */
static void ctu_finish_plane(const ctu_corrector *c, int z) {
    for (int dir = 0; dir < 1 + CTU_HALO_Y; dir++) {
        ctu_solve(c, dir, CTU_FINAL, z);
        ctu_register_fluxes(c, dir, z);
    }
    ctu_update_plane(c, z);
}

/* To be called for each plane in turn. The record of the plane before must still be there. */
static void ctu_correct_plane(const ctu_corrector *c, int z) {
    if (TMK_DIM > 1) {
        ctu_solve(c, 0, CTU_PLAIN, z);
        ctu_solve(c, 1, CTU_PLAIN, z);
    }
    if (TMK_DIM < 3) {
        ctu_finish_plane(c, z);
        return;
    }
    ctu_solve(c, 1, ctu_across(1, 0), z);
    ctu_solve(c, 0, ctu_across(0, 1), z);
    if (z < 0)
        return;
    ctu_solve(c, 2, CTU_PLAIN, z);
    ctu_solve(c, 2, ctu_across(2, 0), z);
    ctu_solve(c, 2, ctu_across(2, 1), z);
    ctu_solve(c, 2, CTU_FINAL, z);
    ctu_register_fluxes(c, 2, z);
    if (z < 1)
        return;
    ctu_solve(c, 0, ctu_across(0, 2), z - 1);
    ctu_solve(c, 1, ctu_across(1, 2), z - 1);
    ctu_finish_plane(c, z - 1);
}

#endif
