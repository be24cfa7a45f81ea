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
        if (!wall && f->unbounded[a])
            continue;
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

static void reverse(const tmk_side *f, int first, int count, int except, double *ghost) {
    for (int c = first; c < first + count; c++)
        ghost[c * f->cells] *= c - first == except ? 1 : -1;
}

/* A wall's mirror image, but with the field as it is inside, and with psi reversed to match. A
 * line-tied side also holds the gas along it. */
static void thread_field(const tmk_side *f, bool tied, double *ghost) {
    const tmk_system *system = f->b->system;
    reverse(f, system->field + f->dir, 1, -1, ghost);
    reverse(f, system->energy + 1, 1, -1, ghost);
    if (tied)
        reverse(f, TMK_MOMENTUM, 3, f->dir, ghost);
}

/* The cell of the domain that touches the side, or that a ghost cell mirrors. */
static void find_inside(const tmk_side *f, const int cell[3], int distance, int inside[3]) {
    for (int d = 0; d < 3; d++)
        inside[d] = cell[d] + (d != f->dir ? 0 : f->side ? -distance : distance);
}

/* Walls are mirrors for the methods. But interpolation would take a mirrored atmosphere for flat.
 */
static void fill_closed(tmk_side *f, tmk_boundary kind, const int cell[3], int depth,
                        double *ghost) {
    extend(f, TMK_WALL, depth, ghost, 1);
    if ((kind == TMK_NO_SLIP || kind == TMK_LINE_TIED) && f->b->no_slip.first < f->padded->count)
        ghost[f->b->no_slip.first * f->cells] = 1;
    if (kind == TMK_NO_SLIP)
        tmk_side_impose(f, kind, cell, ghost);
    else if (kind != TMK_WALL && f->b->system->field)
        thread_field(f, kind == TMK_LINE_TIED, ghost);
    if (!f->b->problem->gravity || f->context->purpose != TMK_FOR_PROLONGATION)
        return;
    int from[3];
    find_inside(f, cell, 2 * depth + 1, from);
    tmk_side_flush(f);
    tmk_side_stratify(f, cell, from, true, ghost);
}

/* A diode is a wall while the gas at it moves inward. Otherwise it is open, and holds up no gas. */
static void fill_cell(tmk_side *f, tmk_boundary kind, const int cell[3], int depth) {
    const bool gravity = f->b->problem->gravity != NULL;
    double *ghost = f->padded->at + tmk_box_index(f->padded->box, cell);
    int last[3];
    find_inside(f, cell, depth + 1, last);
    if (tmk_is_closed(kind) ||
        (kind == TMK_DIODE && tmk_side_outflow(f, tmk_array_at(f->padded, 0, last)) < 0)) {
        fill_closed(f, kind, cell, depth, ghost);
    } else if (f->only_walls) {
        return;
    } else if (kind == TMK_DIODE || kind == TMK_HYDROSTATIC) {
        extend(f, TMK_OUTFLOW, depth, ghost, 1);
        if (gravity && (kind == TMK_HYDROSTATIC || tmk_side_rise(f, cell, last) > 0))
            tmk_side_stratify(f, cell, last, false, ghost);
    } else {
        extend(f, kind, depth, ghost, 1);
        if (kind != TMK_OUTFLOW)
            tmk_side_impose(f, kind, cell, ghost);
    }
}

static void fill_layer(tmk_side *f, tmk_box layer, int depth) {
    const tmk_boundary kind = f->b->sides[f->dir][f->side];
    const bool stratified = f->b->problem->gravity && f->context->purpose == TMK_FOR_PROLONGATION;
    if ((kind == TMK_WALL && !stratified) || (kind == TMK_OUTFLOW && !f->only_walls)) {
        TMK_EACH_ROW (cell, layer)
            extend(f, kind, depth, f->padded->at + tmk_box_index(f->padded->box, cell),
                   tmk_box_length(layer, 0));
        return;
    }
    TMK_EACH_CELL (cell, layer)
        fill_cell(f, tmk_side_kind(f, f->dir, f->side, cell), cell, depth);
    tmk_side_flush(f);
}

static void find_parities(tmk_side *f) {
    TMK_EACH_FIELD (field, f->context->setup) {
        for (int a = 0; a < field->arrays; a++) {
            f->sign[field->first + a] = field->odd[a % field->components] >> f->dir & 1 ? -1 : 1;
            f->mirror[field->first + a] = (tmk_field_mirror(field, a, f->dir) - a) * f->cells;
            f->unbounded[field->first + a] = field->unbounded;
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
    if (kind == TMK_PERIODIC || tmk_is_closed(kind) ||
        (kind == TMK_OUTFLOW && !f->b->problem->gravity))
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
