/* Richardson's estimate of the error in a step (Berger and Colella 1989): two steps on the level
 * are compared with one of twice the length on cells twice as large. For a method of second order
 * they differ by 2^3 - 2 times the error. Split sources are left out. */
#include "operators/hyperbolic.h"
#include "operators/refine/refine.h"

#include <math.h>

static tmk_array create_like(const tmk_array *model, tmk_box box) {
    tmk_array array = *model;
    array.box = box;
    array.at = TMK_NEW(double, tmk_box_cells(box) * model->count + TMK_SLACK);
    return array;
}

static tmk_array copy_part(const tmk_array *from, tmk_box part) {
    const tmk_array to = create_like(from, part);
    tmk_view_copy(tmk_array_view(&to, part, 0), tmk_array_view(from, part, 0), part, to.count);
    return to;
}

/* Frees its input, and returns the cells that had their whole stencil. */
static tmk_array take_step(const tmk_problem *problem, const tmk_patch_context *context,
                           tmk_array from, double dt, int stretch) {
    const tmk_scheme *scheme = problem->scheme;
    const tmk_array to =
        copy_part(&from, tmk_box_grow(from.box, context->geometry->dim, -scheme->ghost));
    tmk_patch patch = tmk_patch_for(problem, context, to.box, dt);
    patch.padded = from.at;
    patch.next = to.at;
    patch.dt *= stretch;
    for (int d = 0; d < 3; d++)
        patch.dx[d] *= stretch;
    double *heads = tmk_patch_find_heads(scheme, &patch);
    scheme->advance(scheme, &patch,
                    tmk_worker_scratch(context->worker, scheme->work_size(patch.n)));
    free(heads);
    free(from.at);
    return to;
}

static tmk_array coarsen(const tmk_patch_context *context, const tmk_array *fine) {
    const tmk_array coarse =
        create_like(fine, tmk_box_coarsen(fine->box, context->geometry->dim, 2));
    TMK_EACH_FIELD (field, context->setup)
        if (field->first < fine->count)
            tmk_field_coarsen(field, context->geometry->dim, fine, &coarse);
    return coarse;
}

/* The estimate is for a full step, even if this one is cut short to land on a frame. */
void tmk_tag_richardson(const tmk_criteria *criteria, const tmk_patch_context *context) {
    const tmk_problem *problem = criteria->problem;
    const tmk_geometry *g = context->geometry;
    const double rate = context->rate * g->dx[0][0] / g->dx[context->level][0];
    if (rate <= 0)
        return;
    const double dt = context->setup->time.cfl / rate;
    const tmk_box pairs = tmk_box_coarsen(context->valid, g->dim, 2);
    tmk_array fine = copy_part(&context->padded, tmk_box_grow(tmk_box_refine(pairs, g->dim, 2),
                                                              g->dim, 2 * problem->scheme->ghost));
    const tmk_array one_step = take_step(problem, context, coarsen(context, &fine), dt, 2);
    fine = take_step(problem, context, take_step(problem, context, fine, dt, 1), dt, 1);
    const tmk_array two_steps = coarsen(context, &fine);
    const ptrdiff_t cells = tmk_box_cells(pairs);
    tmk_divide_by_capacity(problem->scheme->system, one_step.at, cells, cells);
    tmk_divide_by_capacity(problem->scheme->system, two_steps.at, cells, cells);
    TMK_EACH_CELL (cell, context->valid) {
        const int64_t i =
            tmk_box_index(pairs, tmk_box_coarsen(tmk_box_of_cell(cell), g->dim, 2).lo);
        /* NaN counts as large. */
        if (!(fabs(one_step.at[i] - two_steps.at[i]) / 6 <= criteria->richardson))
            context->tags[tmk_box_index(context->padded.box, cell)] = 1;
    }
    free(fine.at);
    free(one_step.at);
    free(two_steps.at);
}
