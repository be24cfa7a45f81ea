#include "apps/plot/commands.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    double place;
    int level, first; /* of its values */
} row;

typedef struct {
    tmk_plot_file *file;
    int dir;
    tmk_box lines[TMK_MAX_LEVELS];
    TMK_LIST(row) rows;
    tmk_doubles values;
} extraction;

static bool find_lines(extraction *e, const double point[3]) {
    for (int l = 0; l < e->file->level_count; l++) {
        const tmk_plot_level *level = &e->file->levels[l];
        e->lines[l] = tmk_domain_box(&level->layout->domain);
        for (int d = 0; d < 3; d++) {
            const int n = level->layout->domain.n[d];
            const double place =
                isnan(point[d]) ? 0.5 * n : (point[d] - level->lo[d]) / level->spacing[d];
            if (place < -1e-6 || place > n + 1e-6)
                return TMK_REFUSE(e->file->h5.error,
                                  "%c = %g is outside the domain, which spans %g to %g", 'x' + d,
                                  point[d], level->lo[d], level->lo[d] + n * level->spacing[d]);
            if (d != e->dir)
                e->lines[l].hi[d] = (e->lines[l].lo[d] = TMK_MIN((int)place, n - 1)) + 1;
        }
    }
    return true;
}

static bool is_covered(const extraction *e, int level, int index) {
    if (level + 1 == e->file->level_count)
        return false;
    const tmk_layout *finer = e->file->levels[level + 1].layout;
    tmk_box child = e->lines[level + 1];
    child.lo[e->dir] = index * (finer->domain.n[e->dir] / e->lines[level].hi[e->dir]);
    child.hi[e->dir] = child.lo[e->dir] + 1;
    return tmk_layout_owns_any(finer, child);
}

static void take_patch(extraction *e, int level, const tmk_overlap *o) {
    const tmk_plot_level *l = &e->file->levels[level];
    double *fields[TMK_PLOT_MAX_FIELDS] = {0};
    const int count = e->file->field_count;
    tmk_box box = {0};
    for (int f = 0; f < count; f++)
        fields[f] = tmk_plot_read(e->file, level, o->patch, f, &box);
    TMK_EACH_CELL (cell, o->part) {
        if (is_covered(e, level, cell[e->dir]))
            continue;
        TMK_PUSH(e->rows, (row){l->lo[e->dir] + (cell[e->dir] + 0.5) * l->spacing[e->dir], level,
                                e->values.count});
        for (int f = 0; f < count; f++)
            TMK_PUSH(e->values, fields[f][tmk_box_index(box, cell)]);
    }
    for (int f = 0; f < count; f++)
        free(fields[f]);
}

static int rising(const void *a, const void *b) {
    return (((const row *)a)->place > ((const row *)b)->place) -
           (((const row *)a)->place < ((const row *)b)->place);
}

static void print(const extraction *e) {
    printf("%c,level", 'x' + e->dir);
    for (int f = 0; f < e->file->field_count; f++) {
        putchar(',');
        plot_print_name(e->file->names[f]);
    }
    for (int i = 0; i < e->rows.count; i++) {
        plot_print_number("\n", e->rows.at[i].place);
        printf(",%d", e->rows.at[i].level);
        for (int f = 0; f < e->file->field_count && e->values.at; f++)
            plot_print_number(",", e->values.at[e->rows.at[i].first + f]);
    }
    putchar('\n');
}

void plot_line(tmk_plot_file *file, int dir, const double point[3]) {
    extraction e = {.file = file, .dir = dir};
    tmk_overlaps found = {0};
    if (!find_lines(&e, point))
        return;
    for (int l = 0; l < file->level_count; l++) {
        tmk_layout_overlaps(file->levels[l].layout, e.lines[l], &found);
        for (int i = 0; i < found.count; i++)
            take_patch(&e, l, &found.at[i]);
    }
    if (e.rows.count > 1)
        qsort(e.rows.at, (size_t)e.rows.count, sizeof(row), rising);
    if (file->h5.error->status == TMK_OK)
        print(&e);
    free(found.at);
    free(e.rows.at);
    free(e.values.at);
}
