/* The multiresolution criterion of Harten (1995).
 *
 * A cell's detail is its difference from the third-order prediction from cells twice as large. For
 * a gas it is taken of the density and the energy, relative to the cell's own; otherwise it is that
 * of the first variable. The tolerance holds on the finest level that is tagged, and falls on
 * coarser ones as the cell's volume grows, so that every level adds alike to the error. */
#include "operators/refine/refine.h"

#include <math.h>

/* Averages pairs of cells along one direction into Q, and predicts the cells of `part` from those:
 * the two halves of pair i are Q[i] -+ (Q[i + 1] - Q[i - 1]) / 8. */
static void predict_along(tmk_box box, tmk_box part, int dir, const double *q, double *predicted) {
    const tmk_window shape = tmk_window_on(box, box, 0);
    const ptrdiff_t step = dir == 0 ? 1 : dir == 1 ? shape.row : shape.plane;
    TMK_EACH_ROW (cell, part) {
        const ptrdiff_t row = tmk_box_index(box, cell);
        for (int x = 0; x < tmk_box_length(part, 0); x++) {
            const int high = (cell[dir] + (dir == 0 ? x : 0)) & 1;
            const double *pair = q + row + x - high * step;
            const double rise = (pair[2 * step] + pair[3 * step]) - (pair[-2 * step] + pair[-step]);
            predicted[row + x] = 0.5 * (pair[0] + pair[step]) + (high ? rise : -rise) / 16;
        }
    }
}

/* The result is in one half or the other of `work`. */
static const double *predict(int dim, tmk_box box, tmk_box valid, const double *q, double *work) {
    tmk_box part = tmk_box_grow(valid, dim, 3);
    for (int d = 0; d < dim; d++) {
        double *predicted = work + d % 2 * tmk_box_cells(box);
        part.lo[d] = valid.lo[d];
        part.hi[d] = valid.hi[d];
        predict_along(box, part, d, q, predicted);
        q = predicted;
    }
    return q;
}

void tmk_tag_multiresolution(const tmk_criteria *criteria, const tmk_patch_context *context,
                             const double *variables) {
    const tmk_system *system = criteria->problem->scheme->system;
    const tmk_gridding *gridding = &context->setup->gridding;
    const tmk_box padded = context->padded.box, valid = context->valid;
    const int64_t cells = tmk_box_cells(padded);
    double tolerance = criteria->multiresolution, *work = TMK_NEW(double, 2 * cells);
    for (int l = context->level; l + 1 < gridding->max_level; l++)
        tolerance /= pow(gridding->ratio[l], system->dim);
    for (int c = 0; c < system->variables; c++) {
        const bool relative = system->conserved[c].kind == TMK_POSITIVE;
        if (c > 0 && !relative)
            continue;
        const double *q = variables + c * cells,
                     *predicted = predict(system->dim, padded, valid, q, work);
        TMK_EACH_ROW (cell, valid) {
            const int64_t row = tmk_box_index(padded, cell);
            for (int64_t i = row; i < row + tmk_box_length(valid, 0); i++)
                if (fabs(q[i] - predicted[i]) > tolerance * (relative ? q[i] : 1))
                    context->tags[i] = 1;
        }
    }
    free(work);
}
