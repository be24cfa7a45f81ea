/* Laying out a level a chunk at a time, on any rank, and putting the pieces together on every one.
 */
#ifndef TMK_AMR_MESH_ASSEMBLY_H
#define TMK_AMR_MESH_ASSEMBLY_H

#include "amr/mesh/cost.h"
#include "amr/mesh/curve.h"
#include "amr/mesh/patches.h"

/* What ranks exchange. Each chunk has a heading, and then its patches in curve order. */
typedef union {
    struct {
        tmk_curve_place place;
        int level, patches;
    } heading;
    struct {
        tmk_box box;
        float cost;
    } patch;
} tmk_listed;

typedef TMK_LIST(tmk_listed) tmk_listing;

/* What all chunks of one level are laid out by. */
typedef struct {
    const tmk_gridding *gridding;
    int base, level;
    const tmk_layout *base_layout;
    tmk_cutter cutter;
    const tmk_costs *costs;
} tmk_level_request;

/* Merges marks, and sorts them by the ranks that are to lay their chunks out: each is one that
 * holds some of the chunk's parents, if any does. Returns how many go to each, for the caller to
 * free. */
int *tmk_marks_route(tmk_marks *marks, const tmk_lattice *lattice, const tmk_layout *parents,
                     int ranks);

/* Appends a chunk to the listing. Returns the marks that it needs on the next coarser level, unless
 * that is the base. */
tmk_marks tmk_chunk_lay_out(const tmk_level_request *request, const tmk_chunk *chunk, int thread,
                            tmk_listing *listing);

/* A level from all ranks' listings, in any order of chunks; NULL if it has no patch. */
tmk_layout *tmk_assemble(const tmk_gridding *gridding, int level, const tmk_listing *all,
                         const tmk_partition *partition, const tmk_layout *parents,
                         const tmk_team *team);

#endif
