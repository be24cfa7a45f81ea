/* A field: values on the mesh, declared with all that the engine must know to carry them along.
 * Ghost fills, messages, regrids and files then loop over the declarations.
 *
 * A patch holds the arrays of its fields one after another. Every array is over cells, so a cell
 * keeps its own copy of the values on its faces or nodes, and no two patches share a value. */
#ifndef TMK_AMR_FIELD_H
#define TMK_AMR_FIELD_H

#include "amr/array.h"

typedef struct tmk_field tmk_field;
typedef struct tmk_patch_context tmk_patch_context; /* amr/operator.h */

/* A cell has the components of one place, of 2 * dim faces (x low, x high, y low, ...), or of 2^dim
 * nodes (with x varying fastest). */
typedef enum { TMK_CELL_CENTRED, TMK_FACE_CENTRED, TMK_NODE_CENTRED } tmk_centring;

/* What becomes of a cell that a finer level covers. Only cell-centred fields can be averaged. */
typedef enum { TMK_KEEP_COARSE, TMK_AVERAGE_DOWN } tmk_restriction;

/* Cells of a patch that are to be filled from the coarser level. */
typedef struct {
    int ratio;
    /* The saved fields of their parents, with a margin of one cell, at the fine cells' time or as
     * the field asks. A field may spoil its own arrays. */
    const tmk_array *coarse;
    const tmk_array *fine; /* in which the fields that have no prolong() are already filled */
    tmk_box part;
    bool regrid;  /* the part is made of whole parents, and becomes valid cells */
    double *work; /* room for `dim` copies of `coarse`, and slack for each array */
} tmk_prolongation;

/* A ghost cell beyond a physical side. */
typedef struct {
    int dir, side;
    int depth; /* zero for the layer that touches the side */
    bool wall;
    ptrdiff_t cells, inward; /* to the next array, and to the next cell toward the domain */
} tmk_ghost_cell;

struct tmk_field {
    const char *name;
    tmk_centring centring;
    int components;
    unsigned char odd[TMK_MAX_COMPONENTS]; /* parity: bit d if a wall normal to d reverses it */

    /* A saved field is part of a level's state and of checkpoints. Any other exists only in padded
     * patches, and is made anew by each ghost fill. */
    bool saved;
    bool conserved; /* it has flux registers and totals; such fields are declared first */
    tmk_restriction restriction;
    const char *const *plot_names; /* of a saved, cell-centred field's components, or NULL */

    /* Gives a part's values from formulas: at the start of a run, and wherever the field has no
     * prolong(). Returns false once it has reported a failure. Without it, values start at zero. */
    bool (*evaluate)(const tmk_field *, const tmk_patch_context *, tmk_box part, double time,
                     tmk_view to);
    bool steady;    /* evaluate() ignores the time, so the engine may store what it gives */
    bool unbounded; /* it is not saved, and evaluate() holds beyond any side but a wall */

    /* Fills the field's arrays in a part. A field that is not saved is filled nowhere else, and
     * from the coarser level as it was at the start of its step, with no cells outside the domain.
     * Neither function may use the worker's scratch. */
    void (*prolong)(const tmk_field *, const tmk_patch_context *, const tmk_prolongation *);

    /* If given, amends a ghost cell once all its arrays have been mirrored or extrapolated. `ghost`
     * points into the patch's first array. */
    void (*extend)(const tmk_field *, const tmk_ghost_cell *, double *ghost);

    const void *owner; /* for those functions */

    int first, arrays; /* its place in a patch, set when the set-up is completed */
};

/* Where the values in one of a field's arrays lie along `dir`: on the cell's low (0) or high (1)
 * side, or across the cell (-1). */
int tmk_field_side(const tmk_field *field, int array, int dir);

/* The one of its arrays that takes this one's place in a mirror normal to `dir`. */
int tmk_field_mirror(const tmk_field *field, int array, int dir);

/* Sets a field in `coarse` to the mean of those children in `fine` that touch each value's place.
 * The fine box must be the coarse one refined by two. */
void tmk_field_coarsen(const tmk_field *field, int dim, const tmk_array *fine,
                       const tmk_array *coarse);

/* An evaluate() that gives zeros. */
bool tmk_evaluate_zero(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                       double time, tmk_view to);

/* A prolong() that gives each child its parent's values. It is conservative, and of first order. */
void tmk_prolong_constant(const tmk_field *field, const tmk_patch_context *context,
                          const tmk_prolongation *task);

/* What that does, for any arrays and any part. */
void tmk_copy_parents(const tmk_prolongation *task, int dim, tmk_box part, int from, int to,
                      int arrays);

#endif
