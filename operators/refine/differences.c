/* Tagging by centred differences. With q+ and q- the neighbours along each direction, a cell is
 * tagged where the norm over directions of
 *
 *     (q+ - q-) / (|q+| + |q-|)   (gradient),     (q+ - q-) / 2   (jump)
 *
 * exceeds the threshold. */
#include "base/simd.h"
#include "operators/refine/refine.h"

#include <assert.h>

static void apply(const tmk_difference_criterion *criterion, const tmk_patch_context *context,
                  const double *variables, double offset) {
    const tmk_box padded = context->padded.box;
    const int dim = context->geometry->dim, n = tmk_box_length(context->valid, 0);
    const tmk_view shape = tmk_array_view(&context->padded, padded, 0);
    const ptrdiff_t step[3] = {1, shape.row, shape.plane};
    const double *q = variables + criterion->component * shape.component;
    const double per_threshold = 1 / criterion->threshold;
    const bool relative = criterion->relative;
    double *tags = context->tags;
    assert(dim <= 3);
    TMK_EACH_ROW (cell, context->valid) {
        const ptrdiff_t row = tmk_box_index(padded, cell);
        TMK_EACH_VECTOR (i, row, row + n) {
            tmk_vec norm2 = v_set(0);
            for (int d = 0; d < dim; d++) {
                const tmk_vec low = v_load(q + i - step[d]), high = v_load(q + i + step[d]),
                              size = v_abs(low + offset) + v_abs(high + offset);
                tmk_vec change = per_threshold * (high - low);
                change = relative ? v_select(v_positive(size), change / size, size) : 0.5 * change;
                norm2 += change * change;
            }
            v_store(tags + i, v_max(norm2 - 1, v_load(tags + i)));
        }
    }
}

void tmk_tag_differences(const tmk_criteria *criteria, const tmk_patch_context *context,
                         const double *q, double *work) {
    const tmk_system *system = criteria->problem->scheme->system;
    const ptrdiff_t cells = tmk_box_cells(context->padded.box),
                    first = tmk_box_index(context->padded.box,
                                          tmk_box_grow(context->valid, system->dim, 1).lo);
    bool converted = false;
    for (int i = 0; i < criteria->difference_count; i++) {
        const tmk_difference_criterion *criterion = &criteria->differences[i];
        if (criterion->primitive && !converted)
            system->to_primitive(system, q + first, cells, work + first, cells, cells - 2 * first);
        converted = converted || criterion->primitive;
        apply(criterion, context, criterion->primitive ? work : q,
              (criterion->primitive ? system->primitive : system->conserved)[criterion->component]
                  .offset);
    }
}
