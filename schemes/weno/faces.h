/* The whole flux through a plane of faces: convection, then diffusion and the subgrid terms. */
#ifndef TMK_SCHEMES_WENO_FACES_H
#define TMK_SCHEMES_WENO_FACES_H

#include "schemes/weno/bounds.h"
#include "schemes/weno/subgrid.h"
#include "schemes/weno/upwind.h"

/* `use_weno` marks the faces that need WENO whatever the sensor says. */
TMK_INLINE void weno_convect(const weno_face *f, tmk_mask use_weno, weno_flux *flux) {
    const tmk_gases *g = &f->job->gases;
    const int mode = f->job->options->convection;
    if (mode == TMK_HYBRID)
        use_weno |= tcd_flow_needs_weno(f);
    else
        use_weno = v_positive(v_set(mode == TMK_WENO_ALONE));
    flux->core = (tmk_state){0};
    for (int s = 0; s < g->carried; s++)
        flux->carried[s] = v_set(0);
    if (!v_all(use_weno))
        tcd_flux(f, flux);
    if (!v_any(use_weno) && (mode == TMK_TCD_ALONE || g->carried == g->species))
        return;
    weno_frame frame;
    weno_frame_find(f, &frame);
    for (int s = g->species; s < g->carried; s++) {
        const tmk_mask own = use_weno | tcd_scalar_needs_weno(f, s);
        if (v_any(own))
            flux->carried[s] = v_select(own, weno_carry_share(f, &frame, s), flux->carried[s]);
    }
    if (!v_any(use_weno))
        return;
    weno_flux upwind;
    weno_upwind_flux(f, &frame, &upwind);
    weno_keep_positive(f, frame.variation * frame.speed_unit, &upwind);
    flux->core = state_select(use_weno, upwind.core, flux->core);
    for (int s = 0; s < g->species; s++)
        flux->carried[s] = v_select(use_weno, upwind.carried[s], flux->carried[s]);
}

/* The ghost cells behind a no-slip wall are no mirror image, so all but the pressure is taken out
 * of the flux by hand. */
TMK_INLINE void weno_close_walls(const weno_face *f, weno_flux *flux) {
    const tmk_vec open = weno_openness(f);
    TMK_UNROLLED (c, SYS_COMPONENTS)
        flux->core.q[c] *= c == SYS_VELOCITY ? v_set(1) : open;
    for (int s = 0; s < f->job->gases.carried; s++)
        flux->carried[s] *= open;
}

TMK_INLINE void weno_solve(const weno_face *f, tmk_mask use_weno, double *to) {
    const weno_job *job = f->job;
    weno_flux flux;
    weno_convect(f, use_weno, &flux);
    if (job->patch->no_slip)
        weno_close_walls(f, &flux);
    if (job->diffusive)
        weno_add_diffusion(f, &flux);
    if (job->subgrid && TMK_DIM == 3)
        weno_add_subgrid(f, &flux);
    if (job->gases.species > 1)
        weno_keep_fractions(f, &flux);
    state_store(to, state_rotated(f->axis[0], WENO_PLANE), flux.core);
    for (int s = 0; s < job->gases.carried; s++)
        v_store(to + (ptrdiff_t)(SYS_COMPONENTS + s) * WENO_PLANE,
                flux.carried[s] + flux.core.q[SYS_DENSITY] * weno_mean(f, WENO_CARRIED + s));
}

/* The hybrid is upwind at the six faces nearest an open side, or waves would come back from it as
 * noise. `place` counts faces from the patch's low side. */
TMK_INLINE tmk_mask weno_near_opening(const tmk_patch *patch, int dir, tmk_vec place) {
    return v_gt(v_set(6.0 - patch->margin[dir][0]), place) |
           v_gt(place, v_set(patch->n[dir] - 6.0 + patch->margin[dir][1]));
}

TMK_INLINE void weno_solve_plane_as(const weno_job *job, int dir, int z, bool gravity) {
    const tmk_tile *t = &job->tile;
    weno_face f = {.job = job};
    TMK_UNROLLED (d, TMK_DIM) {
        f.axis[d] = (dir + d) % TMK_DIM;
        f.step[d] = t->step[f.axis[d]];
        f.per_dx[d] = job->per_dx[f.axis[d]];
    }
    tmk_vec gains[6];
    f.gains = gravity ? gains : NULL;
    double *fluxes = weno_fluxes(job, dir, z);
    for (int y = 0; y < t->n[1] + (dir == 1); y++) {
        const double *row = job->work + tile_index(t, t->lo[0], t->lo[1] + y, z);
        TMK_EACH_VECTOR (x, 0, t->n[0] + (dir == 0)) {
            const tmk_vec place =
                dir == 0 ? (double)(t->lo[0] + x) + v_lanes() : v_set(dir == 1 ? t->lo[1] + y : z);
            f.at = row + x;
            if (f.gains)
                weno_find_gains(&f, gravity_line_of(job->patch, WENO_GHOST, dir),
                                tile_padded_index(t, t->lo[0], t->lo[1] + y, z) + x, gains);
            weno_solve(&f, weno_near_opening(job->patch, dir, place), fluxes + y * t->step[1] + x);
        }
    }
}

/* On the low faces along `dir` of the tile's cells in plane z, and within it the high ones. */
static void weno_solve_plane(const weno_job *job, int dir, int z) {
    if (gravity_acts_along(job->patch, dir))
        weno_solve_plane_as(job, dir, z, true);
    else
        weno_solve_plane_as(job, dir, z, false);
}

#endif
