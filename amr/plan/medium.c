#include "amr/plan/medium.h"

#include <math.h>

typedef struct {
    const tmk_setup *setup;
    const tmk_system *system;
    int worker, level, parts; /* of a cell, in each direction */
    double time, dx[3];
    bool mapped;
} sampler;

static int parts_of_cell(const tmk_setup *setup, int level) {
    static const int most[] = {4096, 64, 16};
    const tmk_gridding *g = &setup->gridding;
    const int64_t parts =
        (int64_t)setup->medium_samples * (g->domain[g->max_level].n[0] / g->domain[level].n[0]);
    return (int)TMK_MIN(parts, TMK_MAX(most[setup->dim - 1], setup->medium_samples));
}

/* At a place within a cell, measured in its parts. */
static void evaluate(const sampler *s, tmk_formula formula, const int cell[3],
                     const double place[3], double *values) {
    tmk_point point = {.t = s->time, .level = s->level};
    for (int d = 0; d < 3; d++)
        point.x[d] =
            d < s->setup->dim ? s->setup->lo[d] + (cell[d] + place[d] / s->parts) * s->dx[d] : 0;
    tmk_evaluate(s->setup, s->worker, formula, &point, values);
}

/* Half the cross product of a part's diagonals, over its area on the computational grid. */
static double relative_area(const sampler *s, const int cell[3], const int part[3]) {
    double corner[4][2];
    for (int c = 0; c < 4; c++)
        evaluate(s, TMK_FORMULA_MAPPING, cell, (double[3]){part[0] + (c & 1), part[1] + (c >> 1)},
                 corner[c]);
    const double cross = (corner[3][0] - corner[0][0]) * (corner[2][1] - corner[1][1]) -
                         (corner[3][1] - corner[0][1]) * (corner[2][0] - corner[1][0]);
    return 0.5 * cross * s->parts * s->parts / (s->dx[0] * s->dx[1]);
}

static void find_weights(const sampler *s, const int cell[3], double *weights, ptrdiff_t stride) {
    const bool uniform = !s->mapped && s->setup->formulas.uniform[TMK_FORMULA_CAPACITIES];
    const tmk_box parts =
        tmk_box_refine((tmk_box){.hi = {1, 1, 1}}, s->setup->dim, uniform ? 1 : s->parts);
    double sums[TMK_MAX_COMPONENTS] = {0}, values[TMK_MAX_COMPONENTS];
    TMK_EACH_CELL (part, parts) {
        const double area = s->mapped ? relative_area(s, cell, part) : 1;
        evaluate(s, TMK_FORMULA_CAPACITIES, cell,
                 (double[3]){part[0] + 0.5, part[1] + 0.5, part[2] + 0.5}, values);
        /* A part that is not positive spoils the whole cell, which the caller then reports. */
        for (int w = 0; w < s->system->capacity_count; w++)
            sums[w] += area > 0 && values[w] > 0
                           ? area * (s->system->capacities[w].inverse ? 1 / values[w] : values[w])
                           : NAN;
    }
    for (int w = 0; w < s->system->capacity_count; w++)
        weights[w * stride] = sums[w] / (double)tmk_box_cells(parts);
}

/* In 2D: a formula's rise from one node of a cell's low face to another, for each unit of length.
 * It runs up a face normal to x, and leftward along one normal to y. */
static void find_rise(const sampler *s, tmk_formula formula, const int cell[3], int dir, int from,
                      int to, double rise[2]) {
    double ends[2][2] = {0};
    for (int e = 0; e < 2; e++)
        evaluate(s, formula, cell,
                 dir ? (double[3]){e ? from : to, 0} : (double[3]){0, e ? to : from}, ends[e]);
    for (int v = 0; v < 2; v++)
        rise[v] = (ends[1][v] - ends[0][v]) * s->parts / ((to - from) * s->dx[1 - dir]);
}

static void find_normal(const sampler *s, const int cell[3], int dir, int from, int to,
                        double normal[2]) {
    double rise[2];
    find_rise(s, TMK_FORMULA_MAPPING, cell, dir, from, to, rise);
    normal[0] = rise[1];
    normal[1] = -rise[0];
}

static double find_flow(const sampler *s, const int cell[3], int dir) {
    double values[3] = {0}, sum = 0;
    if (s->setup->formulas.given[TMK_FORMULA_STREAM]) {
        find_rise(s, TMK_FORMULA_STREAM, cell, dir, 0, s->parts, values);
        return values[0];
    }
    const bool uniform = !s->mapped && s->setup->formulas.uniform[TMK_FORMULA_FLOW];
    tmk_box parts =
        tmk_box_refine((tmk_box){.hi = {1, 1, 1}}, s->setup->dim, uniform ? 1 : s->parts);
    parts.hi[dir] = 1;
    TMK_EACH_CELL (part, parts) {
        double place[3] = {part[0] + 0.5, part[1] + 0.5, part[2] + 0.5}, normal[2];
        place[dir] = 0;
        evaluate(s, TMK_FORMULA_FLOW, cell, place, values);
        if (s->mapped)
            find_normal(s, cell, dir, part[!dir], part[!dir] + 1, normal);
        sum += s->mapped ? values[0] * normal[0] + values[1] * normal[1] : values[dir];
    }
    return sum / (double)tmk_box_cells(parts);
}

static double *cell_in(tmk_view view, const int lo[3], const int cell[3]) {
    return view.at + (cell[0] - lo[0]) + (cell[1] - lo[1]) * view.row +
           (cell[2] - lo[2]) * view.plane;
}

/* Each face is found once, for the cells on both its sides. */
static void find_faces(const sampler *s, tmk_box box, int dir, const int lo[3], tmk_view to) {
    const tmk_system *system = s->system;
    tmk_box faces = box;
    faces.hi[dir]++;
    TMK_EACH_CELL (face, faces) {
        double values[2] = {0};
        if (system->face_values == TMK_FLOW)
            values[0] = find_flow(s, face, dir);
        else
            find_normal(s, face, dir, 0, s->parts, values);
        for (int side = 0; side < 2; side++) {
            int cell[3] = {face[0], face[1], face[2]};
            cell[dir] -= side;
            if (cell[dir] < box.lo[dir] || cell[dir] >= box.hi[dir])
                continue;
            const int first = tmk_face_component(system, dir, side) - system->variables;
            for (int v = 0; v < 2 && v < system->face_values; v++)
                cell_in(to, lo, cell)[(first + v) * to.component] = values[v];
        }
    }
}

void tmk_medium_evaluate(const tmk_setup *setup, int worker, int level, tmk_box box, double time,
                         tmk_view to) {
    const tmk_system *system = setup->scheme->system;
    const tmk_domain *domain = &setup->gridding.domain[level];
    sampler s = {setup,
                 system,
                 worker,
                 level,
                 parts_of_cell(setup, level),
                 time,
                 .mapped = setup->formulas.given[TMK_FORMULA_MAPPING]};
    for (int d = 0; d < 3; d++)
        s.dx[d] = tmk_spacing(setup, level, d);
    const tmk_box copies = tmk_domain_periods(domain, box);
    TMK_EACH_CELL (copy, copies) {
        int shift[3];
        const tmk_box image = tmk_domain_image(domain, box, copy, shift),
                      whole = tmk_box_shift(box, shift, -1);
        TMK_EACH_CELL (cell, image) {
            double *at = cell_in(to, whole.lo, cell);
            find_weights(&s, cell, at, to.component);
            if (system->face_values > 0)
                at[(system->components - system->variables - 1) * to.component] = 0; /* not solid */
        }
        for (int dir = 0; dir < 3 && dir < setup->dim && system->face_values > 0; dir++)
            find_faces(&s, image, dir, whole.lo, to);
    }
}
