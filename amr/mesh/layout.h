/* The patches of one level: their boxes, a spatial index, and their division into bundles.
 *
 * A layout never changes, but for the costs that tasks measure, and any thread may read, share or
 * release it. Every rank holds all the boxes. A rank's bundles are consecutive. */
#ifndef TMK_AMR_MESH_LAYOUT_H
#define TMK_AMR_MESH_LAYOUT_H

#include "amr/mesh/box.h"
#include "amr/mesh/team.h"

#include <stdatomic.h>

typedef struct {
    int rank, ranks;
    int workers;      /* on all ranks; or the cores of a machine whose time is to be predicted */
    int domains;      /* NUMA domains of this rank */
    int bundle_cells; /* zero to choose by the size of the level */
} tmk_partition;

/* Consecutive patches that share their buffers and tasks. */
typedef struct {
    int first, end, rank;
    int home; /* a NUMA domain of the owner, or -1 */
    tmk_box bounds;
    double work, cost; /* its patches' sum of tmk_work(), and the seconds expected; or zero */
} tmk_bundle;

/* The processor time that one of this rank's bundles takes. */
typedef struct {
    double unfinished; /* in the tasks of the current stage, which run one after another */
    _Atomic double
        stage; /* a running mean over stages; zero before the first, if none is expected */
} tmk_measured;

typedef struct tmk_layout {
    atomic_int references;
    tmk_domain domain;
    int count, bundle_count;
    int rank, first_own, end_own; /* this rank's bundles */
    tmk_box *boxes;
    int *bundle_of;
    tmk_bundle *bundles;
    int64_t *cells_before, *faces_before; /* running totals of cells and of outer faces */
    tmk_box *tree;                        /* bounds of ever shorter runs of patches */
    double heaviest;                      /* the expected cost of the rank that has most */
    tmk_measured *measured;               /* from `first_own` on */
} tmk_layout;

/* What is known of new patches, by which to share them out, and who can help. */
typedef struct {
    const float *costs;        /* by patch; NULL to go by their work */
    const tmk_layout *parents; /* the coarser level, or NULL */
    bool coarse;               /* there may be a finer level, whose tasks then overlap with these */
    const tmk_team *team;      /* to share the making of a large layout, or NULL */
} tmk_hints;

/* Kernels also work on a halo of one cell. */
static inline double tmk_work(tmk_box patch, int dim) {
    double work = 1;
    TMK_EACH_DIRECTION (d)
        work *= d < dim ? tmk_box_length(patch, d) + 2 : 1;
    return work;
}

/* Part of a sought box that a patch covers, perhaps through a periodic boundary. */
typedef struct {
    int patch;
    tmk_box part;  /* where it was sought */
    tmk_box image; /* where it lies in the patch */
} tmk_overlap;

typedef TMK_LIST(tmk_overlap) tmk_overlaps;

/* Takes over the boxes, which should be in curve order, and keeps that order. */
tmk_layout *tmk_layout_create(const tmk_domain *domain, tmk_boxes boxes,
                              const tmk_partition *partition, tmk_hints hints);

/* Both accept NULL. */
tmk_layout *tmk_layout_share(tmk_layout *layout);
void tmk_layout_release(tmk_layout *layout);

/* Replaces the list's contents, in an order that depends only on the boxes. Returns the cells. */
int64_t tmk_layout_overlaps(const tmk_layout *layout, tmk_box box, tmk_overlaps *found);

/* The least box that holds this rank's patches. */
tmk_box tmk_layout_own_bounds(const tmk_layout *layout);

/* Whether any of this rank's patches touches the box. */
bool tmk_layout_owns_any(const tmk_layout *layout, tmk_box box);

bool tmk_layout_same_boxes(const tmk_layout *a, const tmk_layout *b);

/* Whether there are boxes, all inside the domain, none empty and no two overlapping. */
bool tmk_layout_is_valid(const tmk_layout *layout);

static inline int64_t tmk_layout_cells(const tmk_layout *layout) {
    return layout->cells_before[layout->count];
}

static inline int tmk_own_bundles(const tmk_layout *layout) {
    return layout->end_own - layout->first_own;
}

static inline int64_t tmk_bundle_cells(const tmk_layout *layout, int bundle) {
    return layout->cells_before[layout->bundles[bundle].end] -
           layout->cells_before[layout->bundles[bundle].first];
}

/* Cells before a patch in its bundle. */
static inline int64_t tmk_patch_offset(const tmk_layout *layout, int patch) {
    return layout->cells_before[patch] -
           layout->cells_before[layout->bundles[layout->bundle_of[patch]].first];
}

/* Outer faces in a patch's bundle before those of its side 2 * direction + (0 low, 1 high). */
int64_t tmk_side_offset(const tmk_layout *layout, int patch, int side);

#endif
