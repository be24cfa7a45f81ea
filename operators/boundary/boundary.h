/* The physical sides of the domain, as [boundary], [inflow] and [wall] give them. */
#ifndef TMK_OPERATORS_BOUNDARY_BOUNDARY_H
#define TMK_OPERATORS_BOUNDARY_BOUNDARY_H

#include "operators/problem.h"

/* A mixed side asks its formula, at each point and time, for any other kind but periodic. */
typedef enum {
    TMK_PERIODIC,
    TMK_WALL,
    TMK_OUTFLOW,
    TMK_INFLOW,
    TMK_NO_SLIP,
    TMK_CHARACTERISTIC,
    TMK_CUSTOM,
    TMK_DIODE,
    TMK_HYDROSTATIC,
    TMK_LINE_TIED,
    TMK_MIXED
} tmk_boundary;

typedef struct {
    const tmk_problem *problem;
    const tmk_system *system;
    tmk_boundary sides[3][2];
    unsigned kinds; /* a bit for each kind of side that the case may give */
    const tmk_formula *kind_formulas[3][2], *inflow;
    const tmk_formula *wall; /* three velocities and a temperature */
    tmk_field no_slip;       /* one in the ghost cells behind such a wall, or a line-tied one */
    int inflow_warning, field_warning;
} tmk_boundaries;

static inline bool tmk_may_be(const tmk_boundaries *b, double kind) {
    return kind >= 0 && kind < TMK_MIXED && kind == (int)kind && b->kinds >> (int)kind & 1;
}

/* Whether no gas ever crosses it. */
static inline bool tmk_is_closed(tmk_boundary kind) {
    return kind == TMK_WALL || kind == TMK_NO_SLIP || kind == TMK_LINE_TIED;
}

/* Gives formulas the names of the kinds of side. A case may take those beyond inflow for its own
 * use, so this is called before its definitions are read and again after. */
void tmk_name_side_kinds(tmk_reader *reader, bool after_definitions);

/* ghost_cells.c: the operator's function. Its owner is a tmk_boundaries. */
void tmk_boundary_fill(const tmk_operator *op, const tmk_patch_context *context);

/* warnings.c: declares the watch for sides that do not suit the flow at them. */
void tmk_boundary_watch(tmk_problem *problem, tmk_boundaries *b);

#endif
