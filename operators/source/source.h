/* What boundaries need of the source terms, to keep their ghost cells in step with the rest. */
#ifndef TMK_OPERATORS_SOURCE_SOURCE_H
#define TMK_OPERATORS_SOURCE_SOURCE_H

#include "operators/problem.h"

typedef struct tmk_sources tmk_sources;

/* How far the source has taken the context's padded patch beyond its time. Accepts NULL. */
double tmk_source_lead(const tmk_sources *sources, const tmk_patch_context *context);

/* Advances one state, `stride` apart, from the point's time. This is for copies of cells and for
 * ghost cells, so it says nothing of a failure. */
void tmk_source_advance_cell(const tmk_sources *sources, int worker, tmk_point point, double dt,
                             double *u, ptrdiff_t stride);

#endif
