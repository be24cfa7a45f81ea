/* The unsplit Godunov method with full corner coupling (Colella 1990; Saltzman 1994), in the form
 * of Colella et al. (2008). Second order, and stable to a Courant number of one in each direction.
 *
 * Include a system's pointwise header first; CTU_SCHEME then initialises a tmk_scheme.
 * Reading order: tile.h, predictor.h (with reconstruct.h, dissipation.h), corrector.h, sweep.h. */
#ifndef TMK_SCHEMES_CTU_CTU_H
#define TMK_SCHEMES_CTU_CTU_H

#include "physics/system_kernels.h"
#include "schemes/ctu/corrector.h"
#include "schemes/ctu/predictor.h"
#include "schemes/prolong.h"

static size_t ctu_work_size(const int n[3]) {
    int extent[2];
    ctu_tile_extent(n, extent);
    const ctu_tile tile = ctu_tile_shape(extent[0], extent[1], n[2], TMK_MAX_COEFFICIENTS);
    return (size_t)(ctu_predictor_work(&tile) + ctu_corrector_work(&tile) +
                    CTU_PLANES * tile.record);
}

static size_t ctu_face_size(const tmk_options *options, const int n[3]) {
    ptrdiff_t size = 0;
    for (ctu_tile tile = {0}; ctu_next_tile(options, n, &tile);)
        size += tile.record * (n[2] + 2 * CTU_HALO_Z);
    return (size_t)size;
}

static void ctu_predict(const tmk_options *options, const tmk_patch *patch, double *faces,
                        double *work) {
    for (ctu_tile tile = {0}; ctu_next_tile(options, patch->n, &tile);) {
        const ctu_predictor predictor = ctu_predictor_start(options, patch, &tile, work);
        for (int z = -CTU_HALO_Z; z < tile.n[2] + CTU_HALO_Z; z++, faces += tile.record)
            ctu_predict_plane(&predictor, z, faces);
    }
}

static void ctu_correct(const tmk_options *options, const tmk_patch *patch, const double *faces,
                        double *work) {
    for (ctu_tile tile = {0}; ctu_next_tile(options, patch->n, &tile);) {
        ctu_corrector corrector = {.options = options, .patch = patch, .tile = &tile};
        corrector.fluxes = work;
        for (int z = -CTU_HALO_Z; z < tile.n[2] + CTU_HALO_Z; z++, faces += tile.record)
            ctu_correct_plane(&corrector, z, faces);
    }
}

static void ctu_advance(const tmk_options *options, const tmk_patch *patch, double *work) {
    for (ctu_tile tile = {0}; ctu_next_tile(options, patch->n, &tile);) {
        const ctu_predictor predictor = ctu_predictor_start(options, patch, &tile, work);
        ctu_corrector corrector = {.options = options,
                                   .patch = patch,
                                   .tile = &tile,
                                   .fluxes = work + ctu_predictor_work(&tile)};
        double *records = corrector.fluxes + ctu_corrector_work(&tile);
        for (int z = -CTU_HALO_Z; z < tile.n[2] + CTU_HALO_Z; z++) {
            double *record = records + (z & 1) * tile.record;
            ctu_predict_plane(&predictor, z, record);
            ctu_correct_plane(&corrector, z, record);
        }
    }
}

#define CTU_SCHEME                                                                                 \
    {                                                                                              \
        .name = "ctu", .system = &system_table, .solvers = sys_solver_names, .ghost = CTU_GHOST,   \
        .safe_cfl = 0.8, .cfl_limit = 1, .stages = 1, .work_size = ctu_work_size,                  \
        .face_size = ctu_face_size, .predict = ctu_predict, .correct = ctu_correct,                \
        .advance = ctu_advance, .prolong = prolong_linear                                          \
    }

#endif
