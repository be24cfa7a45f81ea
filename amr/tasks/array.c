#include "amr/tasks/array.h"

#include "amr/plan/copier.h"
#include "amr/plan/medium.h"

#include <math.h>
#include <string.h>

tmk_view tmk_array_view(const tmk_array *block, tmk_box part, int array) {
    const tmk_window w = tmk_window_on(block->box, part, 0);
    return (tmk_view){block->at + w.offset + (ptrdiff_t)array * w.component, w.row, w.plane,
                      w.component};
}

void tmk_view_copy(tmk_view to, tmk_view from, tmk_box extent, int arrays) {
    for (int c = 0; c < arrays; c++)
        for (int z = 0; z < tmk_box_length(extent, 2); z++)
            for (int y = 0; y < tmk_box_length(extent, 1); y++)
                memcpy(to.at + c * to.component + z * to.plane + y * to.row,
                       from.at + c * from.component + z * from.plane + y * from.row,
                       (size_t)tmk_box_length(extent, 0) * sizeof(double));
}

void tmk_array_apply_capacity(const tmk_setup *setup, const tmk_array *block, tmk_box part,
                              bool divide) {
    TMK_EACH_ROW (cell, part)
        tmk_apply_capacity(setup->scheme->system, divide,
                           block->at + tmk_box_index(block->box, cell), tmk_box_cells(block->box),
                           tmk_box_length(part, 0));
}

bool tmk_array_set_medium(tmk_coarse_step *step, int worker, const tmk_array *block, tmk_box part,
                          const double *stored, double time) {
    const tmk_setup *setup = step->setup;
    const tmk_system *system = setup->scheme->system;
    const int count = system->components - system->variables;
    if (count == 0)
        return true;
    const tmk_view to = tmk_array_view(block, part, system->variables);
    if (stored)
        tmk_view_copy(to,
                      tmk_array_view(&(tmk_array){.at = (double *)stored, .box = part}, part, 0),
                      part, count);
    else
        tmk_medium_evaluate(setup, worker, block->level, part, time, to);
    TMK_EACH_CELL (cell, part) {
        const double *medium =
            block->at + tmk_box_index(block->box, cell) + system->variables * to.component;
        for (int c = 0; c < count; c++) {
            if (isfinite(medium[c * to.component]))
                continue;
            const tmk_failure failure = {TMK_BAD_FORMULA,
                                         c < system->capacity_count ? TMK_FORMULA_CAPACITIES
                                                                    : TMK_FORMULA_FLOW,
                                         tmk_cell_centre(setup, block->level, cell, time),
                                         {c}};
            tmk_coarse_step_add(step, &(tmk_report){.failure = failure});
            return false;
        }
    }
    return true;
}
