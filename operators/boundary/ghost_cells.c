/* Physical boundaries as ghost cells: a wall mirrors the interior, outflow repeats the last cell,
 * and inflow takes the case's state at the ghost cell's centre. The other kinds start as a wall or
 * as outflow, and then the system or the program changes their primitive variables. */
#include "operators/boundary/side.h"

/* `count` consecutive ghost cells, `depth` cells beyond the first layer. */
static void extend(const tmk_side *f, tmk_boundary kind, int depth, double *ghost, int count) {
    const bool wall = kind == TMK_WALL;
    const tmk_ghost_cell cell = {f->dir, f->side,  depth,
                                 wall,   f->cells, f->side ? -f->stride : f->stride};
    for (int a = 0; a < f->padded->count; a++) {
        const double sign = wall ? f->sign[a] : 1;
        const ptrdiff_t from =
            wall ? cell.inward * (2 * depth + 1) + f->mirror[a] : cell.inward * (depth + 1);
        double *q = ghost + a * f->cells;
        for (int i = 0; i < count; i++)
            q[i] = sign * q[i + from];
    }
    if (f->amended)
        TMK_EACH_FIELD (field, f->context->setup)
            for (int i = 0; field->extend && field->first < f->padded->count && i < count; i++)
                field->extend(field, &cell, ghost + i);
    const tmk_system *system = f->b->system;
    for (int i = 0; i < count && kind == TMK_OUTFLOW && system->outflow; i++)
        system->outflow(system, f->dir, f->side, ghost + i, f->cells);
}

static void fill_layer(tmk_side *f, tmk_box layer, int depth) {
    const tmk_boundary side_kind = f->b->sides[f->dir][f->side];
    if (side_kind == TMK_WALL || (side_kind == TMK_OUTFLOW && !f->only_walls)) {
        TMK_EACH_ROW (cell, layer)
            extend(f, side_kind, depth, f->padded->at + tmk_box_index(f->padded->box, cell),
                   tmk_box_length(layer, 0));
        return;
    }
    TMK_EACH_CELL (cell, layer) {
        const tmk_boundary kind = tmk_side_kind(f, f->dir, f->side, cell);
        if (f->only_walls && kind != TMK_WALL && kind != TMK_NO_SLIP)
            continue;
        double *ghost = f->padded->at + tmk_box_index(f->padded->box, cell);
        extend(f, kind == TMK_NO_SLIP ? TMK_WALL : kind, depth, ghost, 1);
        if (kind >= TMK_INFLOW)
            tmk_side_impose(f, kind, cell, ghost);
    }
    tmk_side_flush(f);
}

static void find_parities(tmk_side *f) {
    TMK_EACH_FIELD (field, f->context->setup) {
        for (int a = 0; a < field->arrays; a++) {
            f->sign[field->first + a] = field->odd[a % field->components] >> f->dir & 1 ? -1 : 1;
            f->mirror[field->first + a] = (tmk_field_mirror(field, a, f->dir) - a) * f->cells;
        }
        f->amended = f->amended || field->extend;
    }
}

/* Extends `filled` to the array's ends along `dir`. Layers go outward on both sides together, as in
 * a thin domain one side mirrors the other's ghosts. */
static void fill_direction(tmk_side *f, int dir, tmk_box filled) {
    const tmk_box box = f->padded->box;
    const int layers[2] = {filled.lo[dir] - box.lo[dir], box.hi[dir] - filled.hi[dir]};
    if (layers[0] + layers[1] == 0 || tmk_box_empty(filled))
        return;
    f->dir = dir;
    f->stride = 1;
    for (int d = 0; d < dir; d++)
        f->stride *= tmk_box_length(box, d);
    find_parities(f);
    for (int depth = 0; depth < TMK_MAX(layers[0], layers[1]); depth++)
        for (f->side = 0; f->side < 2; f->side++) {
            if (depth >= layers[f->side])
                continue;
            const tmk_box layer = tmk_box_beside(filled, dir, f->side);
            fill_layer(f, layer, depth);
            filled = tmk_box_enclosing(filled, layer);
        }
}

/* A wall holds only if the corner behind it is a mirror image too. So once an open side has set the
 * cells beyond it, the walls of earlier directions mirror those. */
static void mirror_corners(tmk_side *f, int dir, int side, tmk_box inside, tmk_box filled) {
    const tmk_boundary kind = f->b->sides[dir][side];
    if (kind < TMK_INFLOW || kind == TMK_NO_SLIP)
        return;
    if (side)
        filled.lo[dir] = inside.hi[dir];
    else
        filled.hi[dir] = inside.lo[dir];
    f->only_walls = true;
    for (int d = 0; d < dir; d++) {
        tmk_box part = filled;
        part.lo[d] = inside.lo[d];
        part.hi[d] = inside.hi[d];
        fill_direction(f, d, part);
    }
    f->only_walls = false;
}

/* Each direction extends what the ones before it have filled, which covers the corners. */
void tmk_boundary_fill(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_array *padded = &context->padded;
    const tmk_domain *domain = &context->geometry->domain[context->level];
    const tmk_box inside = tmk_domain_clip(domain, padded->box);
    if (tmk_box_cells(inside) == tmk_box_cells(padded->box))
        return;
    tmk_side f = {
        .b = op->owner, .context = context, .padded = padded, .cells = tmk_box_cells(padded->box)};
    tmk_box filled = inside;
    for (int dir = 0; dir < domain->dim; dir++) {
        fill_direction(&f, dir, filled);
        filled.lo[dir] = padded->box.lo[dir];
        filled.hi[dir] = padded->box.hi[dir];
        for (int side = 0; side < 2; side++)
            mirror_corners(&f, dir, side, inside, filled);
    }
}
