/* The medium of a box of cells, from the case's formulas; physics/system.h says what it holds.
 *
 * Every level samples the formulas at the points that the finest level would, and takes faces and
 * stream functions from the same nodes. So a cell's capacity is the mean of its children's, as
 * equation (5.3) of Berger and LeVeque (1998) demands, and the flow through a face is the sum of
 * theirs, up to a limit on the samples in one cell. */
#ifndef TMK_OPERATORS_MEDIUM_SAMPLING_H
#define TMK_OPERATORS_MEDIUM_SAMPLING_H

#include "operators/problem.h"

typedef struct {
    const tmk_system *system;
    const tmk_formula *capacities;
    const tmk_formula *velocity, *stream_function; /* at most one of these is given */
    int samples;                                   /* across a cell of the finest level */
} tmk_medium_formulas;

/* Both are a field's evaluate(), whose owner is a tmk_medium_formulas. The part may cross periodic
 * boundaries, but no other side. */
bool tmk_sample_capacities(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                           double time, tmk_view to);
bool tmk_sample_faces(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                      double time, tmk_view to);

#endif
