/* Physical boundaries as ghost cells: a wall mirrors the interior, outflow repeats the last cell,
 * and inflow takes the case's state at the ghost cell's centre. The other kinds start as a wall or
 * as outflow, and then the system or the program changes their primitive variables. */
#include "amr/tasks/boundary.h"

#include "amr/tasks/side.h"

/* Mirrors a ghost cell's vector in a wall whose normal is given. */
static void reflect(const tmk_side *f, const double *normal, double *ghost) {
    const tmk_system *system = f->step->setup->scheme->system;
    const double nx = normal[0], ny = normal[f->cells], length2 = nx * nx + ny * ny;
    for (int c = 0; c < system->variables && length2 > 0; c++) {
        if (system->conserved[c].kind != TMK_VECTOR_X)
            continue;
        double *x = ghost + c * f->cells, *y = x + f->cells;
        const double twice = 2 * (*x * nx + *y * ny) / length2;
        *x -= twice * nx;
        *y -= twice * ny;
    }
}

/* Both faces of a ghost cell, along the normal, take the values of the boundary's own face. But an
 * open side's first layer keeps the flow's divergence, which transverse corrections bring in. */
static void extend_faces(const tmk_side *f, tmk_boundary kind, int depth, double *ghost) {
    const tmk_system *system = f->step->setup->scheme->system;
    const double *boundary = ghost + (f->side ? -f->stride : f->stride) +
                             tmk_face_component(system, f->dir, f->side) * f->cells;
    for (int side = 0; side < 2; side++)
        for (int v = 0; v < system->face_values; v++)
            ghost[(tmk_face_component(system, f->dir, side) + v) * f->cells] =
                boundary[v * f->cells];
    if (system->face_values == TMK_FLOW && kind != TMK_WALL && depth == 0)
        ghost[tmk_face_component(system, f->dir, f->side) * f->cells] +=
            *boundary - boundary[f->side ? -f->cells : f->cells];
    if (kind != TMK_WALL)
        return;
    ghost[(system->components - 1) * f->cells] = 1;
    if (system->face_values == TMK_NORMALS)
        reflect(f, boundary, ghost);
}

/* `count` consecutive ghost cells, `depth` cells beyond the first layer. */
static void extend(const tmk_side *f, tmk_boundary kind, int depth, double *ghost, int count) {
    const ptrdiff_t inward =
        (f->side ? -f->stride : f->stride) * (kind == TMK_WALL ? 2 * depth + 1 : depth + 1);
    for (int c = 0; c < f->block->arrays; c++) {
        const double sign = kind == TMK_WALL ? f->sign[c] : 1;
        double *q = ghost + c * f->cells;
        for (int i = 0; i < count; i++)
            q[i] = sign * q[i + inward];
    }
    const tmk_system *system = f->step->setup->scheme->system;
    for (int i = 0; i < count && system->face_values > 0; i++)
        extend_faces(f, kind, depth, ghost + i);
    for (int i = 0; i < count && kind == TMK_OUTFLOW && system->outflow; i++)
        system->outflow(&f->step->setup->options.physics, f->dir, f->side, ghost + i, f->cells);
}

static void fill_layer(tmk_side *f, tmk_box layer, int depth) {
    const tmk_setup *setup = f->step->setup;
    const tmk_boundary side_kind = setup->boundary[f->dir][f->side];
    if (side_kind == TMK_WALL || (side_kind == TMK_OUTFLOW && !f->only_walls)) {
        TMK_EACH_ROW (cell, layer)
            extend(f, side_kind, depth, f->block->at + tmk_box_index(f->block->box, cell),
                   tmk_box_length(layer, 0));
        return;
    }
    TMK_EACH_CELL (cell, layer) {
        const tmk_boundary kind = tmk_side_kind(f, f->dir, f->side, cell);
        if (f->only_walls && kind != TMK_WALL && kind != TMK_NO_SLIP)
            continue;
        double *ghost = f->block->at + tmk_box_index(f->block->box, cell);
        extend(f, kind == TMK_NO_SLIP ? TMK_WALL : kind, depth, ghost, 1);
        if (kind >= TMK_INFLOW)
            tmk_side_impose(f, kind, cell, ghost);
    }
    tmk_side_flush(f);
}

static void choose_signs(tmk_side *f) {
    const tmk_setup *setup = f->step->setup;
    const tmk_system *system = setup->scheme->system;
    const tmk_coefficients coefficients = tmk_coefficients_of(setup);
    for (int c = 0; c < f->block->arrays; c++) {
        const tmk_variable_kind kind = c < system->variables ? system->conserved[c].kind
                                       : c < system->components
                                           ? TMK_SCALAR
                                           : coefficients.kind[c - system->components];
        const bool odd = c < system->variables && system->conserved[c].odd >> f->dir & 1;
        f->sign[c] =
            odd || ((int)kind == TMK_VECTOR_X + f->dir && system->face_values != TMK_NORMALS) ? -1
                                                                                              : 1;
    }
}

/* Extends `filled` to the block's ends along `dir`. Layers go outward on both sides together, as in
 * a thin domain one side mirrors the other's ghosts. */
static void fill_direction(tmk_side *f, int dir, tmk_box filled) {
    const tmk_box box = f->block->box;
    const int layers[2] = {filled.lo[dir] - box.lo[dir], box.hi[dir] - filled.hi[dir]};
    if (layers[0] + layers[1] == 0 || tmk_box_empty(filled))
        return;
    f->dir = dir;
    f->stride = 1;
    for (int d = 0; d < dir; d++)
        f->stride *= tmk_box_length(box, d);
    choose_signs(f);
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
    const tmk_boundary kind = f->step->setup->boundary[dir][side];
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
void tmk_boundary_fill(tmk_coarse_step *step, int worker, const tmk_array *block) {
    const tmk_domain *domain = &step->setup->gridding.domain[block->level];
    const tmk_box inside = tmk_domain_clip(domain, block->box);
    if (tmk_box_cells(inside) == tmk_box_cells(block->box))
        return;
    tmk_side f = {
        .step = step, .block = block, .worker = worker, .cells = tmk_box_cells(block->box)};
    for (int d = 0; d < 3; d++)
        f.dx[d] = tmk_spacing(step->setup, block->level, d);
    tmk_box filled = inside;
    for (int dir = 0; dir < domain->dim; dir++) {
        fill_direction(&f, dir, filled);
        filled.lo[dir] = block->box.lo[dir];
        filled.hi[dir] = block->box.hi[dir];
        for (int side = 0; side < 2; side++)
            mirror_corners(&f, dir, side, inside, filled);
    }
}
