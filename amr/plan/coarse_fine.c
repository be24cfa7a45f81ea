#include "amr/plan/coarse_fine.h"

typedef struct {
    const tmk_layout *coarse, *fine;
    int dim, ratio, saved, conserved, patch;
    int first_covered; /* of this patch */
    tmk_box refined;   /* its box on the fine level */
    tmk_coarse_fine *plan;
    tmk_overlaps overlaps;
    tmk_boxes parts;
} planner;

static void plan_average(planner *p, const tmk_overlap *o) {
    const tmk_box valid = p->coarse->boxes[p->patch];
    const tmk_box part = tmk_box_intersection(tmk_box_coarsen(o->part, p->dim, p->ratio), valid);
    if (tmk_box_empty(part))
        return;
    tmk_copy *copy = tmk_copier_add(
        &p->plan->average, p->fine->bundle_of[o->patch], p->patch, part,
        tmk_window_on_state(p->fine, o->patch, tmk_box_refine(part, p->dim, p->ratio), p->saved),
        tmk_window_on_state(p->coarse, p->patch, part, p->saved));
    for (int d = 0; d < p->dim; d++)
        copy->ratio[d] = p->ratio;
    TMK_PUSH(p->plan->covered, part);
}

/* The uncovered cells of the coarse patch that lie against one side of a fine patch. */
static void plan_faces(planner *p, const tmk_overlap *o, int dir, int side) {
    tmk_coarse_fine *c = p->plan;
    int shift[3];
    for (int d = 0; d < 3; d++)
        shift[d] = o->part.lo[d] - o->image.lo[d];
    const tmk_box fine = tmk_box_shift(p->fine->boxes[o->patch], shift, 1),
                  layer = tmk_box_beside(fine, dir, side);
    if (!tmk_box_intersects(&layer, &p->refined))
        return;
    const tmk_box beside =
        tmk_box_intersection(tmk_box_coarsen(layer, p->dim, p->ratio), p->coarse->boxes[p->patch]);
    p->parts.count = 0;
    TMK_PUSH(p->parts, beside);
    for (int i = p->first_covered; i < c->covered.count && p->parts.count > 0; i++)
        if (tmk_box_intersects(&beside, &c->covered.at[i]))
            tmk_boxes_subtract(&p->parts, c->covered.at[i]);

    for (int i = 0; i < p->parts.count; i++) {
        const tmk_box cells = p->parts.at[i],
                      faces = tmk_box_intersection(tmk_box_refine(cells, p->dim, p->ratio), layer);
        const int64_t first_face =
            tmk_side_offset(p->fine, o->patch, 2 * dir + side) * p->conserved;
        tmk_copy *copy = tmk_copier_add(&c->fluxes, p->fine->bundle_of[o->patch], p->patch, cells,
                                        tmk_window_on(layer, faces, first_face),
                                        tmk_window_on(cells, cells, c->doubles));
        for (int d = 0; d < p->dim; d++)
            copy->ratio[d] = d == dir ? 1 : p->ratio;
        TMK_PUSH(c->boundaries, (tmk_boundary_faces){p->patch, dir, 1 - side, cells, c->doubles});
        c->doubles += tmk_box_cells(cells) * p->conserved;
    }
}

static tmk_box reach(const planner *p, tmk_box coarse) {
    return tmk_box_refine(tmk_box_grow(coarse, p->dim, 1), p->dim, p->ratio);
}

void tmk_coarse_fine_plan(const tmk_coarse_fine_request *r, int bundle, tmk_coarse_fine *plan) {
    const tmk_layout *coarse = r->coarse, *fine = r->fine;
    const tmk_bundle *b = &coarse->bundles[bundle];
    planner p = {.coarse = coarse,
                 .fine = fine,
                 .dim = coarse->domain.dim,
                 .ratio = r->ratio,
                 .saved = r->saved,
                 .conserved = r->conserved,
                 .plan = plan};
    if (b->rank != coarse->rank && !tmk_layout_owns_any(fine, reach(&p, b->bounds)))
        return;
    for (p.patch = b->first; p.patch < b->end; p.patch++) {
        tmk_layout_overlaps(fine, reach(&p, coarse->boxes[p.patch]), &p.overlaps);
        p.refined = tmk_box_refine(coarse->boxes[p.patch], p.dim, p.ratio);
        p.first_covered = plan->covered.count;
        for (int i = 0; i < p.overlaps.count; i++)
            plan_average(&p, &p.overlaps.at[i]);
        /* A cell's corrections are added side by side, however the fine patches are cut. */
        for (int side = 0; side < 2 * p.dim; side++)
            for (int i = 0; i < p.overlaps.count; i++)
                plan_faces(&p, &p.overlaps.at[i], side / 2, side % 2);
    }
    tmk_copier_resolve(&plan->average, fine, b->rank, r->averaged);
    tmk_copier_resolve(&plan->fluxes, fine, b->rank, r->conserved);
    free(p.overlaps.at);
    free(p.parts.at);
}

void tmk_coarse_fine_destroy(tmk_coarse_fine *plan) {
    tmk_copier_destroy(&plan->average);
    tmk_copier_destroy(&plan->fluxes);
    free(plan->covered.at);
    free(plan->boundaries.at);
}
