/* The system's conserved variables as a field, and the system's diagnostic.
 *
 * With a capacity kappa, the field holds kappa q. So sums, averages and reflux are conservative as
 * they stand (Berger and LeVeque 1998, section 5.2), and only prolongation works on q itself. */
#include "operators/low_beta.h"

/* Slopes keep a parent's plain mean. This shifts its children alike, to keep the sum of kappa q. */
static void restore_sums(const tmk_system *system, const tmk_prolongation *task) {
    const tmk_box parents = tmk_box_coarsen(task->part, system->dim, task->ratio);
    for (int c = 0; c < system->variables; c++) {
        const int k = system->variables + system->conserved[c].capacity;
        TMK_EACH_CELL (parent, parents) {
            const tmk_box children =
                tmk_box_refine(tmk_box_of_cell(parent), system->dim, task->ratio);
            double missing = *tmk_array_at(task->coarse, c, parent) *
                             *tmk_array_at(task->coarse, k, parent) *
                             (double)tmk_box_cells(children),
                   total = 0;
            TMK_EACH_CELL (child, children) {
                const double kappa = *tmk_array_at(task->fine, k, child);
                missing -= *tmk_array_at(task->fine, c, child) * kappa;
                total += kappa;
            }
            TMK_EACH_CELL (child, children)
                *tmk_array_at(task->fine, c, child) += missing / total;
        }
    }
}

static void prolong(const tmk_field *field, const tmk_patch_context *context,
                    const tmk_prolongation *task) {
    const tmk_problem *problem = field->owner;
    const tmk_scheme *scheme = problem->scheme;
    const tmk_system *system = scheme->system;
    const tmk_box parents = task->coarse->box;
    tmk_divide_by_capacity(system, task->coarse->at, tmk_box_cells(parents),
                           tmk_box_cells(parents));
    tmk_interpolation job = {.ratio = task->ratio,
                             .coarse = task->coarse->at,
                             .fine = tmk_array_view(task->fine, task->part, 0)};
    for (int d = 0; d < 3; d++) {
        job.coarse_n[d] = tmk_box_length(parents, d);
        job.n[d] = tmk_box_length(task->part, d);
        job.skip[d] = d < system->dim ? task->part.lo[d] - (parents.lo[d] + 1) * task->ratio : 0;
    }
    scheme->prolong(system, &job, task->work);
    tmk_low_beta_prolong(problem, context, task);
    if (system->capacity_count == 0)
        return;
    if (task->regrid)
        restore_sums(system, task);
    TMK_EACH_ROW (cell, task->part)
        tmk_multiply_by_capacity(system, tmk_array_at(task->fine, 0, cell), job.fine.component,
                                 job.n[0]);
}

static void diagnose(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_system *system = op->owner;
    const tmk_view u = tmk_array_view(&context->padded, context->valid, 0);
    const ptrdiff_t step[3] = {1, u.row, u.plane};
    const tmk_boxes bricks =
        tmk_gridding_bricks(&context->setup->gridding, context->level, context->valid);
    for (const tmk_box *brick = bricks.at; brick < bricks.at + bricks.count; brick++) {
        double sum = 0;
        TMK_EACH_ROW (cell, *brick)
            sum += system->diagnostic(tmk_view_at(u, context->valid, cell), u.component,
                                      tmk_box_length(*brick, 0), step,
                                      context->geometry->dx[context->level]);
        tmk_report_diagnostic(context->report, sum, tmk_box_cells(*brick));
    }
    free(bricks.at);
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    const tmk_system *system = problem->scheme->system;
    tmk_field *field = options;
    *field = (tmk_field){.name = "conserved variables",
                         .components = system->variables,
                         .saved = true,
                         .conserved = true,
                         .restriction = TMK_AVERAGE_DOWN,
                         .prolong = problem->scheme->prolong ? prolong : NULL,
                         .owner = problem};
    /* On a mapped grid a wall is normal to no axis, and the medium reflects vectors in it. */
    for (int c = 0; c < system->variables; c++) {
        const tmk_variable *v = &system->conserved[c];
        const bool vector = v->kind >= TMK_VECTOR_X && system->face_values != TMK_NORMALS;
        problem->setup.sums_volume = problem->setup.sums_volume || v->offset != 0;
        field->odd[c] = (unsigned char)(v->odd | (vector ? 1U << (v->kind - TMK_VECTOR_X) : 0));
    }
    tmk_setup_add_field(&problem->setup, field);
    problem->state = field;
    if (system->diagnostic)
        tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = system->diagnostic_name,
                                                               .phase = TMK_DIAGNOSE,
                                                               .reads = {field},
                                                               .ghost = 1,
                                                               .at_start = true,
                                                               .owner = system,
                                                               .apply = diagnose});
}

const tmk_module tmk_state_module = {{.size = sizeof(tmk_field)}, declare};
