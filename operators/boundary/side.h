/* A side of the domain while its ghost cells are filled: what the case's formulas, the system and
 * the program make of them. operators/boundary/ghost_cells.c visits the cells. */
#ifndef TMK_OPERATORS_BOUNDARY_SIDE_H
#define TMK_OPERATORS_BOUNDARY_SIDE_H

#include "operators/boundary/boundary.h"

enum { TMK_BATCH = 64 };

typedef struct {
    const tmk_boundaries *b;
    const tmk_patch_context *context;
    const tmk_array *padded;
    int dir, side;
    bool only_walls;         /* cells beyond any other kind of side are left alone */
    ptrdiff_t cells, stride; /* in an array, and between cells along `dir` */
    /* For each array behind a wall: the factor, and the distance to the array that it mirrors. */
    double sign[TMK_MAX_ARRAYS];
    ptrdiff_t mirror[TMK_MAX_ARRAYS];
    bool unbounded[TMK_MAX_ARRAYS]; /* as its field says */
    bool amended;                   /* some field has an extend() */

    /* Cells that need their primitive variables wait here, to be converted together. */
    int waiting;
    double *places[TMK_BATCH], states[TMK_MAX_COMPONENTS * TMK_BATCH];
    tmk_point points[TMK_BATCH];
    tmk_boundary kinds[TMK_BATCH];
} tmk_side;

/* The kind of any side where it is nearest the cell. It is never TMK_MIXED. */
tmk_boundary tmk_side_kind(const tmk_side *f, int dir, int side, const int cell[3]);

/* The velocity with which a cell's gas leaves through the side. */
double tmk_side_outflow(const tmk_side *f, const double *u);

/* Gives a ghost cell, which has been filled as for a wall or an outflow, the state that its own
 * kind asks for. That may wait until the flush. */
void tmk_side_impose(tmk_side *f, tmk_boundary kind, const int cell[3], double *ghost);
void tmk_side_flush(tmk_side *f);

/* With gravity: the gain in potential between two cells. */
double tmk_side_rise(const tmk_side *f, const int to[3], const int from[3]);

/* With gravity: brings a copy of the cell `from` up or down to the ghost cell's height. Behind a
 * wall the temperature goes on as it does inside; beyond an open side it stays the same. */
void tmk_side_stratify(const tmk_side *f, const int cell[3], const int from[3], bool wall,
                       double *ghost);

#endif
