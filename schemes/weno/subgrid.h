/* The subgrid fluxes of momentum, enthalpy and species, in 3D, with the cut-off at the cell's size.
 *
 * The vortex is aligned at each face, with that face's own strain. Centred differences at the cells
 * would not see the shortest waves, and energy would pile up in them. */
#ifndef TMK_SCHEMES_WENO_SUBGRID_H
#define TMK_SCHEMES_WENO_SUBGRID_H

#include "physics/fluid/vortex.h"
#include "schemes/weno/diffusion.h"

/* For the tile's cells in plane z, and one more on each side. */
static void weno_find_structure(const weno_job *job, int z) {
    const tmk_tile t = job->tile;
    for (int y = t.lo[1] - 1; y <= t.lo[1] + t.n[1]; y++) {
        const ptrdiff_t start = tile_index(&t, t.lo[0] - 1, y, z);
        TMK_EACH_VECTOR (i, start, start + t.n[0] + 2) {
            tmk_vec along[3] = {0};
            TMK_UNROLLED (d, TMK_DIM) {
                tmk_vec squares = v_set(0);
                TMK_UNROLLED (c, TMK_DIM) {
                    const double *u = weno_array(job, WENO_VELOCITY + c) + i;
                    const tmk_vec own = v_load(u),
                                  near =
                                      (v_load(u - t.step[d]) - own) + (v_load(u + t.step[d]) - own),
                                  far = (v_load(u - 2 * t.step[d]) - own) +
                                        (v_load(u + 2 * t.step[d]) - own),
                                  fourth = far - 4 * near;
                    squares += fourth * fourth;
                }
                along[d] = job->reach[d] * squares;
            }
            v_store(weno_array(job, WENO_STRUCTURE) + i, vortex_structure(along));
        }
    }
}

/* No eddy crosses a wall. The stress does not fade with the strain, so a vortex that turned with
 * the least change in it would act as a viscosity too large for the step, and amplify rounding. */
TMK_INLINE void weno_add_subgrid(const weno_face *f, weno_flux *flux) {
    const weno_job *job = f->job;
    tmk_vec strain[6] = {0}, projection[6];
    TMK_UNROLLED (c, TMK_DIM)
        TMK_UNROLLED (d, TMK_DIM)
            strain[vortex_entry(c, d)] +=
                (c == d ? 1 : 0.5) * weno_gradient(f, weno_velocity(f, c), d);
    const tmk_vec rho = weno_mean(f, WENO_DENSITY),
                  inviscid = vortex_inviscid_speed(weno_mean(f, WENO_STRUCTURE)),
                  blur = 8 / (job->cutoff * job->patch->signal_speed) * inviscid * inviscid,
                  stretching = vortex_align(strain, blur, projection),
                  root_k = weno_openness(f) *
                           (job->transport->viscosity == 0
                                ? inviscid
                                : vortex_speed(inviscid, stretching,
                                               job->transport->viscosity / rho, job->cutoff));
    TMK_UNROLLED (d, TMK_DIM) {
        const tmk_vec part = rho * root_k * projection[vortex_entry(0, d)],
                      mixing = -0.5 * job->cutoff * part;
        weno_add_stress(f, d, root_k * part, flux);
        flux->core.q[SYS_ENERGY] += mixing * weno_gradient(f, WENO_ENTHALPY, d);
        for (int s = 0; s < job->gases.carried; s++)
            flux->carried[s] += mixing * weno_gradient(f, WENO_CARRIED + s, d);
    }
}

#endif
