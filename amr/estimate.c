#include "amr/estimate.h"

double tmk_estimate_cells(const tmk_setup *setup, int level) {
    double cells = 0;
    for (int l = 0; l <= level; l++) {
        const int *n = setup->gridding.domain[l].n;
        cells += (double)n[0] * n[1] * n[2];
    }
    return cells;
}

/* A uniform run holds the state before and after a step, and part of the next. An adaptive one
 * also holds substeps, the mesh that a regrid replaces, flux registers and plans. */
double tmk_estimate_bytes(const tmk_setup *setup, double cells) {
    const double copies =
        (setup->gridding.max_level > 0 ? 4.5 : 2.5) + TMK_MIN(setup->stages - 1, 2);
    return 60e6 + copies * cells * setup->arrays.saved * sizeof(double);
}

bool tmk_estimate_refuse(const tmk_setup *setup, const char *mesh, double cells, tmk_status status,
                         tmk_error *error) {
    tmk_error_set(error, status,
                  "%s has %.3g cells and needs about %.3g GB, but the run has %.3g GB "
                  "(runtime.memory, or what the machine, its control groups and ulimit allow)",
                  mesh, cells, 1e-9 * tmk_estimate_bytes(setup, cells), setup->memory);
    return false;
}
