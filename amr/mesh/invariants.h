/* What must hold of every mesh. Each function is false, with an error that says where, if not. */
#ifndef TMK_AMR_MESH_INVARIANTS_H
#define TMK_AMR_MESH_INVARIANTS_H

#include "amr/mesh/gridding.h"
#include "base/error.h"

/* Level 0 covers the domain, no two patches of a level overlap, and each finer level is properly
 * nested. `layouts` has TMK_MAX_LEVELS entries, which are NULL above the finest. */
bool tmk_mesh_is_valid(const tmk_gridding *gridding, tmk_layout *const layouts[], tmk_error *error);

/* After a regrid of the levels above `base`: each of these cells of `level` is refined, unless
 * nesting in `base` forbids it. */
bool tmk_mesh_refines(const tmk_gridding *gridding, tmk_layout *const layouts[], int base,
                      int level, const tmk_boxes *tagged, tmk_error *error);

#endif
