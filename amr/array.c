#include "amr/array.h"

#include <string.h>

void tmk_view_copy(tmk_view to, tmk_view from, tmk_box extent, int arrays) {
    for (int c = 0; c < arrays; c++)
        TMK_EACH_ROW (cell, extent)
            memcpy(tmk_view_at(to, extent, cell) + c * to.component,
                   tmk_view_at(from, extent, cell) + c * from.component,
                   (size_t)tmk_box_length(extent, 0) * sizeof(double));
}

void tmk_view_set(tmk_view to, const double *values, tmk_box extent, int arrays) {
    for (int c = 0; c < arrays; c++) {
        const double value = values[c];
        TMK_EACH_ROW (cell, extent) {
            double *row = tmk_view_at(to, extent, cell) + c * to.component;
            for (int x = 0; x < tmk_box_length(extent, 0); x++)
                row[x] = value;
        }
    }
}
