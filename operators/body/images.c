#include "operators/body/images.h"

#include "amr/setup.h"

#include <math.h>

typedef struct {
    int dim;
    double dx[3], reach;
    tmk_box padded, inside,
        sampled; /* the second is within the domain; the third, one cell wider */
    double *level_set;
} planner;

static double level_set(const planner *p, const int cell[3]) {
    return p->level_set[tmk_box_index(p->sampled, cell)];
}

/* Returns whether any cell is solid. */
static bool sample(planner *p, const tmk_patch_context *context, const tmk_formula *formula,
                   tmk_body *body) {
    bool solid = false;
    TMK_EACH_CELL (cell, p->sampled) {
        const tmk_point point = tmk_periodic_centre(context->geometry, context->level, cell, 0);
        double *value = &p->level_set[tmk_box_index(p->sampled, cell)];
        tmk_formula_evaluate(formula, context->worker->index, &point, value);
        solid = solid || *value < 0;
        if (isnan(*value) && !body->failed) {
            body->failed = true;
            body->failure = point;
        }
    }
    return solid;
}

/* Sets the unit normal, and returns the length of the level set's gradient. */
static double find_normal(const planner *p, const int cell[3], double normal[3]) {
    double length = 0;
    for (int d = 0; d < 3 && d < p->dim; d++) {
        int low[3] = {cell[0], cell[1], cell[2]}, high[3] = {cell[0], cell[1], cell[2]};
        low[d]--;
        high[d]++;
        normal[d] = (level_set(p, high) - level_set(p, low)) / (2 * p->dx[d]);
        length = hypot(length, normal[d]);
    }
    for (int d = 0; d < 3; d++)
        normal[d] /= length;
    return length;
}

/* The multilinear weights of the gas around a point `distance` along the normal. Returns the mean
 * level set of those cells. They are listed away from the cell, so that a body's mirror image adds
 * them up in the same order. */
static double find_sources(const planner *p, const int cell[3], double distance, tmk_image *image) {
    tmk_box around = {.hi = {1, 1, 1}};
    double place[3] = {0}, total = 0, height = 0;
    for (int d = 0; d < 3 && d < p->dim; d++) {
        place[d] = fmin(fmax(distance * image->normal[d] / p->dx[d], p->inside.lo[d] - cell[d]),
                        p->inside.hi[d] - 1 - cell[d]);
        around.hi[d] = 1 + (floor(place[d]) != place[d]);
    }
    TMK_EACH_CELL (corner, around) {
        int source[3];
        double weight = 1;
        for (int d = 0; d < 3; d++) {
            const int away = (int)fabs(place[d]) + corner[d];
            source[d] = cell[d] + (place[d] < 0 ? -away : away);
            weight *= 1 - fabs(away - fabs(place[d]));
        }
        if (weight <= 0 || !(level_set(p, source) >= 0))
            continue;
        image->from[image->sources] = (int)tmk_box_index(p->padded, source);
        total += image->weight[image->sources++] = weight;
        height += weight * level_set(p, source);
    }
    for (int s = 0; s < image->sources; s++)
        image->weight[s] /= total;
    return image->sources > 0 ? height / total : 0;
}

/* In a hollow the mirror point may be solid too, and then the search goes on outward. */
static tmk_cell_type plan_cell(const planner *p, const int cell[3], tmk_body *body) {
    tmk_image image = {.cell = (int)tmk_box_index(p->padded, cell)};
    const double below = -level_set(p, cell), depth = below / find_normal(p, cell, image.normal);
    for (int further = 0; further < 4 && depth > 0 && depth < p->reach; further++) {
        const double above = find_sources(p, cell, 2 * depth + further * p->reach / 8, &image);
        if (image.sources == 0)
            continue;
        image.ratio = below < above ? below / above : 1;
        TMK_PUSH(body->images, image);
        return TMK_IMAGE;
    }
    return TMK_DEEP;
}

tmk_body *tmk_body_plan(const tmk_patch_context *context, const tmk_formula *formula, int ghost) {
    const tmk_geometry *g = context->geometry;
    const tmk_box valid = context->valid;
    tmk_body *body = TMK_NEW(tmk_body, 1);
    planner p = {.dim = g->dim, .padded = tmk_box_grow(valid, g->dim, context->setup->ghost)};
    p.inside = tmk_domain_clip(&g->domain[context->level], tmk_box_grow(valid, g->dim, ghost));
    p.sampled = tmk_box_grow(p.inside, p.dim, 1);
    p.level_set = TMK_NEW(double, tmk_box_cells(p.sampled));
    for (int d = 0; d < 3; d++) {
        p.dx[d] = g->dx[context->level][d];
        p.reach = fmax(p.reach, d < p.dim ? (ghost + 1) * p.dx[d] : 0);
    }
    if (sample(&p, context, formula, body))
        TMK_EACH_CELL (cell, p.inside) {
            const tmk_cell_type type =
                level_set(&p, cell) < 0 ? plan_cell(&p, cell, body) : TMK_FLUID;
            const tmk_box own = tmk_box_of_cell(cell);
            if (type == TMK_FLUID || !tmk_box_intersects(&own, &valid))
                continue;
            if (!body->types)
                body->types = TMK_NEW(uint8_t, tmk_box_cells(valid));
            body->types[tmk_box_index(valid, cell)] = (uint8_t)type;
        }
    free(p.level_set);
    return body;
}

void tmk_body_destroy(void *plan) {
    tmk_body *body = plan;
    free(body->images.at);
    free(body->types);
    free(body);
}

/* A sample is near the surface if it is smaller than its changes to the next ones. */
bool tmk_surface_is_near(const tmk_geometry *g, int level, tmk_box box, const tmk_formula *formula,
                         int thread) {
    enum { SPACING = 4 };
    box = tmk_domain_clip(&g->domain[level], box);
    tmk_box samples = {0};
    for (int d = 0; d < 3; d++)
        samples.hi[d] = (tmk_box_length(box, d) + SPACING - 2) / SPACING + 1;
    double *values = TMK_NEW(double, tmk_box_cells(samples));
    TMK_EACH_CELL (at, samples) {
        int cell[3];
        for (int d = 0; d < 3; d++)
            cell[d] = TMK_MIN(box.lo[d] + SPACING * at[d], box.hi[d] - 1);
        const tmk_point point = tmk_periodic_centre(g, level, cell, 0);
        tmk_formula_evaluate(formula, thread, &point, &values[tmk_box_index(samples, at)]);
    }
    bool near = false;
    TMK_EACH_CELL (at, samples) {
        const double *value = &values[tmk_box_index(samples, at)];
        double change = 0;
        for (ptrdiff_t d = 0, stride = 1; d < 3; stride *= samples.hi[d++])
            change += fmax(at[d] > 0 ? fabs(value[-stride] - *value) : 0,
                           at[d] + 1 < samples.hi[d] ? fabs(value[stride] - *value) : 0);
        near = near || !(fabs(*value) > change);
    }
    free(values);
    return near;
}
