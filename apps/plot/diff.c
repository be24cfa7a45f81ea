#include "apps/plot/commands.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    int64_t cells;
    double sum, squares, largest;
} norms;

/* Levels are matched by their cells, so a uniform run can be set beside an adaptive one. */
static int matching_level(const tmk_plot_level *own, const tmk_plot_file *other) {
    for (int l = 0; l < other->level_count; l++) {
        const tmk_plot_level *theirs = &other->levels[l];
        bool same = theirs->layout->domain.dim == own->layout->domain.dim;
        for (int d = 0; d < 3; d++)
            same = same && theirs->layout->domain.n[d] == own->layout->domain.n[d] &&
                   fabs(theirs->spacing[d] / own->spacing[d] - 1) < 1e-9 &&
                   fabs(theirs->lo[d] - own->lo[d]) < 1e-6 * own->spacing[d];
        if (same)
            return l;
    }
    return -1;
}

static norms compare(tmk_plot_file *const files[2], const int level[2], const int field[2]) {
    const tmk_layout *layout = files[0]->levels[level[0]].layout;
    norms n = {0};
    tmk_overlaps shared = {0};
    for (int p = 0; p < layout->count; p++) {
        tmk_box box, other;
        double *a = tmk_plot_read(files[0], level[0], p, field[0], &box);
        tmk_layout_overlaps(files[1]->levels[level[1]].layout, layout->boxes[p], &shared);
        for (int i = 0; i < shared.count; i++) {
            double *b = tmk_plot_read(files[1], level[1], shared.at[i].patch, field[1], &other);
            TMK_EACH_CELL (cell, shared.at[i].part) {
                const double found =
                                 fabs(a[tmk_box_index(box, cell)] - b[tmk_box_index(other, cell)]),
                             gap = isnan(found) ? INFINITY : found;
                n = (norms){n.cells + 1, n.sum + gap, n.squares + gap * gap, fmax(n.largest, gap)};
            }
            free(b);
        }
        free(a);
    }
    free(shared.at);
    return n;
}

/* Notes what `a` has and `b` lacks, and returns whether that is nothing. */
static bool note_extras(const tmk_plot_file *a, const tmk_plot_file *b) {
    bool none = true;
    tmk_overlaps shared = {0};
    for (int l = 0; l < a->level_count; l++) {
        const tmk_layout *layout = a->levels[l].layout;
        const int theirs = matching_level(&a->levels[l], b);
        int64_t alone = tmk_layout_cells(layout);
        for (int p = 0; p < layout->count && theirs >= 0; p++)
            alone -= tmk_layout_overlaps(b->levels[theirs].layout, layout->boxes[p], &shared);
        if (alone > 0)
            fprintf(stderr, "tamarack-plot: note: %lld cells of level %d are only in %s\n",
                    (long long)alone, l, a->h5.path);
        none = none && alone == 0;
    }
    int alone = 0;
    for (int f = 0; f < a->field_count; f++)
        alone += tmk_plot_field(b, a->names[f]) < 0;
    if (alone > 0)
        fprintf(stderr, "tamarack-plot: note: %d of the variables in %s are not in the other\n",
                alone, a->h5.path);
    free(shared.at);
    return none && alone == 0;
}

bool plot_diff(tmk_plot_file *a, tmk_plot_file *b, double tolerance) {
    bool comparable = false;
    for (int l = 0; l < a->level_count; l++)
        comparable = comparable || matching_level(&a->levels[l], b) >= 0;
    if (!comparable)
        return TMK_REFUSE(a->h5.error, "%s and %s have no level with the same domain and cell size",
                          a->h5.path, b->h5.path);
    if (a->time != b->time)
        fprintf(stderr, "tamarack-plot: note: the times are %.17g and %.17g\n", a->time, b->time);
    bool same = note_extras(a, b);
    same = note_extras(b, a) && same;
    puts("level,variable,cells,mean,rms,max");
    for (int l = 0; l < a->level_count; l++)
        for (int f = 0; f < a->field_count; f++) {
            const int level[2] = {l, matching_level(&a->levels[l], b)},
                      field[2] = {f, tmk_plot_field(b, a->names[f])};
            const norms n = level[1] >= 0 && field[1] >= 0
                                ? compare((tmk_plot_file *[]){a, b}, level, field)
                                : (norms){0};
            if (n.cells == 0 || a->h5.error->status != TMK_OK)
                continue;
            printf("%d,", l);
            plot_print_name(a->names[f]);
            printf(",%lld,%.6g,%.6g,%.6g\n", (long long)n.cells, n.sum / (double)n.cells,
                   sqrt(n.squares / (double)n.cells), n.largest);
            same = same && n.largest <= tolerance;
        }
    return same;
}
