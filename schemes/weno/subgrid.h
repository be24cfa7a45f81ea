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
            tmk_vec structure = v_set(0);
            TMK_UNROLLED (d, TMK_DIM) {
                tmk_vec squares = v_set(0);
                TMK_UNROLLED (c, TMK_DIM) {
                    const double *u = weno_array(job, WENO_VELOCITY + c) + i;
                    const tmk_vec low = v_load(u) - v_load(u - t.step[d]),
                                  high = v_load(u + t.step[d]) - v_load(u);
                    squares += low * low + high * high;
                }
                structure += job->reach[d] / 6 * squares;
            }
            v_store(weno_array(job, WENO_STRUCTURE) + i, structure);
        }
    }
}

/* No eddy crosses a wall. */
TMK_INLINE void weno_add_subgrid(const weno_face *f, weno_flux *flux) {
    const weno_job *job = f->job;
    tmk_vec strain[6] = {0}, projection[6];
    TMK_UNROLLED (c, TMK_DIM)
        TMK_UNROLLED (d, TMK_DIM)
            strain[vortex_entry(c, d)] +=
                (c == d ? 1 : 0.5) * weno_gradient(f, weno_velocity(f, c), d);
    const tmk_vec rho = weno_mean(f, WENO_DENSITY), stretching = vortex_align(strain, projection),
                  root_k = weno_openness(f) * vortex_speed(weno_mean(f, WENO_STRUCTURE),
                                                           rho * stretching,
                                                           job->transport->viscosity, job->cutoff);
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
