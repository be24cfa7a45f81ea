/* A side of the domain while its ghost cells are filled: what the case's formulas, the system and
 * the program make of them. amr/tasks/boundary.c visits the cells. */
#ifndef TMK_AMR_TASKS_SIDE_H
#define TMK_AMR_TASKS_SIDE_H

#include "amr/tasks/array.h"

enum { TMK_BATCH = 64 };

typedef struct {
    tmk_coarse_step *step;
    const tmk_array *block;
    int worker, dir, side;
    bool only_walls;         /* cells beyond any other kind of side are left alone */
    ptrdiff_t cells, stride; /* in an array, and between cells along `dir` */
    double sign[TMK_MAX_COMPONENTS + TMK_MAX_COEFFICIENTS];
    double dx[3];

    /* Cells that need their primitive variables wait here, to be converted together. */
    int waiting;
    double *places[TMK_BATCH], states[TMK_MAX_COMPONENTS * TMK_BATCH];
    tmk_point points[TMK_BATCH];
    tmk_boundary kinds[TMK_BATCH];
} tmk_side;

/* The kind of any side where it is nearest the cell. It is never TMK_MIXED. */
tmk_boundary tmk_side_kind(const tmk_side *f, int dir, int side, const int cell[3]);

/* Gives a ghost cell, which has been filled as for a wall or an outflow, the state that its own
 * kind asks for. That may wait until the flush. */
void tmk_side_impose(tmk_side *f, tmk_boundary kind, const int cell[3], double *ghost);
void tmk_side_flush(tmk_side *f);

/* Turns a formula's primitive state at a point into a conserved one, `stride` apart. If that is
 * not admissible it tells the ledger and returns false. */
bool tmk_formula_state(tmk_coarse_step *step, int worker, tmk_formula formula,
                       const tmk_point *point, double *u, ptrdiff_t stride);

#endif
