/* tmk_scheme.flux_change for schemes in flux form. */
#ifndef TMK_SCHEMES_FLUX_CHANGE_H
#define TMK_SCHEMES_FLUX_CHANGE_H

#include "schemes/scheme.h"

static void flux_change(const tmk_options *options, int dir, int side, const double *from,
                        const double *to, double *change) {
    (void)side;
    const sys_constants k = sys_prepare(&options->physics);
    const tmk_offsets rotated = state_rotated(dir, 1);
    const tmk_state before = sys_flux(k, sys_primitive(k, state_load_some(from, rotated, 1)));
    state_store_some(
        change, rotated,
        state_sub(sys_flux(k, sys_primitive(k, state_load_some(to, rotated, 1))), before), 1);
}

#endif
