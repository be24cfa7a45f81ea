/* The staggered grid of a tile, and its passage to and from the cells' states.
 *
 * Every array is one flat run over the tile and its ghost cells; node i is the low corner of cell
 * i. Each pass spoils a little more of the rim, and a whole step spoils just the ghost cells. So
 * patches find the nodes that they share from the same numbers, to the bit. In 1D a cell is its own
 * neighbour along y, which turns the 2D formulas into the 1D ones.
 *
 * Lengths are in cells, and masses and volumes in those of a fixed cell of unit density. */
#ifndef TMK_SCHEMES_REMAP_GRID_H
#define TMK_SCHEMES_REMAP_GRID_H

#include "physics/staggered/staggered.h"
#include "schemes/gravity.h"
#include "schemes/remap/options.h"

static const int remap_tile_size[3] = {TMK_DIM == 2 ? 128 : 1024, 48, 1};

enum {
    REMAP_GHOST = SYS_LAGRANGIAN ? 5 : 9,
    REMAP_STRIDE = TMK_DIM == 2 ? 9656 : 1064, /* an odd number of cache lines */
    REMAP_GUARD = 512                          /* for what passes read beyond their ends */
};

/* Arrays by direction have two places, even in 1D. */
enum {
    REMAP_MASS,
    REMAP_WIDTH,        /* at the start of the step */
    REMAP_START_ENERGY, /* the internal energy of a unit mass, at the start */
    REMAP_NODE_MASS,
    REMAP_START, /* the nodes' velocity, by direction */
    /* The Lagrange step's result. */
    REMAP_VELOCITY = REMAP_START + 2,
    REMAP_SHIFT = REMAP_VELOCITY + 2,
    REMAP_VOLUME = REMAP_SHIFT + 2,
    REMAP_ENERGY,
    REMAP_KINETIC,
    REMAP_HEADS,                     /* with gravity; by direction, low and high */
    REMAP_SCRATCH = REMAP_HEADS + 4, /* each part of the step names these for itself */
    REMAP_ARRAYS = REMAP_SCRATCH + 15
};

typedef struct {
    const tmk_remap_options *options;
    const tmk_patch *patch;
    sys_constants constants;
    tmk_tile tile;
    ptrdiff_t step[2];
    double *work;
} remap_job;

/* Vectors do not overlap here, so a pass may work in place. */
#define REMAP_EACH(i, job) for (ptrdiff_t i = 0; (i) < (job)->tile.cells; (i) += TMK_LANES)

TMK_INLINE tmk_vec remap_get(const remap_job *job, int array, ptrdiff_t i) {
    return v_load(job->work + (ptrdiff_t)array * REMAP_STRIDE + i);
}

TMK_INLINE void remap_put(const remap_job *job, int array, ptrdiff_t i, tmk_vec value) {
    v_store(job->work + (ptrdiff_t)array * REMAP_STRIDE + i, value);
}

/* From a cell to one of its corners. */
TMK_INLINE ptrdiff_t remap_corner(const remap_job *job, int corner) {
    return (corner & 1) + (corner >> 1) * job->step[1];
}

/* The mean over the corners of cell i. The cells around node i are those of i - remap_corner(3). */
TMK_INLINE tmk_vec remap_mean(const remap_job *job, int array, ptrdiff_t i) {
    return 0.25 * ((remap_get(job, array, i) + remap_get(job, array, i + 1)) +
                   (remap_get(job, array, i + job->step[1]) +
                    remap_get(job, array, i + job->step[1] + 1)));
}

enum { REMAP_CORNERS = REMAP_SCRATCH /* by direction and corner */ };

static void remap_load(const remap_job *given) {
    const remap_job job = *given;
    const tmk_tile *t = &job.tile;
    for (int y = t->lo[1] - t->ghost[1]; y < t->lo[1] + t->n[1] + t->ghost[1]; y++) {
        const double *from = job.patch->padded + tile_padded_index(t, t->lo[0] - REMAP_GHOST, y, 0);
        const ptrdiff_t start = tile_index(t, t->lo[0] - REMAP_GHOST, y, 0);
        TMK_EACH_VECTOR (x, 0, t->n[0] + 2 * REMAP_GHOST) {
            const tmk_state u = state_load(from + x, state_offsets(t->padded_cells));
            const tmk_vec per_mass = 1 / u.q[SYS_DENSITY];
            const tmk_state w = staggered_scale_modes(per_mass, u);
            remap_put(&job, REMAP_MASS, start + x, u.q[SYS_DENSITY]);
            remap_put(&job, REMAP_WIDTH, start + x,
                      SYS_LAGRANGIAN ? v_load(from + SYS_COMPONENTS * t->padded_cells + x)
                                     : v_set(1));
            remap_put(&job, REMAP_START_ENERGY, start + x,
                      u.q[SYS_ENERGY] * per_mass - staggered_kinetic(w));
            TMK_UNROLLED (d, TMK_DIM)
                TMK_UNROLLED (corner, STAGGERED_CORNERS) {
                    tmk_vec velocity = w.q[staggered_mode(d, 0)];
                    TMK_UNROLLED (mode, STAGGERED_CORNERS - 1)
                        velocity +=
                            staggered_sign(mode + 1, corner) * w.q[staggered_mode(d, mode + 1)];
                    remap_put(&job, REMAP_CORNERS + d * STAGGERED_CORNERS + corner, start + x,
                              velocity);
                }
        }
    }
}

static void remap_load_heads(const remap_job *job) {
    const tmk_tile *t = &job->tile;
    for (int d = 0; d < TMK_DIM; d++) {
        const gravity_line g = gravity_line_of(job->patch, REMAP_GHOST, d);
        for (int y = t->lo[1] - t->ghost[1]; y < t->lo[1] + t->n[1] + t->ghost[1]; y++) {
            const ptrdiff_t from = tile_padded_index(t, t->lo[0] - REMAP_GHOST, y, 0),
                            to = tile_index(t, t->lo[0] - REMAP_GHOST, y, 0);
            TMK_EACH_VECTOR (x, 0, t->n[0] + 2 * REMAP_GHOST) {
                remap_put(job, REMAP_HEADS + 2 * d, to + x, v_load(g.low + from + x));
                remap_put(job, REMAP_HEADS + 2 * d + 1, to + x, v_load(g.high + from + x));
            }
        }
    }
}

/* A cell's mass times its head on its low (side 0) or high (1) face. */
TMK_INLINE tmk_vec remap_weight(const remap_job *job, int dir, int side, ptrdiff_t i) {
    return remap_get(job, REMAP_MASS, i) * remap_get(job, REMAP_HEADS + 2 * dir + side, i);
}

/* The cells around a node agree on its velocity, unless they come from initial data, a boundary or
 * a source. Then they merge as in an inelastic collision, which keeps momentum and energy. */
static void remap_join_nodes(const remap_job *given) {
    const remap_job job = *given;
    REMAP_EACH (i, &job) {
        const tmk_vec mass = remap_mean(&job, REMAP_MASS, i - remap_corner(&job, 3)),
                      share = 1 / (STAGGERED_CORNERS * mass);
        remap_put(&job, REMAP_NODE_MASS, i, mass);
        TMK_UNROLLED (d, TMK_DIM) {
            const int corners = REMAP_CORNERS + d * STAGGERED_CORNERS;
            const tmk_vec first = remap_get(&job, corners, i);
            tmk_vec rest = v_set(0);
            TMK_UNROLLED (k, STAGGERED_CORNERS - 1) {
                const ptrdiff_t cell = i - remap_corner(&job, k + 1);
                rest += remap_get(&job, REMAP_MASS, cell) *
                        (remap_get(&job, corners + k + 1, cell) - first);
            }
            remap_put(&job, REMAP_START + d, i, first + share * rest);
        }
    }
    REMAP_EACH (i, &job) {
        tmk_vec lost = v_set(0);
        TMK_UNROLLED (d, TMK_DIM)
            TMK_UNROLLED (k, STAGGERED_CORNERS) {
                const tmk_vec change =
                    remap_get(&job, REMAP_CORNERS + d * STAGGERED_CORNERS + k, i) -
                    remap_get(&job, REMAP_START + d, i + remap_corner(&job, k));
                lost += change * change;
            }
        remap_put(&job, REMAP_START_ENERGY, i,
                  remap_get(&job, REMAP_START_ENERGY, i) + 0.5 / STAGGERED_CORNERS * lost);
    }
}

/* The mean over each cell's corners. */
static void remap_find_kinetic_energy(const remap_job *given) {
    const remap_job job = *given;
    REMAP_EACH (i, &job) {
        tmk_vec sum = v_set(0);
        TMK_UNROLLED (d, TMK_DIM)
            TMK_UNROLLED (k, STAGGERED_CORNERS) {
                const tmk_vec u = remap_get(&job, REMAP_VELOCITY + d, i + remap_corner(&job, k));
                sum += u * u;
            }
        remap_put(&job, REMAP_KINETIC, i, 0.5 / STAGGERED_CORNERS * sum);
    }
}

TMK_INLINE tmk_state remap_state(const remap_job *job, ptrdiff_t i) {
    const tmk_vec mass = remap_get(job, REMAP_MASS, i);
    tmk_state u = {{mass}};
    u.q[SYS_ENERGY] = mass * (remap_get(job, REMAP_ENERGY, i) + remap_get(job, REMAP_KINETIC, i));
    TMK_UNROLLED (d, TMK_DIM)
        TMK_UNROLLED (mode, STAGGERED_CORNERS) {
            tmk_vec sum = v_set(0);
            TMK_UNROLLED (k, STAGGERED_CORNERS)
                sum += staggered_sign(mode, k) *
                       remap_get(job, REMAP_VELOCITY + d, i + remap_corner(job, k));
            u.q[staggered_mode(d, mode)] = 1.0 / STAGGERED_CORNERS * mass * sum;
        }
    return u;
}

/* Runs one method's step on each tile of a patch. */
static void remap_each_tile(const tmk_scheme *scheme, const tmk_patch *patch, double *work,
                            void (*step)(const remap_job *)) {
    remap_job job = {.options = scheme->options,
                     .patch = patch,
                     .constants = sys_prepare(scheme->system, patch->signal_speed)};
    job.work = work + REMAP_GUARD;
    while (tile_next(patch, REMAP_GHOST, remap_tile_size, &job.tile)) {
        job.step[0] = 1;
        job.step[1] = TMK_DIM == 2 ? job.tile.step[1] : 0;
        remap_load(&job);
        if (gravity_acts(patch))
            remap_load_heads(&job);
        step(&job);
    }
}

static size_t remap_work_size(const int n[3]) {
    (void)n;
    return (size_t)REMAP_ARRAYS * REMAP_STRIDE + (size_t)2 * REMAP_GUARD;
}

#endif
