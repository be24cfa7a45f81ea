#include "io/statistics.h"

#include <math.h>
#include <string.h>

const char *const tmk_average_names[TMK_AVERAGES] = {"plane_x", "plane_y", "plane_z", "shell",
                                                     "volume"};

/* A bin's integrals: of one, and then of each variable. A list's items have only as many as it
 * needs. */
typedef struct {
    int64_t kind, bin;
    tmk_sum sums[];
} share;

struct tmk_statistics {
    tmk_engine *engine;
    const tmk_plot_variables *variables;
    tmk_statistics_options options;
    bool wanted[TMK_AVERAGES];
    double width; /* of a shell */
    tmk_table tables[TMK_AVERAGES];
    /* Of the pending tasks. */
    tmk_group group;
    tmk_hierarchy hierarchy;
    pthread_mutex_t lock;
    tmk_items found;
};

static double radius(const tmk_statistics *s, const tmk_point *point) {
    double sum = 0;
    for (int d = 0; d < 3 && d < s->engine->setup->geometry.dim; d++)
        sum += d == s->options.axis - 1
                   ? 0
                   : (point->x[d] - s->options.centre[d]) * (point->x[d] - s->options.centre[d]);
    return sqrt(sum);
}

/* The bins that a cell lies in. One larger than the planes' own cells spans several. */
static void find_bins(const tmk_statistics *s, int kind, const int cell[3], const tmk_point *point,
                      int64_t bins[2]) {
    const tmk_domain *domains = s->engine->setup->gridding.domain;
    bins[0] = kind == TMK_SHELL ? (int64_t)fmin(radius(s, point) / s->width, 1e18) : 0;
    bins[1] = bins[0] + 1;
    if (kind >= TMK_SHELL)
        return;
    const int64_t planes = domains[s->options.level].n[kind], cells = domains[point->level].n[kind];
    bins[0] = cell[kind] * planes / cells;
    bins[1] = TMK_MAX((cell[kind] + 1) * planes / cells, bins[0] + 1);
}

static tmk_items no_shares(const tmk_statistics *s) {
    return (tmk_items){.size = sizeof(share) + (size_t)(1 + s->options.count) * sizeof(tmk_sum)};
}

static share *share_at(const tmk_items *list, int i) {
    return (share *)((char *)list->items + (size_t)i * list->size);
}

static bool precedes(const share *a, int64_t kind, int64_t bin) {
    return a->kind != kind ? a->kind < kind : a->bin < bin;
}

/* The list is sorted, and has room up to the next power of two. */
static share *find_share(tmk_items *list, int64_t kind, int64_t bin) {
    int lo = 0, hi = list->count;
    while (lo < hi)
        if (precedes(share_at(list, (lo + hi) / 2), kind, bin))
            lo = (lo + hi) / 2 + 1;
        else
            hi = (lo + hi) / 2;
    if (lo < list->count && share_at(list, lo)->kind == kind && share_at(list, lo)->bin == bin)
        return share_at(list, lo);
    if ((list->count & (list->count - 1)) == 0)
        list->items = tmk_resize(list->items, (size_t)TMK_MAX(2 * list->count, 1), list->size);
    memmove(share_at(list, lo + 1), share_at(list, lo), (size_t)(list->count++ - lo) * list->size);
    share *added = memset(share_at(list, lo), 0, list->size);
    added->kind = kind;
    added->bin = bin;
    return added;
}

static void merge_shares(tmk_items *list, const tmk_items *other) {
    for (int i = 0; i < other->count; i++) {
        const share *from = share_at(other, i);
        share *to = find_share(list, from->kind, from->bin);
        for (size_t v = 0; v < (list->size - sizeof(share)) / sizeof(tmk_sum); v++)
            tmk_sum_combine(&to->sums[v], &from->sums[v]);
    }
}

static void add_cell(const tmk_statistics *s, const int cell[3], const tmk_point *point,
                     const double *values, tmk_items *found) {
    const tmk_setup *setup = s->engine->setup;
    const double whole = tmk_cell_volume(&setup->geometry, point->level);
    for (int kind = 0; kind < TMK_AVERAGES; kind++) {
        int64_t bins[2] = {0};
        if (s->wanted[kind])
            find_bins(s, kind, cell, point, bins);
        for (int64_t bin = bins[0]; bin < bins[1]; bin++) {
            share *sum = find_share(found, kind, bin);
            const double volume = whole / (double)(bins[1] - bins[0]);
            tmk_sum_add(&sum->sums[0], volume);
            for (int v = 0; v < s->options.count; v++)
                if ((int)s->options.kinds[v] == kind)
                    tmk_sum_add(&sum->sums[1 + v], volume * values[v]);
        }
    }
}

static void sum_patch(const tmk_statistics *s, const tmk_job *job, int worker, int patch,
                      const double *state, tmk_items *found) {
    const tmk_setup *setup = s->engine->setup;
    const tmk_box box = job->level->layout->boxes[patch];
    double *unpacked = tmk_plot_variables_unpack(s->variables, box, state);
    bool *covered =
        tmk_inactive_cells(box, tmk_job_covered(job), tmk_level_solid(job->level, patch));
    TMK_EACH_CELL (cell, box) {
        const int64_t i = tmk_box_index(box, cell);
        if (covered[i])
            continue;
        const tmk_point point =
            tmk_cell_centre(&setup->geometry, job->level->index, cell, s->hierarchy.progress.time);
        double own[2 * TMK_MAX_COMPONENTS], values[TMK_MAX_COMPONENTS];
        for (int c = 0; c < 2 * s->variables->problem->scheme->system->variables; c++)
            own[c] = unpacked[c * tmk_box_cells(box) + i];
        tmk_formula_of_state(s->options.formula, worker, &point, own, values);
        add_cell(s, cell, &point, values, found);
    }
    free(covered);
    free(unpacked);
}

typedef struct {
    tmk_statistics *statistics;
    tmk_job job; /* only its levels and its bundle */
} argument;

/* statistics: reads the state. */
static void sum_bundle(const void *given, double *const *data, tmk_worker *worker) {
    const argument *a = given;
    const tmk_level *level = a->job.level;
    tmk_items found = no_shares(a->statistics);
    for (int p = tmk_job_bundle(&a->job)->first; p < tmk_job_bundle(&a->job)->end; p++)
        sum_patch(a->statistics, &a->job, worker->index, p,
                  data[0] + tmk_patch_offset(level->layout, p) *
                                a->statistics->engine->setup->arrays.saved,
                  &found);
    pthread_mutex_lock(&a->statistics->lock);
    merge_shares(&a->statistics->found, &found);
    pthread_mutex_unlock(&a->statistics->lock);
    free(found.items);
}

const tmk_codelet tmk_statistics_codelet = {"statistics", sum_bundle};

static void submit(tmk_statistics *s, const tmk_hierarchy *h) {
    s->hierarchy = tmk_hierarchy_share(h);
    s->found = no_shares(s);
    for (int l = 0; l < h->count; l++) {
        const tmk_layout *layout = h->levels[l]->layout;
        for (int b = layout->first_own; b < layout->end_own; b++) {
            const argument a = {s,
                                {.level = h->levels[l],
                                 .finer = l + 1 < h->count ? h->levels[l + 1] : NULL,
                                 .bundle = b}};
            tmk_submit_reader(s->engine, &tmk_statistics_codelet, &s->group, h, l, b, &a, sizeof a);
        }
    }
}

/* A mean that is not a number is written as such. But the file would not show a table as the cause.
 */
static void check_tables(const tmk_statistics *s, int v, double mean, tmk_error *error) {
    if (!isnan(mean) || !tmk_formula_uses_table(s->options.formula, v))
        return;
    char *fault = tmk_formula_fault(s->options.formula, v, NULL, NULL);
    tmk_error_set(error, TMK_FAILED, "%sthe statistic is not a number at t = %g", fault,
                  s->hierarchy.progress.time);
    free(fault);
}

static void write_kind(tmk_statistics *s, int kind, tmk_error *error) {
    const tmk_setup *setup = s->engine->setup;
    tmk_text rows = {0};
    for (int i = 0; i < s->found.count; i++) {
        const share *total = share_at(&s->found, i);
        if (total->kind != kind)
            continue;
        const double middle = (double)total->bin + 0.5, volume = tmk_sum_value(&total->sums[0]);
        tmk_text_add(&rows, "%lld", (long long)s->hierarchy.progress.step);
        tmk_table_numbers(&rows, &s->hierarchy.progress.time, 1);
        if (kind != TMK_VOLUME)
            tmk_table_numbers(
                &rows,
                &(double){kind == TMK_SHELL
                              ? middle * s->width
                              : setup->geometry.lo[kind] +
                                    middle * setup->geometry.dx[s->options.level][kind]},
                1);
        for (int v = 0; v < s->options.count; v++)
            if ((int)s->options.kinds[v] == kind) {
                const double mean = tmk_sum_value(&total->sums[1 + v]) / volume;
                tmk_table_numbers(&rows, &mean, 1);
                check_tables(s, v, mean, error);
            }
        tmk_text_add(&rows, "\n");
    }
    tmk_table_add(&s->tables[kind], &rows, error);
}

static void collect(tmk_statistics *s, tmk_error *error) {
    tmk_group_wait(s->engine->runtime, &s->group);
    tmk_ranks_fold(tmk_collective_begin(s->engine->runtime), &s->found, merge_shares);
    tmk_collective_end(s->engine->runtime, (double)s->found.size * s->found.count);
    for (int kind = 0; kind < TMK_AVERAGES && s->engine->ranks->rank == 0; kind++)
        write_kind(s, kind, error);
    free(s->found.items);
    tmk_hierarchy_truncate(s->engine->runtime, &s->hierarchy, 0);
}

void tmk_statistics_take(tmk_statistics *s, const tmk_hierarchy *h, tmk_error *error) {
    if (s->hierarchy.count > 0)
        collect(s, error);
    if (h && s->options.count > 0)
        submit(s, h);
}

tmk_statistics *tmk_statistics_open(tmk_engine *engine, const tmk_plot_variables *variables,
                                    const tmk_statistics_options *options, const char *directory,
                                    int64_t step, tmk_error *error) {
    static const char *const places[TMK_AVERAGES] = {",x", ",y", ",z", ",r", ""};
    tmk_statistics *s = TMK_NEW(tmk_statistics, 1);
    *s = (tmk_statistics){
        .engine = engine, .variables = variables, .options = *options, .width = INFINITY};
    pthread_mutex_init(&s->lock, NULL);
    for (int d = 0; d < engine->setup->geometry.dim; d++)
        s->width = fmin(s->width, engine->setup->geometry.dx[options->level][d]);
    for (int kind = 0; kind < TMK_AVERAGES; kind++) {
        tmk_text header = {0};
        tmk_text_add(&header, "step,time%s", places[kind]);
        for (int v = 0; v < options->count; v++)
            if ((int)options->kinds[v] == kind) {
                tmk_text_add(&header, ",%s", options->names[v]);
                s->wanted[kind] = true;
            }
        tmk_text_add(&header, "\n");
        char *name = tmk_format("statistics_%s.csv", tmk_average_names[kind]);
        if (directory && s->wanted[kind])
            tmk_table_resume(&s->tables[kind], directory, name, header.at, step, error);
        free(name);
        free(header.at);
    }
    return s;
}

void tmk_statistics_close(tmk_statistics *s) {
    for (int kind = 0; kind < TMK_AVERAGES; kind++)
        tmk_table_close(&s->tables[kind]);
    pthread_mutex_destroy(&s->lock);
    free(s);
}
