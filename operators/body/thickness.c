#include "operators/body/thickness.h"

#include <math.h>

enum { BISECTIONS = 30, SEARCHES = 40 };

/* Faces that meet at a wider angle than this, about 11 degrees, are those of an edge or a tip. */
static const double least_opposition = 0.98;

typedef struct {
    const tmk_patch_context *context;
    const tmk_formula *level_set;
    double cell; /* the longest side */
} probe;

static tmk_point moved(tmk_point from, const double way[3], double distance) {
    for (int d = 0; d < 3; d++)
        from.x[d] += distance * way[d];
    return from;
}

static double level_set(const probe *p, tmk_point point) {
    double value = 0;
    tmk_formula_evaluate(p->level_set, p->context->worker->index, &point, &value);
    return value;
}

/* The lowest point within `reach` of another along a line, by golden sections. */
static tmk_point find_lowest(const probe *p, tmk_point centre, const double way[3], double reach) {
    double low = -reach, high = reach;
    for (int i = 0; i < SEARCHES; i++) {
        const double cut = 0.382 * (high - low);
        if (level_set(p, moved(centre, way, low + cut)) <
            level_set(p, moved(centre, way, high - cut)))
            high -= cut;
        else
            low += cut;
    }
    return moved(centre, way, 0.5 * (low + high));
}

/* From a solid point to the surface, or infinity if that is beyond `most`. */
static double distance_out(const probe *p, tmk_point from, const double way[3], double most) {
    double inside = 0, outside = 1e-6 * p->cell;
    while (level_set(p, moved(from, way, outside)) < 0) {
        if (outside > most)
            return INFINITY;
        inside = outside;
        outside += fmin(outside, 0.25 * p->cell);
    }
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = 0.5 * (inside + outside);
        *(level_set(p, moved(from, way, middle)) < 0 ? &inside : &outside) = middle;
    }
    return inside;
}

/* Into the body. */
static void find_normal(const probe *p, tmk_point point, double step, double normal[3]) {
    double length = 0;
    for (int d = 0; d < 3; d++) {
        const double way[3] = {d == 0, d == 1, d == 2};
        normal[d] = d < p->context->geometry->dim ? level_set(p, moved(point, way, -step)) -
                                                        level_set(p, moved(point, way, step))
                                                  : 0;
        length = hypot(length, normal[d]);
    }
    for (int d = 0; d < 3; d++)
        normal[d] /= length;
}

/* Goes from a solid point to the surface along `way`, and then through the body along the normal
 * there. Returns the length of that path, if it ends at a face that looks the other way. */
static double thickness_near(const probe *p, tmk_point solid, const double way[3]) {
    const double most = TMK_LEAST_THICKNESS * p->cell, out = distance_out(p, solid, way, 2 * most);
    if (isinf(out))
        return INFINITY;
    const tmk_point surface = moved(solid, way, out);
    const double step = 1e-3 * fmin(out, p->cell);
    double normal[3], opposite[3];
    find_normal(p, surface, step, normal);
    const double thickness = distance_out(p, surface, normal, most);
    if (!(thickness < most))
        return INFINITY;
    find_normal(p, moved(surface, normal, thickness), step, opposite);
    return -(normal[0] * opposite[0] + normal[1] * opposite[1] + normal[2] * opposite[2]) >
                   least_opposition
               ? thickness
               : INFINITY;
}

/* A thin body is a valley of the level set. Its floor may lie between the cells' centres, and along
 * any direction, if the body is a wire or a grain. */
static void examine(const probe *p, const tmk_array *samples, const int cell[3], int warning) {
    const tmk_geometry *g = p->context->geometry;
    const tmk_view at = tmk_array_view(samples, tmk_box_of_cell(cell), 0);
    const ptrdiff_t step[3] = {1, at.row, at.plane};
    tmk_point point = tmk_cell_centre(g, p->context->level, cell, 0);
    double across[3] = {0}, steepest = 0;
    for (int d = 0; d < g->dim && d < 3; d++) {
        const double low = at.at[-step[d]] - *at.at, high = at.at[step[d]] - *at.at,
                     way[3] = {d == 0, d == 1, d == 2};
        if (!(low >= 0 && high > 0 && fabs(*at.at) < 4 * TMK_LEAST_THICKNESS * fmax(low, high)))
            continue;
        point = find_lowest(p, point, way, g->dx[p->context->level][d]);
        for (int e = 0; e < 3 && low + high > steepest; e++)
            across[e] = way[e];
        steepest = fmax(steepest, low + high);
    }
    const double thickness =
        steepest > 0 && level_set(p, point) < 0 ? thickness_near(p, point, across) : INFINITY;
    if (thickness < TMK_LEAST_THICKNESS * p->cell)
        tmk_report_finding(p->context->report, warning,
                           TMK_LEAST_THICKNESS * p->cell / thickness * g->dx[0][0] /
                               g->dx[p->context->level][0],
                           &point);
}

void tmk_find_thin_places(const tmk_patch_context *context, const tmk_formula *formula,
                          int warning) {
    const tmk_geometry *g = context->geometry;
    probe p = {context, formula};
    for (int d = 0; d < g->dim; d++)
        p.cell = fmax(p.cell, g->dx[context->level][d]);
    tmk_array samples = {.box = tmk_box_grow(context->valid, g->dim, 1)};
    samples.at = TMK_NEW(double, tmk_box_cells(samples.box));
    TMK_EACH_CELL (cell, samples.box)
        *tmk_array_at(&samples, 0, cell) =
            level_set(&p, tmk_cell_centre(g, context->level, cell, 0));
    bool *covered = tmk_inactive_cells(context->valid, context->covered, NULL);
    TMK_EACH_CELL (cell, context->valid)
        if (!covered[tmk_box_index(context->valid, cell)])
            examine(&p, &samples, cell, warning);
    free(covered);
    free(samples.at);
}
