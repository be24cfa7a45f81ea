#include "operators/medium/sampling.h"

#include <math.h>

static tmk_subcells subcells_of(const tmk_medium_formulas *m, const tmk_patch_context *context,
                                double time) {
    static const int most[] = {4096, 64, 16};
    const tmk_geometry *g = context->geometry;
    const int finest = context->setup->gridding.max_level;
    const int64_t parts =
        (int64_t)m->samples * (g->domain[finest].n[0] / g->domain[context->level].n[0]);
    return (tmk_subcells){.geometry = g,
                          .worker = context->worker->index,
                          .level = context->level,
                          .parts = (int)TMK_MIN(parts, TMK_MAX(most[g->dim - 1], m->samples)),
                          .time = time};
}

/* One part serves where neither the formula nor the grid varies. */
static tmk_box parts_for(const tmk_subcells *s, const tmk_formula *formula) {
    const bool uniform = !s->geometry->mapping && formula->uniform;
    return tmk_box_refine((tmk_box){.hi = {1, 1, 1}}, s->geometry->dim, uniform ? 1 : s->parts);
}

static void evaluate(const tmk_subcells *s, const tmk_formula *formula, const double place[3],
                     double *values) {
    const tmk_point point = tmk_subcell_point(s, place);
    tmk_formula_evaluate(formula, s->worker, &point, values);
}

/* A part that is not positive makes the whole cell's capacity NaN. */
static void find_capacities(const tmk_medium_formulas *m, const tmk_subcells *s, double *kappa,
                            ptrdiff_t stride) {
    const tmk_box parts = parts_for(s, m->capacities);
    double sums[TMK_MAX_COMPONENTS] = {0}, values[TMK_MAX_COMPONENTS];
    TMK_EACH_CELL (part, parts) {
        const double volume = tmk_subcell_volume(s, part);
        evaluate(s, m->capacities, (double[3]){part[0] + 0.5, part[1] + 0.5, part[2] + 0.5},
                 values);
        for (int k = 0; k < m->system->capacity_count; k++)
            sums[k] += volume > 0 && values[k] > 0
                           ? volume * (m->system->capacities[k].inverse ? 1 / values[k] : values[k])
                           : NAN;
    }
    for (int k = 0; k < m->system->capacity_count; k++)
        kappa[k * stride] = sums[k] / (double)tmk_box_cells(parts);
}

/* Through the cell's low face. */
static double find_flow(const tmk_medium_formulas *m, const tmk_subcells *s, int dir) {
    double values[3] = {0}, sum = 0;
    if (m->stream_function) {
        tmk_subcell_rise(s, m->stream_function, dir, 0, s->parts, values);
        return values[0];
    }
    tmk_box parts = parts_for(s, m->velocity);
    parts.hi[dir] = 1;
    TMK_EACH_CELL (part, parts) {
        double place[3] = {part[0] + 0.5, part[1] + 0.5, part[2] + 0.5}, normal[2];
        place[dir] = 0;
        evaluate(s, m->velocity, place, values);
        if (s->geometry->mapping) {
            tmk_subcell_normal(s, dir, part[!dir], part[!dir] + 1, normal);
            sum += values[0] * normal[0] + values[1] * normal[1];
        } else {
            sum += values[dir];
        }
    }
    return sum / (double)tmk_box_cells(parts);
}

/* Both fill the cells of `image`, which lies in the domain, in a view on `whole`. */
typedef void sampler(const tmk_medium_formulas *m, tmk_subcells s, tmk_box image, tmk_box whole,
                     tmk_view to);

static void sample_capacities(const tmk_medium_formulas *m, tmk_subcells s, tmk_box image,
                              tmk_box whole, tmk_view to) {
    TMK_EACH_CELL (cell, image) {
        s.cell = cell;
        find_capacities(m, &s, tmk_view_at(to, whole, cell), to.component);
    }
}

/* Each face is found once, for the cells on both its sides. */
static void sample_faces(const tmk_medium_formulas *m, tmk_subcells s, tmk_box image, tmk_box whole,
                         tmk_view to) {
    const int count = m->system->face_values;
    for (int dir = 0; dir < 3 && dir < s.geometry->dim; dir++) {
        tmk_box faces = image;
        faces.hi[dir]++;
        TMK_EACH_CELL (face, faces) {
            double values[2] = {0};
            s.cell = face;
            if (count == TMK_FLOW)
                values[0] = find_flow(m, &s, dir);
            else
                tmk_subcell_normal(&s, dir, 0, s.parts, values);
            for (int side = 0; side < 2; side++) {
                int cell[3] = {face[0], face[1], face[2]};
                cell[dir] -= side;
                for (int v = 0;
                     v < 2 && v < count && cell[dir] >= image.lo[dir] && cell[dir] < image.hi[dir];
                     v++)
                    tmk_view_at(to, whole, cell)[((2 * dir + side) * count + v) * to.component] =
                        values[v];
            }
        }
    }
}

/* Returns the array of the first value that is not finite, and sets its place; or returns -1. */
static int sample(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                  tmk_view to, sampler *fill, tmk_point *where) {
    const tmk_domain *domain = &context->geometry->domain[context->level];
    const tmk_box periods = tmk_domain_periods(domain, part);
    TMK_EACH_CELL (period, periods) {
        int shift[3];
        const tmk_box image = tmk_domain_image(domain, part, period, shift);
        fill(field->owner, subcells_of(field->owner, context, where->t), image,
             tmk_box_shift(part, shift, -1), to);
    }
    TMK_EACH_CELL (cell, part)
        for (int a = 0; a < field->arrays; a++)
            if (!isfinite(tmk_view_at(to, part, cell)[a * to.component])) {
                *where = tmk_cell_centre(context->geometry, context->level, cell, where->t);
                return a;
            }
    return -1;
}

bool tmk_sample_capacities(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                           double time, tmk_view to) {
    const tmk_medium_formulas *m = field->owner;
    const tmk_formula *mapping = context->geometry->mapping;
    tmk_point where = {.t = time};
    const int bad = sample(field, context, part, to, sample_capacities, &where);
    if (bad < 0)
        return true;
    char *grid = tmk_formula_fault(mapping, -1, &where, NULL),
         *own = tmk_formula_fault(m->capacities, bad, &where, NULL);
    tmk_report_failure(
        context->report, context->geometry, TMK_BAD_FORMULA, &where, tmk_format("%s%s", grid, own),
        mapping ? "the mapping folds or mirrors the grid, or the medium is not positive,"
                : "the medium is not positive",
        NULL);
    free(grid);
    free(own);
    return false;
}

bool tmk_sample_faces(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                      double time, tmk_view to) {
    const tmk_medium_formulas *m = field->owner;
    tmk_point where = {.t = time};
    if (sample(field, context, part, to, sample_faces, &where) < 0)
        return true;
    tmk_report_failure(
        context->report, context->geometry, TMK_BAD_FORMULA, &where,
        tmk_formula_fault(m->velocity ? m->velocity : m->stream_function, -1, &where, NULL),
        "the flow is not finite", NULL);
    return false;
}
