/* Where cells are, and how large. Nothing else turns indices into lengths.
 *
 * The computational grid is uniform on every level. A mapping may bend it, in 2D; volumes and areas
 * are then given relative to those of the computational grid, so a Cartesian one needs none. */
#ifndef TMK_AMR_GEOMETRY_H
#define TMK_AMR_GEOMETRY_H

#include "amr/mesh/gridding.h"
#include "base/text.h"
#include "input/formula.h"

typedef struct {
    int dim;
    int cells[3];        /* of level 0; one in unused directions */
    double lo[3], hi[3]; /* 0 and 1 in unused directions */
    bool periodic[3];
    bool open[3][2];            /* whether flow may cross a side that is not periodic */
    const tmk_formula *mapping; /* the physical x and y; NULL for a Cartesian grid */

    /* By level, once the set-up is complete. */
    const tmk_domain *domain;
    double dx[TMK_MAX_LEVELS][3];
} tmk_geometry;

/* Of a place that is measured in cells from the domain's low side. */
static inline double tmk_coordinate(const tmk_geometry *g, int level, int dir, double place) {
    return dir < g->dim ? g->lo[dir] + place * g->dx[level][dir] : 0;
}

/* The point at `fraction` of the way across a cell, in each direction. A loop would build it in
 * memory, and stall the loads that copy it. */
static inline tmk_point tmk_point_in_cell(const tmk_geometry *g, int level, const int cell[3],
                                          const double fraction[3], double t) {
    return (tmk_point){{tmk_coordinate(g, level, 0, cell[0] + fraction[0]),
                        tmk_coordinate(g, level, 1, cell[1] + fraction[1]),
                        tmk_coordinate(g, level, 2, cell[2] + fraction[2])},
                       t,
                       level};
}

static inline tmk_point tmk_cell_centre(const tmk_geometry *g, int level, const int cell[3],
                                        double t) {
    return tmk_point_in_cell(g, level, cell, (double[]){0.5, 0.5, 0.5}, t);
}

/* The part of a box that starts at `x` and is at most TMK_ROW wide. */
static inline tmk_box tmk_box_strip(tmk_box box, int x) {
    box.lo[0] = x;
    box.hi[0] = TMK_MIN(x + TMK_ROW, box.hi[0]);
    return box;
}

#define TMK_EACH_STRIP(strip, box)                                                                 \
    for (tmk_box(strip) = tmk_box_strip(box, (box).lo[0]); (strip).lo[0] < (box).hi[0];            \
         (strip) = tmk_box_strip(box, (strip).hi[0]))

/* The points at `fraction` of the way across the cells of a strip's first row; and a move to the
 * row that starts with `cell`. A NULL fraction gives the centres. */
void tmk_row_start(tmk_row *row, const tmk_geometry *g, int level, tmk_box strip,
                   const double fraction[3], double t);
void tmk_row_move(tmk_row *row, const tmk_geometry *g, const int cell[3], const double fraction[3]);

/* Of the cell's periodic image in the domain. */
tmk_point tmk_periodic_centre(const tmk_geometry *g, int level, const int cell[3], double t);

/* The low corner of the cell with these indices. */
static inline tmk_point tmk_node(const tmk_geometry *g, int level, const int node[3]) {
    return tmk_point_in_cell(g, level, node, (double[3]){0}, 0);
}

/* The index along `dir` of the domain's cell that is nearest a coordinate. */
static inline int tmk_cell_at(const tmk_geometry *g, int level, int dir, double x) {
    const double place = (x - g->lo[dir]) / g->dx[level][dir];
    return (int)TMK_MAX(TMK_MIN(place, g->domain[level].n[dir] - 1), 0);
}

/* On the computational grid. */
static inline double tmk_cell_volume(const tmk_geometry *g, int level) {
    return g->dx[level][0] * g->dx[level][1] * g->dx[level][2];
}

/* The physical place of a point. */
void tmk_position(const tmk_geometry *g, int worker, const tmk_point *point, double x[3]);

/* A cell cut into `parts` along each direction. Sums over the parts of a coarse cell then agree
 * with those over its children. */
typedef struct {
    const tmk_geometry *geometry;
    int worker, level, parts;
    const int *cell;
    double time;
} tmk_subcells;

/* The point at a place in the cell that is measured in parts. */
static inline tmk_point tmk_subcell_point(const tmk_subcells *s, const double place[3]) {
    const double fraction[3] = {place[0] / s->parts, place[1] / s->parts, place[2] / s->parts};
    return tmk_point_in_cell(s->geometry, s->level, s->cell, fraction, s->time);
}

/* The physical volume of one part, over its volume on the computational grid. */
double tmk_subcell_volume(const tmk_subcells *s, const int part[3]);

/* In 2D: the derivatives of a formula's first two values along the cell's low face, between two of
 * its nodes. They run up a face normal to x, and leftward along one normal to y. */
void tmk_subcell_rise(const tmk_subcells *s, const tmk_formula *formula, int dir, int from, int to,
                      double rise[2]);

/* On a mapped grid: the normal of that stretch of the face, whose length is the relative area. */
void tmk_subcell_normal(const tmk_subcells *s, int dir, int from, int to, double normal[2]);

/* Adds "x from ... to ..., y from ...". */
void tmk_extent_describe(const tmk_geometry *g, const double lo[3], const double hi[3],
                         tmk_text *text);

/* Adds "x = ..., t = ... on level ...". */
void tmk_point_describe(const tmk_geometry *g, const tmk_point *point, tmk_text *text);

#endif
