/* The hybrid WENO-TCD method (Hill and Pullin 2004; Pantano et al. 2007) in conservative finite
 * differences, with the three-stage Runge-Kutta method of Shu and Osher (1988):
 *
 *     U <- U^n + gain (U - U^n + dt L(U)),   gain = 1, 1/4, 2/3.
 *
 * WENO_SCHEME(system) initialises a tmk_scheme for one of the systems of physics/fluid/fluid.h.
 * Reading order: tile.h, faces.h, centred.h, upwind.h, diffusion.h, subgrid.h, bounds.h. */
#ifndef TMK_SCHEMES_WENO_WENO_H
#define TMK_SCHEMES_WENO_WENO_H

#include "schemes/weno/faces.h"
#include "schemes/weno/prolong.h"

#define WENO_GAINS                                                                                 \
    { 1, 0.25, 2.0 / 3 }
static const double weno_gains[] = WENO_GAINS;
/* Each stage's flux as a part of the step's. */
static const double weno_shares[] = {1.0 / 6, 1.0 / 6, 2.0 / 3};

/* The centred difference damps nothing, and in an atmosphere at rest its shortest waves would grow.
 * Gas is calm below a thirtieth of the speed that it takes to rise through a cell. */
TMK_INLINE tmk_vec weno_calm(const weno_job *job, ptrdiff_t place, const fluid_cell *cell) {
    tmk_vec calm = v_set(0);
    TMK_UNROLLED (d, TMK_DIM)
        calm += 2e-3 * v_abs(gravity_rise(gravity_line_of(job->patch, WENO_GHOST, d), place)) -
                cell->velocity[d] * cell->velocity[d];
    return calm;
}

static void weno_load_plane(const weno_job *job, int z) {
    const tmk_tile *t = &job->tile;
    for (int y = t->lo[1] - t->ghost[1]; y < t->lo[1] + t->n[1] + t->ghost[1]; y++) {
        const double *from = job->patch->padded + tile_padded_index(t, t->lo[0] - WENO_GHOST, y, z);
        const ptrdiff_t start = tile_index(t, t->lo[0] - WENO_GHOST, y, z);
        TMK_EACH_VECTOR (x, 0, t->n[0] + 2 * WENO_GHOST) {
            const ptrdiff_t i = start + x;
            fluid_cell cell;
            fluid_read(&job->gases, from + x, t->padded_cells, TMK_LANES, &cell);
            v_store(weno_array(job, WENO_DENSITY) + i, cell.density);
            TMK_UNROLLED (d, TMK_DIM)
                v_store(weno_array(job, WENO_VELOCITY + d) + i, cell.velocity[d]);
            v_store(weno_array(job, WENO_PRESSURE) + i, cell.pressure);
            v_store(weno_array(job, WENO_RHO_E) + i, cell.rho_e);
            v_store(weno_array(job, WENO_SOUND) + i, cell.sound);
            v_store(weno_array(job, WENO_TEMPERATURE) + i, cell.temperature);
            for (int s = 0; s < job->gases.carried; s++)
                v_store(weno_array(job, WENO_CARRIED + s) + i, cell.carried[s]);
            if (gravity_acts(job->patch))
                v_store(weno_array(job, WENO_CALM) + i,
                        weno_calm(job, from - job->patch->padded + x, &cell));
            if (job->subgrid)
                v_store(weno_array(job, WENO_ENTHALPY) + i,
                        (cell.rho_e + cell.pressure) / cell.density);
            if (job->patch->no_slip)
                v_store(weno_array(job, WENO_WALL) + i,
                        v_load(from + job->patch->no_slip * t->padded_cells + x));
        }
    }
}

static void weno_update_plane(const weno_job *job, int z) {
    const tmk_tile t = job->tile;
    const tmk_patch patch = *job->patch;
    const double gain = weno_gains[patch.stage], *low[TMK_DIM], *high[TMK_DIM];
    double nu[TMK_DIM];
    TMK_UNROLLED (d, TMK_DIM) {
        low[d] = weno_fluxes(job, d, z);
        high[d] = weno_fluxes(job, d, z + 1) + (d < 2 ? t.step[d] : 0);
        nu[d] = patch.dt * job->per_dx[d];
    }
    for (int y = 0; y < t.n[1]; y++) {
        const double *u = patch.padded + tile_padded_index(&t, t.lo[0], t.lo[1] + y, z);
        const ptrdiff_t first = patch_index(&patch, t.lo[0], t.lo[1] + y, z);
        for (int c = 0, count = job->components; c < count; c++) {
            const ptrdiff_t place = c * t.patch_cells + first,
                            row = (ptrdiff_t)c * WENO_PLANE + y * t.step[1];
            const double *own = u + c * t.padded_cells,
                         *base = patch.stage > 0 ? patch.base + place : own;
            TMK_EACH_VECTOR (x, 0, t.n[0]) {
                const tmk_vec start = v_load(base + x);
                tmk_vec change = v_load(own + x) - start;
                TMK_UNROLLED (d, TMK_DIM)
                    change += nu[d] * (v_load(low[d] + row + x) - v_load(high[d] + row + x));
                v_store_some(patch.next + place + x, (start + gain * change) + 0.0,
                             t.n[0]); /* no -0 */
            }
        }
    }
}

static void weno_add_gravity(const weno_job *job, int dir, int z) {
    const tmk_tile t = job->tile;
    const tmk_patch *patch = job->patch;
    const gravity_line g = gravity_line_of(patch, WENO_GHOST, dir);
    const double nu = weno_gains[patch->stage] * patch->dt * job->per_dx[dir],
                 *low = weno_fluxes(job, dir, z),
                 *high = weno_fluxes(job, dir, z + 1) + (dir < 2 ? t.step[dir] : 0);
    for (int y = 0; y < t.n[1]; y++) {
        const ptrdiff_t first = tile_padded_index(&t, t.lo[0], t.lo[1] + y, z), row = y * t.step[1];
        double *next = patch->next + patch_index(patch, t.lo[0], t.lo[1] + y, z);
        for (ptrdiff_t x = 0; x < t.n[0]; x += TMK_LANES) {
            const tmk_offsets to = state_rotated(dir, t.patch_cells);
            tmk_state u = state_load_some(next + x, to, t.n[0] - x);
            gravity_apply(g, first + x, 0, nu, v_load(patch->padded + first + x),
                          (gravity_pair){v_load(low + row + x), v_load(high + row + x)}, &u);
            state_store_some(next + x, to, u, t.n[0] - x);
        }
    }
}

static void weno_find_fluxes(const weno_job *job, int dir, int z) {
    const tmk_tile *t = &job->tile;
    const tmk_faces faces = faces_of(job->patch, dir, t->lo, t->n);
    ptrdiff_t offsets[TMK_MAX_COMPONENTS];
    for (int c = 0; c < TMK_MAX_COMPONENTS; c++)
        offsets[c] = (ptrdiff_t)c * WENO_PLANE;
    weno_solve_plane(job, dir, z);
    if (z < faces.hi[2])
        registers_add_fluxes(job->patch, faces_in_plane(faces, z), weno_fluxes(job, dir, z),
                             t->step, offsets, job->components,
                             weno_shares[job->patch->stage] * job->patch->dt);
}

/* Each plane is loaded just before the first flux that needs it. */
static void weno_advance_tile(const weno_job *job) {
    const int first = job->tile.lo[2], reach = job->tile.ghost[2];
    for (int z = first - 2 * reach; z < first + job->tile.n[2]; z++) {
        weno_load_plane(job, z + reach);
        if (TMK_DIM == 3 && job->subgrid && z + 2 >= first)
            weno_find_structure(job, z + 1);
        if (TMK_DIM == 3 && z + 1 >= first)
            weno_find_fluxes(job, 2, z + 1);
        if (z < first)
            continue;
        for (int dir = 0; dir < 1 + (TMK_DIM > 1); dir++)
            weno_find_fluxes(job, dir, z);
        weno_update_plane(job, z);
        for (int dir = 0; dir < TMK_DIM; dir++)
            if (gravity_acts_along(job->patch, dir))
                weno_add_gravity(job, dir, z);
    }
}

static void weno_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    weno_job job = {.options = scheme->options,
                    .transport = scheme->transport,
                    .patch = patch,
                    .gases = tmk_gases_of(scheme->system->options),
                    .subgrid = scheme->transport->subgrid != TMK_NO_SUBGRID};
    job.work = work;
    job.components = SYS_COMPONENTS + job.gases.carried;
    job.diffusive = tmk_transport_diffuses(scheme->transport);
    job.cutoff = cbrt(patch->dx[0] * patch->dx[1] * patch->dx[2]);
    for (int d = 0; d < TMK_DIM; d++) {
        job.per_dx[d] = 1 / patch->dx[d];
        job.reach[d] = pow(job.cutoff / patch->dx[d], 2.0 / 3);
    }
    while (tile_next(patch, WENO_GHOST, weno_tile_size, &job.tile))
        weno_advance_tile(&job);
}

static size_t weno_work_size(const int n[3]) {
    (void)n;
    return (size_t)WENO_ARRAYS * WENO_STRIDE +
           (size_t)(TMK_DIM + 1) * TMK_MAX_COMPONENTS * WENO_PLANE;
}

/* The stages are stable on the imaginary axis up to sqrt(3), and the centred differences give wave
 * numbers up to 2.24 / dx on seven points and 1.93 / dx on five. */
static void weno_fit(tmk_fitting *f) {
    const tmk_weno_options *options = f->scheme.options;
    fluid_add_variables(&f->system, f->conserved, f->primitive, f->names);
    if (options->convection == TMK_WENO_ALONE || options->order == 3) {
        f->scheme.cfl_limit = options->convection == TMK_WENO_ALONE ? 1 : 0.89;
        f->scheme.safe_cfl = 0.8;
    }
}

static const char *const weno_solvers[] = {"rusanov", NULL};

#define WENO_SCHEME(table)                                                                         \
    {                                                                                              \
        .name = "weno", .system = &(table), .fit = weno_fit, .keys = &tmk_weno_keys,               \
        .solvers = weno_solvers, .ghost = WENO_GHOST, .safe_cfl = 0.7, .cfl_limit = 0.77,          \
        .takes_bodies = true, .takes_shock_fix = true, .stages = 3, .stage_time = {0, 1, 0.5},     \
        .stage_gain = WENO_GAINS, .work_size = weno_work_size, .advance = weno_advance,            \
        .prolong = weno_prolong, GRAVITY                                                           \
    }

#endif
