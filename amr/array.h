/* The arrays of several components over a box on some level, as in Chombo's FArrayBox. */
#ifndef TMK_AMR_ARRAY_H
#define TMK_AMR_ARRAY_H

#include "amr/mesh/box.h"
#include "base/arrays.h"

/* It does not own its values. */
typedef struct {
    double *at;
    tmk_box box;
    int level;
    int count; /* of arrays */
    double time;
} tmk_array;

static inline double *tmk_array_at(const tmk_array *a, int array, const int cell[3]) {
    return a->at + array * tmk_box_cells(a->box) + tmk_box_index(a->box, cell);
}

/* On a part of the box, from one of the arrays on. */
static inline tmk_view tmk_array_view(const tmk_array *a, tmk_box part, int array) {
    const ptrdiff_t row = tmk_box_length(a->box, 0);
    return (tmk_view){tmk_array_at(a, array, part.lo), row, row * tmk_box_length(a->box, 1),
                      tmk_box_cells(a->box)};
}

/* A cell's first value, in a view on `part`. */
static inline double *tmk_view_at(tmk_view view, tmk_box part, const int cell[3]) {
    return view.at + (cell[0] - part.lo[0]) + (cell[1] - part.lo[1]) * view.row +
           (cell[2] - part.lo[2]) * view.plane;
}

/* Both work on `arrays` arrays, over the extent of a box. */
void tmk_view_copy(tmk_view to, tmk_view from, tmk_box extent, int arrays);
void tmk_view_set(tmk_view to, const double *values, tmk_box extent, int arrays);

#endif
