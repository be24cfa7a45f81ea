#include "amr/tasks/totals.h"

#include "base/simd.h"

#include <string.h>

enum { USUAL_BRICK = 8, BATCH = 256 };

/* Bricks that follow each other along x, and are equally wide. */
typedef struct {
    int count, width;
} brick_run;

typedef TMK_LIST(brick_run) brick_runs;

/* Of the cells from `lo` to `hi` along x. Nearly all bricks are as wide as they can be. */
static void find_runs(const tmk_lattice *lattice, int lo, int hi, brick_runs *runs) {
    const tmk_box bricks =
        tmk_lattice_convert(lattice, (tmk_box){{lo}, {hi, 1, 1}}, TMK_CELLS, TMK_BRICKS);
    const int count = tmk_box_length(bricks, 0);
    if (count == 1 || hi - lo == (int64_t)count * tmk_lattice_brick_side(lattice, 0)) {
        TMK_PUSH(*runs, (brick_run){count, (hi - lo) / count});
        return;
    }
    const int middle = tmk_lattice_edge(lattice, 0, TMK_BRICKS, bricks.lo[0] + count / 2);
    find_runs(lattice, lo, middle, runs);
    find_runs(lattice, middle, hi, runs);
}

/* Adds up the rows of some cells of a patch. One row is returned as it lies. */
static const double *add_rows(const double *q, tmk_box patch, tmk_box rows, double *columns) {
    const int n = tmk_box_length(patch, 0);
    const double *so_far = NULL;
    TMK_EACH_ROW (cell, rows) {
        const double *row = q + tmk_box_index(patch, cell);
        int i = 0;
        for (; so_far && i + 2 * TMK_LANES <= n; i += 2 * TMK_LANES)
            TMK_UNROLLED (k, 2) {
                const int at = i + k * TMK_LANES;
                v_store(columns + at, v_load(so_far + at) + v_load(row + at));
            }
        for (; so_far && i < n; i++)
            columns[i] = so_far[i] + row[i];
        so_far = so_far ? columns : row;
    }
    return so_far;
}

static inline double add_brick(const double *q, int width) {
    if (width == USUAL_BRICK)
        return ((q[0] + q[2]) + (q[4] + q[6])) + ((q[1] + q[3]) + (q[5] + q[7]));
    double sum = 0;
    for (int i = 0; i < width; i++)
        sum += q[i];
    return sum;
}

static void add_bricks(tmk_sum *sum, const double *row, const brick_runs *runs) {
    double terms[BATCH];
    for (const brick_run *run = runs->at; run < runs->at + runs->count; run++)
        for (int left = run->count; left > 0; left -= BATCH) {
            const int count = TMK_MIN(left, BATCH);
            for (int b = 0; b < count; b++, row += run->width)
                terms[b] = add_brick(row, run->width);
            tmk_sum_add_all(sum, terms, count);
        }
}

static bool is_averaged_later(const tmk_job *job) {
    return job->finer && job->type != &tmk_average_down &&
           tmk_level_coarse_fine(job->finer, job->bundle)->average.copies.count > 0;
}

/* The cells' relative volumes, in the state or else in `room`. */
static const double *find_volumes(const tmk_setup *setup, const double *state, ptrdiff_t cells,
                                  double *room) {
    if (setup->volumes)
        return state + setup->volumes->first * cells;
    for (ptrdiff_t i = 0; i < cells; i++)
        room[i] = 1;
    return room;
}

void tmk_totals_add(const tmk_job *job, int patch, const double *state) {
    const tmk_level *level = job->level;
    if (level->index > 0 || is_averaged_later(job))
        return;
    const tmk_setup *setup = level->setup;
    const int count = tmk_totals_count(setup);
    const bool sums_volume = setup->sums_volume;
    const tmk_box box = level->layout->boxes[patch];
    const ptrdiff_t cells = tmk_box_cells(box);
    const uint8_t *solid = tmk_level_solid(level, patch);
    tmk_sum *sums = job->step->sums + (ptrdiff_t)(job->bundle - level->layout->first_own) * count;
    if (patch == tmk_job_bundle(job)->first)
        memset(sums, 0, (size_t)count * sizeof(tmk_sum));
    const tmk_lattice lattice = tmk_gridding_lattice(&setup->gridding, 0);
    tmk_box first_column = box;
    first_column.hi[0] = box.lo[0] + 1;
    const tmk_boxes across = tmk_lattice_bricks(&lattice, first_column);
    brick_runs runs = {0};
    find_runs(&lattice, box.lo[0], box.hi[0], &runs);
    double *room = solid || sums_volume ? tmk_resize(NULL, (size_t)cells, sizeof(double)) : NULL,
           *columns = tmk_resize(NULL, (size_t)tmk_box_length(box, 0), sizeof(double));
    for (int c = 0; c < count; c++) {
        const bool volume = sums_volume && c == count - 1;
        const double *q = volume ? find_volumes(setup, state, cells, room) : state + c * cells;
        for (ptrdiff_t i = 0; solid && i < cells; i++)
            room[i] = solid[i] ? 0 : q[i];
        for (int b = 0; b < across.count; b++)
            add_bricks(&sums[c], add_rows(solid ? room : q, box, across.at[b], columns), &runs);
    }
    free(columns);
    free(room);
    free(runs.at);
    free(across.at);
}
