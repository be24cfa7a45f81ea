#include "amr/plan/coupling.h"

typedef struct {
    const tmk_layout *coarse, *fine;
    int dim, ratio, components, variables, patch;
    int first_covered; /* of this patch */
    tmk_coupling *coupling;
    tmk_overlaps overlaps;
    tmk_boxes parts;
} planner;

static void plan_average(planner *p, const tmk_overlap *o) {
    const tmk_box valid = p->coarse->boxes[p->patch];
    const tmk_box part = tmk_box_meet(tmk_box_coarsen(o->part, p->dim, p->ratio), valid);
    if (tmk_box_empty(part))
        return;
    tmk_piece *piece =
        tmk_gather_add(&p->coupling->average, p->fine->bundle_of[o->patch], p->patch, part,
                       tmk_window_on_state(p->fine, o->patch,
                                           tmk_box_refine(part, p->dim, p->ratio), p->components),
                       tmk_window_on_state(p->coarse, p->patch, part, p->components));
    for (int d = 0; d < p->dim; d++)
        piece->ratio[d] = p->ratio;
    TMK_PUSH(p->coupling->covered, part);
}

/* The uncovered cells of the coarse patch that lie against one side of a fine patch. */
static void plan_seams(planner *p, const tmk_overlap *o, int dir, int side) {
    tmk_coupling *c = p->coupling;
    int shift[3];
    for (int d = 0; d < 3; d++)
        shift[d] = o->part.lo[d] - o->image.lo[d];
    const tmk_box fine = tmk_box_shift(p->fine->boxes[o->patch], shift, 1),
                  skin = tmk_box_beside(fine, dir, side);
    const tmk_box beside =
        tmk_box_meet(tmk_box_coarsen(skin, p->dim, p->ratio), p->coarse->boxes[p->patch]);
    if (tmk_box_empty(beside))
        return;
    p->parts.count = 0;
    TMK_PUSH(p->parts, beside);
    for (int i = p->first_covered; i < c->covered.count && p->parts.count > 0; i++)
        tmk_boxes_subtract(&p->parts, c->covered.at[i]);

    for (int i = 0; i < p->parts.count; i++) {
        const tmk_box cells = p->parts.at[i],
                      faces = tmk_box_meet(tmk_box_refine(cells, p->dim, p->ratio), skin);
        const int64_t skin_offset =
            tmk_side_offset(p->fine, o->patch, 2 * dir + side) * p->variables;
        tmk_piece *piece = tmk_gather_add(&c->fluxes, p->fine->bundle_of[o->patch], p->patch, cells,
                                          tmk_window_on(skin, faces, skin_offset),
                                          tmk_window_on(cells, cells, c->doubles));
        for (int d = 0; d < p->dim; d++)
            piece->ratio[d] = d == dir ? 1 : p->ratio;
        TMK_PUSH(c->seams, (tmk_seam){p->patch, dir, 1 - side, cells, c->doubles});
        c->doubles += tmk_box_cells(cells) * p->variables;
    }
}

static tmk_box reach(const planner *p, tmk_box coarse) {
    return tmk_box_refine(tmk_box_grow(coarse, p->dim, 1), p->dim, p->ratio);
}

void tmk_coupling_plan(const tmk_layout *coarse, int bundle, const tmk_layout *fine, int ratio,
                       int components, int variables, tmk_coupling *coupling) {
    const tmk_bundle *b = &coarse->bundles[bundle];
    planner p = {.coarse = coarse,
                 .fine = fine,
                 .dim = coarse->space.dim,
                 .ratio = ratio,
                 .components = components,
                 .variables = variables,
                 .coupling = coupling};
    if (b->rank != coarse->rank && !tmk_layout_owns_any(fine, reach(&p, b->bounds)))
        return;
    for (p.patch = b->first; p.patch < b->end; p.patch++) {
        tmk_layout_overlaps(fine, reach(&p, coarse->boxes[p.patch]), &p.overlaps);
        p.first_covered = coupling->covered.count;
        for (int i = 0; i < p.overlaps.count; i++)
            plan_average(&p, &p.overlaps.at[i]);
        for (int i = 0; i < p.overlaps.count; i++)
            for (int side = 0; side < 2 * p.dim; side++)
                plan_seams(&p, &p.overlaps.at[i], side / 2, side % 2);
    }
    tmk_gather_resolve(&coupling->average, fine, b->rank, variables);
    tmk_gather_resolve(&coupling->fluxes, fine, b->rank, variables);
    free(p.overlaps.at);
    free(p.parts.at);
}

void tmk_coupling_destroy(tmk_coupling *coupling) {
    tmk_gather_destroy(&coupling->average);
    tmk_gather_destroy(&coupling->fluxes);
    free(coupling->covered.at);
    free(coupling->seams.at);
}
