/* The criteria of [refine]. Each sets the tags of a patch to a positive value where it is met. */
#ifndef TMK_OPERATORS_REFINE_REFINE_H
#define TMK_OPERATORS_REFINE_REFINE_H

#include "operators/problem.h"

/* A threshold on the centred differences of one variable. */
typedef struct {
    bool relative; /* gradient.VARIABLE, as opposed to jump.VARIABLE */
    bool primitive;
    int component;
    double threshold;
} tmk_difference_criterion;

typedef struct {
    const tmk_problem *problem;
    int difference_count;
    tmk_difference_criterion differences[4 * TMK_MAX_COMPONENTS];
    double richardson, multiresolution;    /* tolerances, or zero */
    const tmk_formula *where, *only_where; /* NULL if they are not given */
} tmk_criteria;

/* The first two take the conserved variables without their capacities, over the padded box. The
 * first reads one ghost cell, and takes room for the primitive variables; the second reads three.
 */
void tmk_tag_differences(const tmk_criteria *criteria, const tmk_patch_context *context,
                         const double *q, double *work);
void tmk_tag_multiresolution(const tmk_criteria *criteria, const tmk_patch_context *context,
                             const double *variables);

/* This reads twice the method's ghost cells and one more, as a pair of cells may overhang a patch.
 */
void tmk_tag_richardson(const tmk_criteria *criteria, const tmk_patch_context *context);

#endif
