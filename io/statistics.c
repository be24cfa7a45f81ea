#include "io/statistics.h"

#include <math.h>

const char *const tmk_average_names[TMK_AVERAGES] = {"plane_x", "plane_y", "plane_z", "shell",
                                                     "volume"};

typedef struct {
    int level, kind;
    int64_t bin;
    double volume, sums[TMK_MAX_COMPONENTS];
} share;

typedef TMK_LIST(share) shares;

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
    shares *found[TMK_MAX_LEVELS]; /* by bundle */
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

/* The list is sorted by bin. */
static share *find_share(shares *list, int64_t bin) {
    int lo = 0, hi = list->count;
    while (lo < hi)
        if (list->at[(lo + hi) / 2].bin < bin)
            lo = (lo + hi) / 2 + 1;
        else
            hi = (lo + hi) / 2;
    if (lo == list->count || list->at[lo].bin != bin) {
        TMK_PUSH(*list, (share){0});
        for (int i = list->count - 1; i > lo; i--)
            list->at[i] = list->at[i - 1];
        list->at[lo] = (share){.bin = bin};
    }
    return &list->at[lo];
}

static void add_cell(const tmk_statistics *s, const int cell[3], const tmk_point *point,
                     const double *values, shares by_kind[TMK_AVERAGES]) {
    const tmk_setup *setup = s->engine->setup;
    const double whole = tmk_cell_volume(&setup->geometry, point->level);
    for (int kind = 0; kind < TMK_AVERAGES; kind++) {
        int64_t bins[2] = {0};
        if (s->wanted[kind])
            find_bins(s, kind, cell, point, bins);
        for (int64_t bin = bins[0]; bin < bins[1]; bin++) {
            share *sum = find_share(&by_kind[kind], bin);
            const double volume = whole / (double)(bins[1] - bins[0]);
            sum->volume += volume;
            for (int v = 0; v < s->options.count; v++)
                sum->sums[v] += volume * values[v];
        }
    }
}

static void sum_patch(const tmk_statistics *s, const tmk_job *job, int worker, int patch,
                      const double *state, shares *found) {
    const tmk_setup *setup = s->engine->setup;
    const tmk_box box = job->level->layout->boxes[patch];
    double *unpacked = tmk_plot_variables_unpack(s->variables, box, state);
    bool *covered =
        tmk_inactive_cells(box, tmk_job_covered(job), tmk_level_solid(job->level, patch));
    shares by_kind[TMK_AVERAGES] = {0};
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
        add_cell(s, cell, &point, values, by_kind);
    }
    for (int kind = 0; kind < TMK_AVERAGES; kind++) {
        for (int i = 0; i < by_kind[kind].count; i++) {
            by_kind[kind].at[i].level = job->level->index;
            by_kind[kind].at[i].kind = kind;
            TMK_PUSH(*found, by_kind[kind].at[i]);
        }
        free(by_kind[kind].at);
    }
    free(covered);
    free(unpacked);
}

typedef struct {
    const tmk_statistics *statistics;
    tmk_job job; /* only its levels and its bundle */
} argument;

/* statistics: reads the state. */
static void sum_bundle(const void *given, double *const *data, tmk_worker *worker) {
    const argument *a = given;
    const tmk_level *level = a->job.level;
    for (int p = tmk_job_bundle(&a->job)->first; p < tmk_job_bundle(&a->job)->end; p++)
        sum_patch(a->statistics, &a->job, worker->index, p,
                  data[0] + tmk_patch_offset(level->layout, p) *
                                a->statistics->engine->setup->arrays.saved,
                  &a->statistics->found[level->index][a->job.bundle]);
}

const tmk_codelet tmk_statistics_codelet = {"statistics", sum_bundle};

static void submit(tmk_statistics *s, const tmk_hierarchy *h) {
    s->hierarchy = tmk_hierarchy_share(h);
    for (int l = 0; l < h->count; l++) {
        const tmk_layout *layout = h->levels[l]->layout;
        s->found[l] = TMK_NEW(shares, layout->bundle_count);
        for (int b = layout->first_own; b < layout->end_own; b++) {
            const argument a = {s,
                                {.level = h->levels[l],
                                 .finer = l + 1 < h->count ? h->levels[l + 1] : NULL,
                                 .bundle = b}};
            tmk_submit_reader(s->engine, &tmk_statistics_codelet, &s->group, h, l, b, &a, sizeof a);
        }
    }
}

static void write_kind(tmk_statistics *s, int kind, const share *all, int count, tmk_error *error) {
    const tmk_setup *setup = s->engine->setup;
    shares total = {0};
    for (int l = 0; l < s->hierarchy.count; l++)
        for (int i = 0; i < count; i++) {
            share *sum =
                all[i].level == l && all[i].kind == kind ? find_share(&total, all[i].bin) : NULL;
            if (!sum)
                continue;
            sum->volume += all[i].volume;
            for (int v = 0; v < s->options.count; v++)
                sum->sums[v] += all[i].sums[v];
        }
    tmk_text rows = {0};
    for (int i = 0; i < total.count; i++) {
        const double middle = (double)total.at[i].bin + 0.5;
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
            if ((int)s->options.kinds[v] == kind)
                tmk_table_numbers(&rows, &(double){total.at[i].sums[v] / total.at[i].volume}, 1);
        tmk_text_add(&rows, "\n");
    }
    tmk_table_add(&s->tables[kind], &rows, error);
    free(total.at);
}

static void collect(tmk_statistics *s, tmk_error *error) {
    tmk_group_wait(s->engine->runtime, &s->group);
    shares mine = {0};
    for (int l = 0; l < s->hierarchy.count; l++) {
        for (int b = 0; b < s->hierarchy.levels[l]->layout->bundle_count; b++) {
            for (int i = 0; i < s->found[l][b].count; i++)
                TMK_PUSH(mine, s->found[l][b].at[i]);
            free(s->found[l][b].at);
        }
        free(s->found[l]);
    }
    int count = 0;
    share *all =
        tmk_ranks_gather(s->engine->ranks, mine.at, mine.count, sizeof(share), false, &count);
    for (int kind = 0; kind < TMK_AVERAGES; kind++)
        write_kind(s, kind, all, count, error);
    free(all);
    free(mine.at);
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
    free(s);
}
