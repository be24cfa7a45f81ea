#include "amr/field.h"

#include "amr/setup.h"

int tmk_field_side(const tmk_field *field, int array, int dir) {
    const int place = array / field->components;
    if (field->centring == TMK_NODE_CENTRED)
        return place >> dir & 1;
    return field->centring == TMK_FACE_CENTRED && place / 2 == dir ? place % 2 : -1;
}

int tmk_field_mirror(const tmk_field *field, int array, int dir) {
    const int side = tmk_field_side(field, array, dir),
              apart = field->components << (field->centring == TMK_NODE_CENTRED ? dir : 0);
    return side < 0 ? array : side ? array - apart : array + apart;
}

void tmk_field_coarsen(const tmk_field *field, int dim, const tmk_array *fine,
                       const tmk_array *coarse) {
    for (int a = 0; a < field->arrays; a++) {
        tmk_box touching = {.hi = {1, 1, 1}};
        for (int d = 0; d < dim; d++) {
            const int side = tmk_field_side(field, a, d);
            touching.lo[d] = side == 1;
            touching.hi[d] = side == 0 ? 1 : 2;
        }
        const double share = 1 / (double)tmk_box_cells(touching);
        TMK_EACH_CELL (parent, coarse->box) {
            const tmk_box children = tmk_box_shift(touching, parent, 2);
            double sum = 0;
            TMK_EACH_CELL (child, children)
                sum += share * *tmk_array_at(fine, field->first + a, child);
            *tmk_array_at(coarse, field->first + a, parent) = sum;
        }
    }
}

bool tmk_evaluate_zero(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                       double time, tmk_view to) {
    (void)context, (void)time;
    tmk_view_set(to, (double[TMK_MAX_ARRAYS]){0}, part, field->arrays);
    return true;
}

void tmk_copy_parents(const tmk_prolongation *task, int dim, tmk_box part, int from, int to,
                      int arrays) {
    const int64_t coarse_cells = tmk_box_cells(task->coarse->box),
                  fine_cells = tmk_box_cells(task->fine->box);
    if (tmk_box_empty(part))
        return;
    TMK_EACH_CELL (cell, part) {
        const tmk_box parent = tmk_box_coarsen(tmk_box_of_cell(cell), dim, task->ratio);
        const double *source = tmk_array_at(task->coarse, from, parent.lo);
        double *target = tmk_array_at(task->fine, to, cell);
        for (int a = 0; a < arrays; a++)
            target[a * fine_cells] = source[a * coarse_cells];
    }
}

void tmk_prolong_constant(const tmk_field *field, const tmk_patch_context *context,
                          const tmk_prolongation *task) {
    tmk_copy_parents(task, context->geometry->dim, task->part, field->first, field->first,
                     field->arrays);
}
