/* Where a body is too thin for its cells. The images behind one face of a plate must keep the gas
 * beyond the other out of the methods' stencils, and a plate between cells' centres has none. */
#ifndef TMK_OPERATORS_BODY_THICKNESS_H
#define TMK_OPERATORS_BODY_THICKNESS_H

#include "amr/operator.h"

/* Cells, by the longest side. Three hold still gas, and the rest is a margin. */
#define TMK_LEAST_THICKNESS 3.5

/* Reports each such place among the cells of the context's patch that no finer level covers. Its
 * weight is the factor by which level 0 would have to be refined. */
void tmk_find_thin_places(const tmk_patch_context *context, const tmk_formula *level_set,
                          int warning);

#endif
