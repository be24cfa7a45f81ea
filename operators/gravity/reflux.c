/* Potential energy at level boundaries. */
#include "operators/gravity/gravity.h"

static void weigh_register(const tmk_array *potential, const tmk_flux_register *reg, int energy,
                           double sense) {
    const tmk_box faces = tmk_register_faces(reg);
    const tmk_view phi = tmk_array_view(potential, faces, 0);
    const ptrdiff_t step[3] = {1, phi.row, phi.plane}, count = tmk_box_cells(faces);
    double *mass = reg->data;
    TMK_EACH_CELL (face, faces) {
        const double *above = tmk_view_at(phi, faces, face);
        mass[energy * count] += sense * 0.5 * (above[-step[reg->dir]] + *above) * *mass;
        mass++;
    }
}

void tmk_weigh_registers(const tmk_problem *problem, const tmk_patch *patch, double sense) {
    const tmk_system *system = problem->scheme->system;
    const tmk_box padded = tmk_box_grow((tmk_box){.hi = {patch->n[0], patch->n[1], patch->n[2]}},
                                        system->dim, problem->scheme->ghost);
    for (int r = 0; r < patch->register_count && patch->registers_potential; r++)
        weigh_register(
            &(tmk_array){(double *)patch->padded + patch->potential * tmk_box_cells(padded),
                         padded},
            &patch->registers[r], system->energy, sense);
}

void tmk_unweigh_reflux(const tmk_operator *op, const tmk_patch_context *context,
                        const tmk_boundary_faces *faces, const double *coarse, double *fine) {
    const tmk_gravity *self = op->owner;
    double *energy = fine + self->problem->scheme->system->energy * tmk_box_cells(faces->cells);
    TMK_EACH_CELL (cell, faces->cells)
        *energy++ -= (*fine++ - *coarse++) * tmk_potential(self, context, context->level, cell,
                                                           context->time + 0.5 * context->dt);
}
