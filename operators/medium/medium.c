/* [medium]: the fields of a system that has capacities, a given flow or a mapped grid. They follow
 * the conserved variables in the order that physics/system.h gives. */
#include "operators/medium/sampling.h"

typedef struct {
    tmk_medium_formulas formulas;
    const tmk_geometry *geometry;
    tmk_field capacity, faces, wall;
} medium;

/* Mirrors a ghost cell's vector in a wall whose normal is given. */
static void reflect(const tmk_system *system, const double *normal, ptrdiff_t cells,
                    double *ghost) {
    const double nx = normal[0], ny = normal[cells], length2 = nx * nx + ny * ny;
    for (int c = 0; c < system->variables && length2 > 0; c++) {
        if (system->conserved[c].kind != TMK_VECTOR_X)
            continue;
        double *x = ghost + c * cells, *y = x + cells;
        const double twice = 2 * (*x * nx + *y * ny) / length2;
        *x -= twice * nx;
        *y -= twice * ny;
    }
}

/* Both faces of a ghost cell, along the normal, take the values of the boundary's own face. But an
 * open side's first layer keeps the flow's divergence, which transverse corrections bring in. */
static void extend_faces(const tmk_field *field, const tmk_ghost_cell *g, double *ghost) {
    const ptrdiff_t face = field->components * g->cells;
    double *low = ghost + field->first * g->cells + face * 2 * g->dir;
    const double *boundary = low + g->side * face + g->inward;
    for (int side = 0; side < 2; side++)
        for (int v = 0; v < field->components; v++)
            low[side * face + v * g->cells] = boundary[v * g->cells];
    if (field->components == TMK_FLOW && !g->wall && g->depth == 0)
        low[g->side * face] += *boundary - boundary[g->side ? -face : face];
    if (field->components == TMK_NORMALS && g->wall)
        reflect(((const tmk_medium_formulas *)field->owner)->system, boundary, g->cells, ghost);
}

static void mark_wall(const tmk_field *field, const tmk_ghost_cell *g, double *ghost) {
    if (g->wall)
        ghost[field->first * g->cells] = 1;
}

/* A flow that depends on time is taken at the middle of the step. */
static void move_flow(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_field *faces = op->writes[0];
    const tmk_box inside =
        tmk_domain_clip(&context->geometry->domain[context->level], context->padded.box);
    tmk_sample_faces(faces, context, inside, context->time + 0.5 * context->dt,
                     tmk_array_view(&context->padded, inside, faces->first));
}

/* The low (0) or high (1) end of a cell that moves with the gas. */
static void find_node(const tmk_derived *derived, int worker, const tmk_array *state,
                      double *values) {
    (void)worker;
    const medium *self = derived->owner;
    TMK_EACH_CELL (cell, state->box) {
        const double width = *tmk_array_at(state, self->capacity.first, cell),
                     moved =
                         *tmk_array_at(state, self->formulas.system->variables - 1, cell) / width;
        *values++ = tmk_cell_centre(self->geometry, state->level, cell, 0).x[0] + moved +
                    (derived->index - 0.5) * width * self->geometry->dx[state->level][0];
    }
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    medium *self = options;
    const tmk_medium_formulas *m = &self->formulas;
    const tmk_system *system = m->system;
    self->geometry = &problem->setup.geometry;
    if (system->capacity_count == 0)
        return;
    self->capacity = (tmk_field){.name = "capacity",
                                 .components = system->capacity_count,
                                 .saved = true,
                                 .evaluate = tmk_sample_capacities,
                                 .steady = true,
                                 .owner = m};
    tmk_setup_add_field(&problem->setup, &self->capacity);
    problem->capacity = &self->capacity;
    if (!system->capacities[0].key)
        problem->setup.volumes = &self->capacity;
    for (int side = 0; side < 2 && system->lagrangian; side++)
        TMK_PUSH(problem->derived,
                 (tmk_derived){side ? "node_hi" : "node_lo", self, side, find_node});
    if (system->face_values == 0)
        return;

    const tmk_formula *flow = m->velocity ? m->velocity : m->stream_function;
    self->faces = (tmk_field){.name = flow ? "flow" : "normals",
                              .centring = TMK_FACE_CENTRED,
                              .components = system->face_values,
                              .saved = true,
                              .evaluate = tmk_sample_faces,
                              .steady = !flow || !tmk_formula_uses(flow, TMK_NAME_T),
                              .extend = extend_faces,
                              .owner = m};
    self->wall = (tmk_field){.name = "wall",
                             .components = 1,
                             .saved = true,
                             .evaluate = tmk_evaluate_zero,
                             .extend = mark_wall};
    tmk_setup_add_field(&problem->setup, &self->faces);
    tmk_setup_add_field(&problem->setup, &self->wall);
    if (!self->faces.steady)
        tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "moving flow",
                                                               .phase = TMK_PREPARE,
                                                               .writes = {&self->faces},
                                                               .apply = move_flow});
}

/* With no fallback the key is required. */
static void read_value(tmk_reader *r, const char *name, const char *fallback, tmk_formula *formula,
                       int value) {
    if (!fallback && !tmk_reader_take(r, "medium", name))
        tmk_reader_fault(r, "medium", name, "this key is missing");
    else if (tmk_reader_formula(r, "medium", name, fallback, formula, value) &&
             tmk_uses(&formula->values[value].uses, TMK_NAME_LEVEL))
        tmk_reader_fault(r, "medium", name, "this must be the same on every level");
}

static void read_flow(tmk_reader *r, const char *section, tmk_medium_formulas *m) {
    static const char *const names[] = {"velocity_x", "velocity_y", "velocity_z"};
    const bool stream = tmk_reader_take(r, section, "stream_function") != NULL;
    tmk_formula *flow = tmk_formula_create(r->formulas, stream ? 1 : r->dim);
    *(stream ? &m->stream_function : &m->velocity) = flow;
    if (stream)
        read_value(r, "stream_function", NULL, flow, 0);
    if (stream && r->dim != 2)
        tmk_reader_fault(r, section, "stream_function", "only a 2D flow has one");
    for (int d = 0; d < 3 && d < r->dim; d++) {
        if (!stream)
            read_value(r, names[d], "0", flow, d);
        else if (tmk_reader_take(r, section, names[d]))
            tmk_reader_fault(r, section, names[d],
                             "give velocities or a stream function, not both");
    }
}

static void read_medium(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_medium_formulas *m = &((medium *)options)->formulas;
    const tmk_system *system = m->system = tmk_problem_of(r)->scheme->system;
    tmk_formula *capacities = tmk_formula_create(r->formulas, system->capacity_count);
    m->capacities = capacities;
    for (int k = 0; k < system->capacity_count; k++) {
        const char *name = system->capacities[k].key;
        tmk_expression *value = &capacities->values[k];
        if (!name) {
            value->value = 1;
            continue;
        }
        read_value(r, name, system->capacities[k].fallback, capacities, k);
        if (tmk_uses(&value->uses, TMK_NAME_T))
            tmk_reader_fault(r, key->section, name, "this cannot change in time");
        if (value->text && value->constant && value->value <= 0)
            tmk_reader_fault(r, key->section, name, "%g must be above 0", value->value);
    }
    if (system->face_values == TMK_FLOW)
        read_flow(r, key->section, m);
}

static bool takes_medium(const void *scheme) {
    return ((const tmk_scheme *)scheme)->takes_medium;
}

static const tmk_key keys[] = {
    {"medium", "COEFFICIENT", TMK_OWN(read_medium),
     .help = "Formulas. For acoustics, density and bulk_modulus. For advection, capacity (1), and "
             "velocity_x/y/z (0) or in 2D a stream_function, whose derivatives in y and -x they "
             "are. Only the flow may depend on t."},
    {"medium", "samples", TMK_INTEGER(medium, formulas.samples), .fallback = "2", .least = 1,
     .most = 100, .applies = takes_medium,
     .help = "Points in each direction of a finest cell over which the medium and the mapping are "
             "averaged."},
    {0},
};

const tmk_module tmk_medium_module = {{keys, sizeof(medium), &(medium){.formulas.samples = 1}},
                                      declare};
