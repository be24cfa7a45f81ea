#include "amr/tasks/richardson.h"

#include <math.h>

static tmk_array create_like(const tmk_array *model, tmk_box box) {
    tmk_array block = *model;
    block.box = box;
    block.at = TMK_NEW(double, tmk_box_cells(box) * model->arrays + TMK_SLACK);
    return block;
}

/* Frees its input, and returns the cells that had their whole stencil. */
static tmk_array take_step(const tmk_setup *setup, const tmk_options *options, tmk_array from,
                           double dt, int stretch) {
    const tmk_array to =
        create_like(&from, tmk_box_grow(from.box, setup->dim, -setup->scheme->ghost));
    tmk_patch patch = {.dt = stretch * dt, .padded = from.at, .next = to.at};
    for (int d = 0; d < 3; d++) {
        patch.n[d] = tmk_box_length(to.box, d);
        patch.dx[d] = stretch * tmk_spacing(setup, from.level, d);
    }
    tmk_view_copy(tmk_array_view(&to, to.box, 0), tmk_array_view(&from, to.box, 0), to.box,
                  to.arrays); /* for the coefficients */
    double *work = TMK_NEW(double, setup->scheme->work_size(patch.n));
    setup->scheme->advance(options, &patch, work);
    free(work);
    free(from.at);
    return to;
}

/* A face's values come only from the children that touch it. */
static tmk_array coarsen(const tmk_setup *setup, const tmk_array *fine) {
    const tmk_system *system = setup->scheme->system;
    const tmk_array coarse = create_like(fine, tmk_box_coarsen(fine->box, setup->dim, 2));
    const int first_face = tmk_face_component(system, 0, 0),
              end_of_faces = tmk_face_component(system, setup->dim, 0);
    for (int c = 0; c < fine->arrays; c++) {
        const int side =
            c >= first_face && c < end_of_faces ? (c - first_face) / system->face_values : -1;
        const double share = (side < 0 ? 1.0 : 2.0) / (1 << setup->dim),
                     *from = fine->at + c * tmk_box_cells(fine->box);
        double *to = coarse.at + c * tmk_box_cells(coarse.box);
        TMK_EACH_CELL (cell, fine->box) {
            if (side < 0 || (cell[side / 2] & 1) == side % 2)
                to[tmk_box_index(coarse.box,
                                 tmk_box_coarsen(tmk_box_of_cell(cell), setup->dim, 2).lo)] +=
                    share * from[tmk_box_index(fine->box, cell)];
        }
    }
    return coarse;
}

void tmk_richardson_tag(const tmk_setup *setup, const tmk_options *options, const tmk_array *padded,
                        tmk_box valid, double dt, double *excess) {
    const tmk_box pairs = tmk_box_coarsen(valid, setup->dim, 2);
    tmk_array fine = create_like(padded, tmk_box_grow(tmk_box_refine(pairs, setup->dim, 2),
                                                      setup->dim, 2 * setup->scheme->ghost));
    tmk_view_copy(tmk_array_view(&fine, fine.box, 0), tmk_array_view(padded, fine.box, 0), fine.box,
                  fine.arrays);
    const tmk_array rough = take_step(setup, options, coarsen(setup, &fine), dt, 2);
    fine = take_step(setup, options, take_step(setup, options, fine, dt, 1), dt, 1);
    const tmk_array smooth = coarsen(setup, &fine);
    tmk_array_apply_capacity(setup, &rough, pairs, true);
    tmk_array_apply_capacity(setup, &smooth, pairs, true);
    TMK_EACH_CELL (cell, valid) {
        const int64_t i =
            tmk_box_index(pairs, tmk_box_coarsen(tmk_box_of_cell(cell), setup->dim, 2).lo);
        /* For a second-order method the two differ by 2^3 - 2 times the error. NaN counts as large.
         */
        if (!(fabs(rough.at[i] - smooth.at[i]) / 6 <= setup->richardson))
            excess[tmk_box_index(padded->box, cell)] = 1;
    }
    free(fine.at);
    free(rough.at);
    free(smooth.at);
}
