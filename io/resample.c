#include "io/resample.h"

#include <math.h>

/* Where the new grid's cells `lo` to `hi` lie along a direction, measured in old cells. */
typedef struct {
    double lo, hi;
} span;

/* Edges that coincide on paper are made to do so exactly. */
static double edge_at(const tmk_grid *from, const tmk_grid *to, int dir, int edge) {
    const double place = ((to->lo[dir] - from->lo[dir]) + edge * to->dx[dir]) / from->dx[dir];
    return fabs(place - round(place)) < 1e-6 * fmin(to->dx[dir] / from->dx[dir], 1) ? round(place)
                                                                                    : place;
}

static span span_of(const tmk_grid *from, const tmk_grid *to, int dir, tmk_box box) {
    return dir < from->dim
               ? (span){edge_at(from, to, dir, box.lo[dir]), edge_at(from, to, dir, box.hi[dir])}
               : (span){0, 1};
}

static tmk_box overlapped(const tmk_grid *from, const tmk_grid *to, tmk_box box, span spans[3]) {
    tmk_box cells;
    for (int d = 0; d < 3; d++) {
        spans[d] = span_of(from, to, d, box);
        cells.lo[d] = (int)fmin(fmax(floor(spans[d].lo), 0), from->n[d]);
        cells.hi[d] = (int)fmin(fmax(ceil(spans[d].hi), 0), from->n[d]);
    }
    return cells;
}

static tmk_box whole(const tmk_grid *grid) {
    return (tmk_box){.hi = {grid->n[0], grid->n[1], grid->n[2]}};
}

tmk_box tmk_resample_source(const tmk_grid *from, const tmk_grid *to, tmk_box box) {
    span spans[3];
    const tmk_box cells = overlapped(from, to, box, spans);
    return tmk_box_empty(cells)
               ? cells
               : tmk_box_intersection(tmk_box_grow(cells, from->dim, 1), whole(from));
}

/* The share of the spans that the old grid has. */
static double share_covered(const tmk_grid *from, const span spans[3]) {
    double share = 1;
    for (int d = 0; d < 3; d++)
        share *= fmax(fmin(spans[d].hi, from->n[d]) - fmax(spans[d].lo, 0), 0) /
                 (spans[d].hi - spans[d].lo);
    return share;
}

bool tmk_grid_covers(const tmk_grid *from, const tmk_grid *to) {
    span spans[3];
    overlapped(from, to, whole(to), spans);
    return share_covered(from, spans) == 1;
}

typedef struct {
    double mean[TMK_MAX_COMPONENTS], slope[3][TMK_MAX_COMPONENTS];
} profile;

static void evaluate(const profile *p, int count, const double offset[3], double *u) {
    for (int c = 0; c < count; c++)
        u[c] = p->mean[c] + ((offset[0] * p->slope[0][c] + offset[1] * p->slope[1][c]) +
                             offset[2] * p->slope[2][c]);
}

/* Minmod slopes, of which the density's is the sum of its species'. */
static void find_slopes(const tmk_system *system, const tmk_array *from, const int cell[3], int dir,
                        profile *p) {
    if (cell[dir] == from->box.lo[dir] || cell[dir] + 1 == from->box.hi[dir])
        return;
    int next[3] = {cell[0], cell[1], cell[2]};
    next[dir]++;
    const ptrdiff_t step = tmk_box_index(from->box, next) - tmk_box_index(from->box, cell);
    double species = 0;
    for (int c = 0; c < system->variables; c++) {
        const double *q = tmk_array_at(from, c, cell), low = q[0] - q[-step], high = q[step] - q[0];
        p->slope[dir][c] = fmax(fmin(low, high), fmin(fmax(low, high), 0));
        species += system->conserved[c].kind == TMK_FRACTION ? p->slope[dir][c] : 0;
    }
    if (system->species > 0)
        p->slope[dir][TMK_DENSITY] = species;
}

static bool is_admissible_throughout(const tmk_system *system, const profile *p, int dim) {
    for (int corner = 0; corner < 1 << dim; corner++) {
        double u[TMK_MAX_COMPONENTS] = {0};
        evaluate(p, system->variables,
                 (double[]){(corner & 1) - 0.5, (corner >> 1 & 1) - 0.5, (corner >> 2) - 0.5}, u);
        bool admissible = system->admissible(system, u, 1);
        for (int c = 0; c < system->variables; c++)
            admissible = admissible && (system->conserved[c].kind != TMK_FRACTION || u[c] >= 0);
        if (!admissible)
            return false;
    }
    return true;
}

/* Gives the mean of an old cell over its part within the spans, and returns that part's volume. */
static double mean_of_part(const tmk_system *system, const tmk_array *from, int dim,
                           const int cell[3], const span spans[3], double *u) {
    double volume = 1, offset[3];
    for (int d = 0; d < 3; d++) {
        const double lo = fmax(spans[d].lo - cell[d], 0), hi = fmin(spans[d].hi - cell[d], 1);
        volume *= hi - lo;
        offset[d] = 0.5 * (lo + hi) - 0.5;
    }
    for (int c = 0; c < system->variables; c++)
        u[c] = *tmk_array_at(from, c, cell);
    if (volume == 1)
        return volume;
    profile p = {0};
    for (int c = 0; c < system->variables; c++)
        p.mean[c] = u[c];
    for (int d = 0; d < dim; d++)
        find_slopes(system, from, cell, d, &p);
    if (is_admissible_throughout(system, &p, dim))
        evaluate(&p, system->variables, offset, u);
    return volume;
}

/* Running means keep a uniform state exactly. */
void tmk_resample(const tmk_system *system, const tmk_grid *from_grid, const tmk_array *from,
                  const tmk_grid *to_grid, const tmk_array *to, tmk_box part) {
    TMK_EACH_CELL (cell, part) {
        span spans[3];
        const tmk_box cells = overlapped(from_grid, to_grid, tmk_box_of_cell(cell), spans);
        const double share = share_covered(from_grid, spans);
        double mean[TMK_MAX_COMPONENTS] = {0}, total = 0;
        TMK_EACH_CELL (old, cells) {
            double u[TMK_MAX_COMPONENTS] = {0};
            const double volume = mean_of_part(system, from, from_grid->dim, old, spans, u);
            total += volume;
            for (int c = 0; c < system->variables; c++)
                mean[c] += volume / total * (u[c] - mean[c]);
        }
        for (int c = 0; c < system->variables && share > 0; c++) {
            double *q = tmk_array_at(to, c, cell);
            *q = share == 1 ? mean[c] : *q + share * (mean[c] - *q);
        }
    }
}
