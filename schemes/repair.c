#include "schemes/repair.h"

#include "base/memory.h"

#include <math.h>

enum { DOUBLINGS = 20, PASSES = DOUBLINGS + 40 };

typedef struct {
    const tmk_system *system;

    const int *n;
    const bool *frozen;
    double *u, *change;
    ptrdiff_t cells;
    /* Passes that a cell has yet to mix. One more after it recovers takes it clear of the edge. */
    signed char *mixing;
    bool *listed;
    TMK_LIST(ptrdiff_t) touched;
} repair;

static void touch(repair *r, ptrdiff_t cell) {
    if (!r->listed[cell])
        TMK_PUSH(r->touched, cell);
    r->listed[cell] = true;
}

static void draw_from_neighbours(repair *r, ptrdiff_t cell, double fraction) {
    ptrdiff_t step = 1;
    for (int d = 0; d < r->system->dim; step *= r->n[d++]) {
        for (int side = -1; side <= 1; side += 2) {
            const ptrdiff_t place = cell / step % r->n[d] + side, other = cell + side * step;
            if (place < 0 || place >= r->n[d] || r->frozen[other])
                continue;
            if (r->mixing[other] && side < 0)
                continue; /* that cell handles the shared face */
            touch(r, other);
            for (ptrdiff_t c = 0; c < r->system->variables * r->cells; c += r->cells) {
                const double amount = fraction * (r->u[c + other] - r->u[c + cell]);
                r->change[c + cell] += amount;
                r->change[c + other] -= amount;
            }
        }
    }
}

/* Returns whether any cell wants another pass. */
static bool mix(repair *r, double fraction) {
    for (int i = 0, count = r->touched.count; i < count; i++)
        if (r->mixing[r->touched.at[i]])
            draw_from_neighbours(r, r->touched.at[i], fraction);
    bool again = false;
    for (int i = 0; i < r->touched.count; i++) {
        const ptrdiff_t cell = r->touched.at[i];
        for (ptrdiff_t c = cell; c < r->system->variables * r->cells; c += r->cells) {
            r->u[c] += r->change[c];
            r->change[c] = 0;
        }
        if (!r->system->admissible(r->system, r->u + cell, r->cells))
            r->mixing[cell] = 2;
        else if (r->mixing[cell])
            r->mixing[cell]--;
        again = again || r->mixing[cell];
    }
    return again;
}

static bool finite_cell(const repair *r, ptrdiff_t cell) {
    for (int c = 0; c < r->system->variables; c++)
        if (!isfinite(r->u[c * r->cells + cell]))
            return false;
    return true;
}

int64_t tmk_repair_patch(const tmk_system *system, const int n[3], const bool *frozen, double *u) {
    repair r = {.system = system, .n = n, .frozen = frozen, .cells = (ptrdiff_t)n[0] * n[1] * n[2]};
    r.u = u;
    r.change = TMK_NEW(double, r.cells * system->variables);
    r.mixing = TMK_NEW(signed char, r.cells);
    r.listed = TMK_NEW(bool, r.cells);
    bool finite = true;
    for (ptrdiff_t cell = 0; cell < r.cells; cell++) {
        if (frozen[cell] || system->admissible(system, u + cell, r.cells))
            continue;
        finite = finite && finite_cell(&r, cell);
        r.mixing[cell] = 2;
        touch(&r, cell);
    }
    const int64_t found = r.touched.count;

    /* At the largest fraction a cell keeps as much of itself as it takes from each neighbour. */
    const double largest = 1.0 / (2 * system->dim + 1);
    for (int pass = 0; pass < PASSES && finite; pass++)
        if (!mix(&r, ldexp(largest, TMK_MIN(pass - DOUBLINGS, 0))))
            break;

    free(r.change);
    free(r.mixing);
    free(r.listed);
    free(r.touched.at);
    return found;
}
