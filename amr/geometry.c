#include "amr/geometry.h"

void tmk_row_start(tmk_row *row, const tmk_geometry *g, int level, tmk_box strip,
                   const double fraction[3], double t) {
    row->first = (tmk_point){.t = t, .level = level};
    row->count = tmk_box_length(strip, 0);
    for (int i = 0; i < row->count; i++)
        row->x[i] = tmk_coordinate(g, level, 0, strip.lo[0] + i + (fraction ? fraction[0] : 0.5));
    row->first.x[0] = row->x[0];
    tmk_row_move(row, g, strip.lo, fraction);
}

void tmk_row_move(tmk_row *row, const tmk_geometry *g, const int cell[3],
                  const double fraction[3]) {
    for (int d = 1; d < 3; d++)
        row->first.x[d] =
            tmk_coordinate(g, row->first.level, d, cell[d] + (fraction ? fraction[d] : 0.5));
}

tmk_point tmk_periodic_centre(const tmk_geometry *g, int level, const int cell[3], double t) {
    const tmk_domain *domain = &g->domain[level];
    int image[3];
    for (int d = 0; d < 3; d++)
        image[d] =
            cell[d] -
            (domain->periodic[d] ? tmk_floor_divide(cell[d], domain->n[d]) * domain->n[d] : 0);
    return tmk_cell_centre(g, level, image, t);
}

void tmk_position(const tmk_geometry *g, int worker, const tmk_point *point, double x[3]) {
    for (int d = 0; d < 3; d++)
        x[d] = point->x[d];
    if (g->mapping)
        tmk_formula_evaluate(g->mapping, worker, point, x);
}

static void evaluate(const tmk_subcells *s, const tmk_formula *formula, int i, int j,
                     double *values) {
    const tmk_point point = tmk_subcell_point(s, (double[3]){i, j});
    tmk_formula_evaluate(formula, s->worker, &point, values);
}

/* Half the cross product of the diagonals. */
double tmk_subcell_volume(const tmk_subcells *s, const int part[3]) {
    if (!s->geometry->mapping)
        return 1;
    const double *dx = s->geometry->dx[s->level];
    double corner[4][2];
    for (int c = 0; c < 4; c++)
        evaluate(s, s->geometry->mapping, part[0] + (c & 1), part[1] + (c >> 1), corner[c]);
    const double cross = (corner[3][0] - corner[0][0]) * (corner[2][1] - corner[1][1]) -
                         (corner[3][1] - corner[0][1]) * (corner[2][0] - corner[1][0]);
    return 0.5 * cross * s->parts * s->parts / (dx[0] * dx[1]);
}

void tmk_subcell_rise(const tmk_subcells *s, const tmk_formula *formula, int dir, int from, int to,
                      double rise[2]) {
    double start[2] = {0}, end[2] = {0};
    evaluate(s, formula, dir ? to : 0, dir ? 0 : from, start);
    evaluate(s, formula, dir ? from : 0, dir ? 0 : to, end);
    for (int v = 0; v < 2; v++)
        rise[v] =
            (end[v] - start[v]) * s->parts / ((to - from) * s->geometry->dx[s->level][1 - dir]);
}

void tmk_subcell_normal(const tmk_subcells *s, int dir, int from, int to, double normal[2]) {
    double rise[2];
    tmk_subcell_rise(s, s->geometry->mapping, dir, from, to, rise);
    normal[0] = rise[1];
    normal[1] = -rise[0];
}

void tmk_point_describe(const tmk_geometry *g, const tmk_point *point, tmk_text *text) {
    for (int d = 0; d < g->dim; d++)
        if (g->mapping)
            tmk_text_add(text, "%s = %g, ", d ? "eta" : "xi", point->x[d]);
        else
            tmk_text_add(text, "%c = %g, ", 'x' + d, point->x[d]);
    tmk_text_add(text, "t = %g on level %d", point->t, point->level);
}

void tmk_extent_describe(const tmk_geometry *g, const double lo[3], const double hi[3],
                         tmk_text *text) {
    static const char *const names[2][3] = {{"x", "y", "z"}, {"xi", "eta", "z"}};
    for (int d = 0; d < g->dim && d < 3; d++)
        tmk_text_add(text, "%s%s from %g to %g", d > 0 ? ", " : "", names[g->mapping != NULL][d],
                     lo[d], hi[d]);
}
