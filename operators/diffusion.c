/* Viscosity, conduction, the diffusion of species and the subgrid model: their coefficients, and
 * their limit on the step.
 *
 * The fluxes are in schemes/weno/diffusion.h. The method adds them to its own at each face, since
 * it limits the sum to keep mass fractions positive. */
#include "operators/problem.h"

#include <math.h>

typedef struct {
    tmk_transport transport;
    double scalar_diffusivity[TMK_MAX_CARRIED];
    const tmk_system *system;
} diffusion;

static void limit_step(const tmk_operator *op, const tmk_patch_context *context, const double *u,
                       ptrdiff_t stride, ptrdiff_t count) {
    const diffusion *self = op->owner;
    tmk_report_diffusivity(
        context->report, context->geometry, context->level,
        self->system->max_diffusivity(self->system, &self->transport, u, stride, count));
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    diffusion *self = options;
    tmk_transport *t = &self->transport;
    const tmk_system *system = self->system = problem->scheme->system;
    for (int s = 0; s < system->scalars; s++)
        t->diffusivity[system->species + s] = self->scalar_diffusivity[s];
    for (int s = 0; s < system->species + system->scalars; s++)
        t->most_diffusive = fmax(t->most_diffusive, t->diffusivity[s]);
    problem->scheme->transport = t;
    if (tmk_transport_diffuses(t))
        tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "diffusion",
                                                               .phase = TMK_CHECK,
                                                               .reads = {problem->state},
                                                               .owner = self,
                                                               .limit_step = limit_step});
}

static const tmk_system *system_of(const void *scheme) {
    return ((const tmk_scheme *)scheme)->system;
}

static bool is_viscous(const void *scheme) {
    return system_of(scheme)->viscous;
}

static bool is_mixture(const void *scheme) {
    return system_of(scheme)->mixture;
}

static int count_species(const tmk_reader *r, const void *options) {
    (void)options;
    return tmk_problem_of(r)->scheme->system->species;
}

static int count_scalars(const tmk_reader *r, const void *options) {
    (void)options;
    return tmk_problem_of(r)->scheme->system->scalars;
}

static void check_subgrid(tmk_reader *r, const tmk_key *key, void *options) {
    if (((const diffusion *)options)->transport.subgrid != TMK_NO_SUBGRID && r->dim < 3)
        tmk_reader_fault(r, key->section, key->name, "vortices are stretched only in 3D");
}

static const tmk_key keys[] = {
    {"physics", "viscosity", TMK_REAL(diffusion, transport.viscosity), .fallback = "0",
     .applies = is_viscous, .help = "The dynamic viscosity."},
    {"physics", "conductivity", TMK_REAL(diffusion, transport.conductivity), .fallback = "0",
     .applies = is_viscous, .help = "The heat flux for a unit gradient of temperature."},
    {"physics", "diffusivity", TMK_REAL(diffusion, transport.diffusivity), .shape = TMK_BY_ITEM,
     .list = "physics.species", .items = count_species, .fallback = "0", .applies = is_mixture,
     .help = "D in the mass flux -rho D grad Y."},
    {"physics", "scalar_diffusivity", TMK_REAL(diffusion, scalar_diffusivity), .shape = TMK_BY_ITEM,
     .list = "physics.scalars", .items = count_scalars, .fallback = "0", .applies = is_mixture,
     .help = "The same for passive scalars."},
    {"physics", "subgrid", TMK_CHOICE(diffusion, transport.subgrid, "none", "stretched_vortex"),
     .fallback = "none", .then = check_subgrid, .applies = is_viscous,
     .help = "The model for large-eddy simulation, in 3D."},
    {0},
};

const tmk_module tmk_diffusion_module = {{keys, sizeof(diffusion)}, declare};
