/* The unsplit Godunov method with full corner coupling (Colella 1990; Saltzman 1994), in the form
 * of Colella et al. (2008). Second order, and stable to a Courant number of one in each direction.
 *
 * It needs the contracts of flux and of characteristics. CTU_SCHEME initialises its tmk_scheme.
 * Reading order: tile.h, planes.h, predictor.h (with ../godunov/, dissipation.h and damping.h),
 * corrector.h, sweep.h, still.h. */
#ifndef TMK_SCHEMES_CTU_CTU_H
#define TMK_SCHEMES_CTU_CTU_H

#include "physics/system_kernels.h"
#include "schemes/ctu/corrector.h"
#include "schemes/ctu/predictor.h"
#include "schemes/ctu/still.h"
#include "schemes/flux.h"
#include "schemes/low_beta.h"
#include "schemes/prolong.h"

#include <string.h>

/* The scratch holds the predictor's work, the corrector's, and the records. */
enum { CTU_RECORDS = CTU_PREDICTOR_WORK + CTU_CORRECTOR_WORK };

static size_t ctu_work_size(const int n[3]) {
    (void)n;
    return CTU_RECORDS + CTU_PLANES * CTU_RECORD;
}

/* Between separate tasks, records travel without the gaps between their arrays. */
static inline ptrdiff_t ctu_record_arrays(const ctu_tile *tile) {
    return CTU_GRAVITY / CTU_STRIDE + tile->gravity;
}

static void ctu_copy_record(const ctu_tile *tile, double *to, ptrdiff_t to_stride,
                            const double *from, ptrdiff_t from_stride) {
    for (ptrdiff_t a = 0; a < ctu_record_arrays(tile); a++)
        memcpy(to + a * to_stride, from + a * from_stride, (size_t)tile->cells * sizeof(double));
}

static size_t ctu_face_size(const int n[3], bool gravity) {
    ptrdiff_t size = 0;
    for (ctu_tile tile = {0}; ctu_next_tile(n, gravity, &tile);)
        size += ctu_record_arrays(&tile) * tile.cells * (n[2] + 2 * CTU_HALO_Z);
    return (size_t)size;
}

static void ctu_predict(const tmk_scheme *scheme, const tmk_patch *patch, double *faces,
                        double *work) {
    for (ctu_tile tile = {0}; ctu_next_tile(patch->n, gravity_acts(patch), &tile);) {
        ctu_predictor predictor = ctu_predictor_start(scheme, patch, &tile, work);
        for (int z = -CTU_HALO_Z; z < tile.n[2] + CTU_HALO_Z;
             z++, faces += ctu_record_arrays(&tile) * tile.cells) {
            ctu_predict_plane(&predictor, z, work + CTU_RECORDS);
            ctu_copy_record(&tile, faces, tile.cells, work + CTU_RECORDS, CTU_STRIDE);
        }
    }
}

static void ctu_correct(const tmk_scheme *scheme, const tmk_patch *patch, const double *faces,
                        double *work) {
    for (ctu_tile tile = {0}; ctu_next_tile(patch->n, gravity_acts(patch), &tile);) {
        const ctu_corrector corrector = {scheme, patch, &tile, work + CTU_RECORDS,
                                         work + CTU_PREDICTOR_WORK};
        for (int z = -CTU_HALO_Z; z < tile.n[2] + CTU_HALO_Z;
             z++, faces += ctu_record_arrays(&tile) * tile.cells) {
            ctu_copy_record(&tile, work + CTU_RECORDS + (z & 1L) * CTU_RECORD, CTU_STRIDE, faces,
                            tile.cells);
            ctu_correct_plane(&corrector, z);
        }
    }
}

static void ctu_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    const ctu_block moving = ctu_pass_over_still_gas(scheme, patch);
    if (moving.n[0] * moving.n[1] * moving.n[2] == 0)
        return;
    for (ctu_tile part = {0}; ctu_next_tile(moving.n, gravity_acts(patch), &part);) {
        ctu_tile tile = part;
        for (int d = 0; d < 3; d++)
            tile.lo[d] += moving.lo[d];
        ctu_predictor predictor = ctu_predictor_start(scheme, patch, &tile, work);
        const ctu_corrector corrector = {scheme, patch, &tile, work + CTU_RECORDS,
                                         work + CTU_PREDICTOR_WORK};
        for (int z = -CTU_HALO_Z; z < tile.n[2] + CTU_HALO_Z; z++) {
            ctu_predict_plane(&predictor, z, work + CTU_RECORDS + (z & 1L) * CTU_RECORD);
            ctu_correct_plane(&corrector, z);
        }
    }
}

#define CTU_SCHEME                                                                                 \
    {                                                                                              \
        .name = "ctu", .system = &system_table, .solvers = sys_solver_names, .ghost = CTU_GHOST,   \
        .solver_cfl = sys_solver_cfl, .safe_cfl = 0.9, .cfl_limit = 1, .stages = 1, GRAVITY,       \
        .keys = &tmk_ctu_keys, .takes_bodies = SYS_VECTORS > 0, .flux_change = flux_change,        \
        .work_size = ctu_work_size, .face_size = ctu_face_size, .predict = ctu_predict,            \
        .correct = ctu_correct, .advance = ctu_advance, .prolong = prolong_linear, LOW_BETA,       \
        SHOCK_DIFFUSION                                                                            \
    }

#endif
