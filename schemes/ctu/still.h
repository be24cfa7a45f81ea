/* Passing over gas that no wave has reached.
 *
 * Limiters leave a cell no slope if it equals a neighbour. So where a cell and all that touch it
 * hold one state, its faces all have that state's flux, and it does not change. Layers of such
 * cells are peeled off a patch's sides, and are given the bits that the whole method would give
 * them. */
#ifndef TMK_SCHEMES_CTU_STILL_H
#define TMK_SCHEMES_CTU_STILL_H

#include "schemes/ctu/tile.h"
#include "schemes/flux.h"
#include "schemes/still.h"

/* Some of a patch's valid cells. */
typedef struct {
    int lo[3], n[3];
} ctu_block;

static inline const double *ctu_padded_at(const tmk_patch *patch, int x, int y, int z) {
    return patch->padded + ctu_padded_index(patch, &(ctu_tile){0}, y + CTU_HALO_Y, z) + x + 1;
}

static inline ptrdiff_t ctu_padded_cells(const tmk_patch *patch) {
    ptrdiff_t cells = 1;
    for (int d = 0; d < TMK_DIM; d++)
        cells *= patch->n[d] + 2 * CTU_GHOST;
    return cells;
}

static bool ctu_holds_only(const tmk_patch *patch, ctu_block b, tmk_state u) {
    still_rows plane = {NULL, b.n[0], b.n[1], patch->n[0] + 2 * CTU_GHOST, ctu_padded_cells(patch)};
    for (int z = b.lo[2]; z < b.lo[2] + b.n[2]; z++) {
        plane.first = (double *)ctu_padded_at(patch, b.lo[0], b.lo[1], z);
        if (!still_holds_only(plane, u))
            return false;
    }
    return true;
}

/* Goes through the conversions that the method would. */
static void ctu_keep_still(const tmk_scheme *scheme, const tmk_patch *patch, ctu_block b,
                           tmk_state u) {
    const sys_constants k = sys_prepare(scheme->system, patch->signal_speed);
    const tmk_state w = sys_primitive(k, u);
    const double nu = patch_largest_nu(patch);
    for (int z = b.lo[2]; z < b.lo[2] + b.n[2]; z++)
        still_keep(k, nu,
                   (still_rows){patch->next + patch_index(patch, b.lo[0], b.lo[1], z), b.n[0],
                                b.n[1], patch->n[0], patch_index(patch, 0, 0, patch->n[2])},
                   u);
    for (int dir = 0; dir < TMK_DIM && patch->register_count > 0; dir++) {
        double values[SYS_COMPONENTS];
        state_store_some(values, state_offsets(1), w, 1);
        const sys_riemann_state side = sys_riemann_state_of(
            k,
            sys_primitive(k, sys_conserved(k, state_load_some(values, state_rotated(dir, 1), 1))));
        state_store_some(values, state_rotated(dir, 1),
                         flux_with_fallback(k, scheme->solver, false, side, side), 1);
        registers_add_fluxes(patch, faces_of(patch, dir, b.lo, b.n), values, (ptrdiff_t[3]){0},
                             state_offsets(1).at, SYS_COMPONENTS, patch->dt);
    }
}

/* Takes the still layers off one side of the block. Along x they go a vector at a time. */
static void ctu_peel(const tmk_scheme *scheme, const tmk_patch *patch, ctu_block *b, int dir,
                     int side) {
    ctu_block layer = *b;
    for (int d = 0; d < TMK_DIM; d++) {
        layer.lo[d]--;
        layer.n[d] += 2;
    }
    const int outer = layer.lo[dir], span = layer.n[dir], thickness = dir == 0 ? TMK_LANES : 1;
    layer.lo[dir] = side ? outer + span - 1 : outer;
    const tmk_state u = state_load_some(ctu_padded_at(patch, layer.lo[0], layer.lo[1], layer.lo[2]),
                                        state_offsets(ctu_padded_cells(patch)), 1);
    int equal = 0;
    for (; equal < span; equal += layer.n[dir]) {
        layer.n[dir] = TMK_MIN(thickness, span - equal);
        layer.lo[dir] = side ? outer + span - equal - layer.n[dir] : outer + equal;
        if (!ctu_holds_only(patch, layer, u))
            break;
    }
    if (equal <= 2 || !v_all(sys_admissible(u)))
        return;
    ctu_block still = *b;
    still.n[dir] = equal - 2;
    b->n[dir] -= still.n[dir];
    if (side)
        still.lo[dir] += b->n[dir];
    else
        b->lo[dir] += still.n[dir];
    ctu_keep_still(scheme, patch, still, u);
}

/* Updates the still cells at the patch's sides, and returns the rest, which may be empty. */
static ctu_block ctu_pass_over_still_gas(const tmk_scheme *scheme, const tmk_patch *patch) {
    ctu_block b = {.n = {patch->n[0], patch->n[1], patch->n[2]}};
    const tmk_godunov_options *options = &((const tmk_ctu_options *)scheme->options)->godunov;
    if (patch->potential || options->limiting == TMK_LIMIT_NONE ||
        options->reconstruction == TMK_WENO_Z)
        return b;
    for (int side = 2 * TMK_DIM - 1; side >= 0 && b.n[0] * b.n[1] * b.n[2] > 0; side--)
        ctu_peel(scheme, patch, &b, side / 2, side % 2);
    return b;
}

#endif
