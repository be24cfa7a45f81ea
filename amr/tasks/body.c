#include "amr/tasks/body.h"

/* Makes a vector's normal part pass through zero at the surface, or at a no-slip one all of it. */
static void reflect(const tmk_setup *setup, const tmk_image *image, int size, double *vector,
                    ptrdiff_t stride) {
    double along = 0;
    for (int d = 0; d < size; d++)
        along += image->normal[d] * vector[d * stride];
    for (int d = 0; d < size; d++)
        vector[d * stride] -= (1 + image->ratio) *
                              (setup->sticky_body ? vector[d * stride] : along * image->normal[d]);
}

void tmk_body_mirror(const tmk_job *job, int patch, tmk_worker *worker, const tmk_array *padded) {
    const tmk_setup *setup = job->step->setup;
    const tmk_system *system = setup->scheme->system;
    const tmk_body *body = &job->level->bodies[patch];
    const ptrdiff_t count = body->images.count, cells = tmk_box_cells(padded->box);
    if (body->failure)
        tmk_coarse_step_add(
            job->step, &(tmk_report){.failure = {TMK_BAD_FORMULA, TMK_FORMULA_BODY, body->fault}});
    if (count == 0)
        return;
    double *states = tmk_worker_scratch(worker, (size_t)(count * system->variables));
    for (ptrdiff_t i = 0; i < count; i++)
        for (int c = 0; c < system->variables; c++) {
            const tmk_image *image = &body->images.at[i];
            double sum = 0;
            for (int s = 0; s < image->sources; s++)
                sum += image->weight[s] * padded->at[c * cells + image->from[s]];
            states[c * count + i] = sum;
        }
    system->to_primitive(&setup->options.physics, states, count, states, count, count);
    for (int c = 0; c < system->variables; c++) {
        int size = 0;
        while (c + size < system->variables && size < 3 &&
               (int)system->primitive[c + size].kind == TMK_VECTOR_X + size)
            size++;
        for (ptrdiff_t i = 0; i < count && size > 0; i++)
            reflect(setup, &body->images.at[i], size, states + c * count + i, count);
    }
    system->to_conserved(&setup->options.physics, states, count, states, count, count);
    for (int c = 0; c < system->variables; c++)
        for (ptrdiff_t i = 0; i < count; i++)
            padded->at[c * cells + body->images.at[i].cell] = states[c * count + i];
}

void tmk_body_restore(const tmk_job *job, int patch, double *u, const double *before) {
    const uint8_t *matter = tmk_level_matter(job->level, patch);
    const ptrdiff_t cells = tmk_box_cells(job->level->layout->boxes[patch]);
    for (int c = 0; matter && c < tmk_variables(job->step->setup); c++)
        for (ptrdiff_t i = 0; i < cells; i++)
            u[c * cells + i] = matter[i] == TMK_DEEP ? before[c * cells + i] : u[c * cells + i];
}
