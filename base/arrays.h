/* How the engine and the kernels lay out the values of a box of cells.
 *
 * Each component is one array, with x varying fastest, and the arrays follow one another. Unused
 * directions have one cell and no ghost cells. */
#ifndef TMK_BASE_ARRAYS_H
#define TMK_BASE_ARRAYS_H

#include <stdbool.h>
#include <stddef.h>

#ifndef TMK_DIM
#define TMK_DIM 2 /* for kernels, which the build compiles for each dimension */
#endif

enum {
    TMK_MAX_COMPONENTS = 16, /* of a system, a field or a formula */
    TMK_MAX_ARRAYS = 64,     /* of all fields together */
    TMK_SLACK = 16           /* readable doubles that follow the last array */
};

/* A window onto some arrays, which points at its first cell. */
typedef struct {
    double *at;
    ptrdiff_t row, plane, component;
} tmk_view;

/* A rectangle of faces on a coarse-fine boundary. An update adds to `data` the time integral of its
 * flux through each, and reflux then compares the two levels' (Berger and Colella 1989). Face i is
 * the low face of cell i, counted from the patch's first valid cell. */
typedef struct {
    int dir, lo[3], n[3];
    bool coarse_below; /* which side of the faces the coarse level is on */
    double *data;      /* an array over the faces for each conserved component */
} tmk_flux_register;

#endif
