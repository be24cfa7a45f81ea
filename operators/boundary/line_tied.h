/* No ghost cells are an exact image behind a line-tied side, so a little would cross it. Flux
 * registers there catch what the method lets through, and the mass, energy and field are put back.
 */
#ifndef TMK_OPERATORS_BOUNDARY_LINE_TIED_H
#define TMK_OPERATORS_BOUNDARY_LINE_TIED_H

#include "operators/problem.h"

/* The context's registers, and then those on the patch's sides. */
typedef TMK_LIST(tmk_flux_register) tmk_registers;

/* Empty unless the patch touches a side that may be line-tied. */
tmk_registers tmk_line_tied_open(const tmk_problem *problem, const tmk_patch_context *context);

/* After the method's update. It frees the list. */
void tmk_line_tied_close(const tmk_problem *problem, const tmk_patch_context *context,
                         const tmk_patch *patch, tmk_registers *registers);

#endif
