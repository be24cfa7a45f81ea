#include "operators/boundary/line_tied.h"

tmk_registers tmk_line_tied_open(const tmk_problem *problem, const tmk_patch_context *context) {
    const tmk_domain *domain = &context->geometry->domain[context->level];
    const tmk_box box = context->valid;
    tmk_registers list = {0};
    for (int side = 0; side < 2 * domain->dim && problem->no_slip && problem->scheme->system->field;
         side++) {
        const int dir = side / 2;
        if (domain->periodic[dir] || (side % 2 ? box.hi[dir] < domain->n[dir] : box.lo[dir] > 0))
            continue;
        for (int r = list.count; r < context->register_count; r++)
            TMK_PUSH(list, context->registers[r]);
        tmk_flux_register reg = {
            .dir = dir,
            .n = {tmk_box_length(box, 0), tmk_box_length(box, 1), tmk_box_length(box, 2)}};
        reg.lo[dir] = side % 2 * reg.n[dir];
        reg.n[dir] = 1;
        reg.data = TMK_NEW(double, tmk_box_cells(tmk_register_faces(&reg)) *
                                       context->setup->arrays.conserved);
        TMK_PUSH(list, reg);
    }
    return list;
}

static void put_back(const tmk_scheme *scheme, const tmk_patch *patch,
                     const tmk_flux_register *reg) {
    const tmk_system *system = scheme->system;
    const tmk_box faces = tmk_register_faces(reg),
                  valid = {.hi = {patch->n[0], patch->n[1], patch->n[2]}};
    const tmk_array next = {patch->next, valid},
                    padded = {(double *)patch->padded,
                              tmk_box_grow(valid, system->dim, scheme->ghost)},
                    fluxes = {reg->data, faces};
    const int high = reg->lo[reg->dir] > 0, kept[] = {TMK_DENSITY, system->energy, system->field,
                                                      system->field + 1, system->field + 2};
    TMK_EACH_CELL (face, faces) {
        int cell[3] = {face[0], face[1], face[2]}, ghost[3] = {face[0], face[1], face[2]};
        cell[reg->dir] -= high;
        ghost[reg->dir] -= !high;
        for (int k = 0; k < TMK_COUNT(kept) && *tmk_array_at(&padded, patch->no_slip, ghost) > 0;
             k++)
            *tmk_array_at(&next, kept[k], cell) +=
                (high ? 1 : -1) * *tmk_array_at(&fluxes, kept[k], face) / patch->dx[reg->dir];
    }
}

void tmk_line_tied_close(const tmk_problem *problem, const tmk_patch_context *context,
                         const tmk_patch *patch, tmk_registers *registers) {
    for (int r = context->register_count; r < registers->count; r++) {
        put_back(problem->scheme, patch, &registers->at[r]);
        free(registers->at[r].data);
    }
    free(registers->at);
}
