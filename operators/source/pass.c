#include "operators/source/pass.h"

#include "operators/primitives.h"

/* The share by which a source may change the pressure in a step at a Courant number of one. */
static const double most_pressure_change = 0.25;

void tmk_pass_end(tmk_source_pass *pass) {
    free(pass->inactive);
    tmk_stiff_destroy(pass->solver);
}

tmk_source_cell tmk_pass_cell(const tmk_source_pass *pass, const int cell[3], double time,
                              double dt) {
    const tmk_patch_context *context = pass->context;
    return (tmk_source_cell){pass->sources, context->worker->index,
                             tmk_cell_centre(context->geometry, context->level, cell, time), dt};
}

/* A source does not matter where another patch, a finer level or a body has the say. */
static bool matters(tmk_source_pass *pass, const int cell[3]) {
    const tmk_patch_context *context = pass->context;
    const tmk_box place = tmk_box_of_cell(cell);
    if (!pass->inactive)
        pass->inactive = tmk_inactive_cells(context->valid, context->covered, context->solid);
    return tmk_box_intersects(&context->valid, &place) &&
           !pass->inactive[tmk_box_index(context->valid, cell)];
}

void tmk_pass_report(tmk_source_pass *pass, const int cell[3], const tmk_source_cell *ode,
                     tmk_integration result, const double *u) {
    const tmk_patch_context *context = pass->context;
    const tmk_system *system = pass->sources->system;
    const bool finite = result == TMK_UNRESOLVED;
    const tmk_point *where = finite ? &ode->point : &ode->last.where;
    if (!matters(pass, cell) || !tmk_report_wants(context->report, TMK_BAD_SOURCE, where))
        return;
    char *cause = finite ? tmk_format("the source changes too abruptly to be integrated")
                         : tmk_format("the source of %s is not finite",
                                      system->conserved[ode->last.variable].name);
    const tmk_formula *formula = pass->sources->formula;
    double state[2 * TMK_MAX_COMPONENTS];
    if (!finite)
        tmk_source_variables(system, ode->last.u, state);
    tmk_report_failure(context->report, context->geometry, TMK_BAD_SOURCE, where,
                       finite ? tmk_formula_keys(formula, -1)
                              : tmk_formula_fault(formula, ode->last.variable, where, state),
                       cause, tmk_state_text(system, system->conserved, finite ? u : ode->last.u));
    free(cause);
}

double tmk_pass_integrate(tmk_source_pass *pass, const int cell[3], tmk_source_cell *ode,
                          double *u) {
    double change = 0;
    const tmk_integration result = tmk_source_integrate(ode, &pass->solver, u, &change);
    if (result != TMK_INTEGRATED && cell)
        tmk_pass_report(pass, cell, ode, result, u);
    return change;
}

void tmk_pass_follow(tmk_source_pass *pass, const int cell[3], double change, double dt) {
    const tmk_patch_context *context = pass->context;
    if (change > 0 && context->setup->time.fixed_dt == 0 && matters(pass, cell))
        tmk_report_source(context->report, context->geometry, context->level,
                          change / (most_pressure_change * dt));
}

void tmk_source_load(const tmk_system *system, const double *from, ptrdiff_t stride, double *u) {
    for (int c = 0; c < system->components; c++)
        u[c] = from[c * stride];
    tmk_divide_by_capacity(system, u, 1, 1);
}

void tmk_source_store(const tmk_source_cell *ode, double *u, double *to, ptrdiff_t stride) {
    const tmk_system *system = ode->sources->system;
    tmk_multiply_by_capacity(system, u, 1, 1);
    for (int c = 0; c < system->variables; c++)
        if (ode->changed >> c & 1)
            to[c * stride] = u[c];
}
