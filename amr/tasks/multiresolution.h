/* The multiresolution criterion of Harten (1995).
 *
 * A cell's detail is its difference from the third-order prediction from cells twice as large. For
 * a gas it is taken of the density and the energy, relative to the cell's own; otherwise it is that
 * of the first variable. The tolerance holds on the finest level that is tagged, and falls on
 * coarser ones as the cell's volume grows, so that every level adds alike to the error. */
#ifndef TMK_AMR_TASKS_MULTIRESOLUTION_H
#define TMK_AMR_TASKS_MULTIRESOLUTION_H

#include "amr/tasks/array.h"

/* `padded` holds the variables without weights, with three cells around `valid`. Where a detail
 * passes the tolerance, this sets `excess`, an array over the padded box, to one. */
void tmk_multiresolution_tag(const tmk_setup *setup, const tmk_array *padded, tmk_box valid,
                             double *excess);

#endif
