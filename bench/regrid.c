/* Times one rank's part in a regrid of a mesh that is laid out for a large machine.
 *
 *     bench/regrid RANKS CORES_IN_A_RANK CELLS_FOR_A_CORE UPDATES_A_SECOND
 *
 * The finest of three levels covers a spherical shell, which has moved by two of its cells. The
 * stages are those of amr/tasks/cluster.c and amr/tasks/regrid.c, on one thread. Those that are
 * tasks are then shared among the rank's cores, as fast as they can be submitted. Messages are
 * counted but not sent. */
#include "amr/mesh/assembly.h"
#include "amr/plan/level.h"
#include "base/clock.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { BASE = 1, FINE = 2, SAMPLED_RANKS = 5, ROUNDS = 5 };
enum { MARK, ROUTE, CLUSTER, JOIN, ASSEMBLE, LIST, PLAN, STAGES };

static const char *const stage_names[STAGES] = {
    "marking (tasks)",         "routing marks, and costs",
    "regrid_cluster (tasks)",  "ordering chunks and shares",
    "regrid_assemble (tasks)", "listing neighbours",
    "regrid_plan (tasks)"};

/* What the submitter takes for a task, and to wake after the last, as in runtime/simulate.c. */
static const double submit_seconds = 4e-6, wake_seconds = 50e-6;

/* A round of tasks goes on until the submitter waits for them. */
typedef struct {
    double work, elapsed;
    double round_work, longest;
    int tasks;
} stage;

typedef struct {
    tmk_setup setup;
    tmk_field state;
    tmk_partition partition;
    double inner, outer; /* the shell's radii, over the domain's side */
    tmk_layout *layouts[FINE + 1];
    stage stages[STAGES];
    double since;
} mesh;

static void start(mesh *m) {
    m->since = tmk_thread_seconds();
}

static void stop(mesh *m, int index) {
    const double seconds = tmk_thread_seconds() - m->since;
    m->stages[index].work += seconds;
    m->stages[index].elapsed += seconds;
}

static void stop_task(mesh *m, int index) {
    const double seconds = tmk_thread_seconds() - m->since;
    stage *s = &m->stages[index];
    s->round_work += seconds;
    s->longest = fmax(s->longest, s->tasks++ * submit_seconds + seconds);
}

static void end_round(mesh *m, int index) {
    stage *s = &m->stages[index];
    const double shared = s->round_work * m->partition.ranks / m->partition.workers;
    *s = (stage){s->work + s->round_work, s->elapsed + fmax(s->longest, shared) + wake_seconds};
}

static void time_sections(void *owner, const tmk_team_job *job) {
    mesh *m = owner;
    stop(m, JOIN);
    for (int i = 0; i < tmk_section_count(job->patches); i++) {
        start(m);
        job->run(job->context, tmk_section_of(job->patches, i));
        stop_task(m, ASSEMBLE);
    }
    end_round(m, ASSEMBLE);
    start(m);
}

/* The defaults of a 3D gas. The shell's volume is about an eighth of the domain's. */
static void describe(mesh *m, double cells) {
    const int side = 8 * (int)ceil(cbrt(8 * cells) / 64);
    m->inner = 0.35;
    m->outer = cbrt(pow(m->inner, 3) + 0.75 / M_PI * cells / pow(8.0 * side, 3));
    m->setup = (tmk_setup){.geometry = {.dim = 3, .hi = {1, 1, 1}, .cells = {side, side, side}},
                           .gridding = {.max_level = FINE,
                                        .ratio = {4, 2, 2},
                                        .buffer = {3, 3},
                                        .block = {8, 8, 8},
                                        .max_patch = {64, 32, 32},
                                        .efficiency = 0.75},
                           .ghost = 4,
                           .tagging_ghost = 4};
    m->state = (tmk_field){.name = "state",
                           .components = 5,
                           .saved = true,
                           .conserved = true,
                           .restriction = TMK_AVERAGE_DOWN,
                           .prolong = tmk_prolong_constant};
    tmk_setup_add_field(&m->setup, &m->state);
    tmk_setup_complete(&m->setup);
}

static void mark_row(const mesh *m, tmk_marker *marker, tmk_box row) {
    const double n = m->setup.gridding.domain[marker->level].n[0], y = (row.lo[1] + 0.5) / n - 0.5,
                 z = (row.lo[2] + 0.5) / n - 0.5,
                 near = sqrt(fmax(m->inner * m->inner - y * y - z * z, 0)),
                 far = sqrt(fmax(m->outer * m->outer - y * y - z * z, 0));
    for (int side = 0; side < 2; side++) {
        tmk_box run = row;
        run.lo[0] = TMK_MAX(row.lo[0], (int)lround(n * (side ? 0.5 + near : 0.5 - far)));
        run.hi[0] = TMK_MIN(row.hi[0], (int)lround(n * (side ? 0.5 + far : 0.5 - near)));
        if (!tmk_box_empty(run))
            tmk_mark_tags(marker, run);
    }
}

/* The marks of some bundles, in order of the ranks that are to have them. */
static tmk_marks mark(mesh *m, int level, int first, int end) {
    const tmk_layout *layout = m->layouts[level];
    tmk_marks marks = {0};
    tmk_marks *found = TMK_NEW(tmk_marks, end - first);
    for (int b = first; b < end; b++) {
        start(m);
        tmk_marker marker = tmk_marker_create(&m->setup.gridding, level);
        for (int p = layout->bundles[b].first; p < layout->bundles[b].end; p++)
            TMK_EACH_ROW (cell, layout->boxes[p]) {
                tmk_box row = tmk_box_of_cell(cell);
                row.hi[0] = layout->boxes[p].hi[0];
                mark_row(m, &marker, row);
            }
        found[b - first] = marker.marks;
        stop_task(m, MARK);
    }
    end_round(m, MARK);
    start(m);
    for (int b = first; b < end; b++)
        tmk_marks_take(&marks, &found[b - first]);
    const tmk_lattice lattice = tmk_gridding_lattice(&m->setup.gridding, level + 1);
    free(tmk_marks_route(&marks, &lattice, layout, m->partition.ranks));
    stop(m, ROUTE);
    free(found);
    return marks;
}

/* Lays out the chunks of one rank, or with -1 of all. */
static tmk_listing cluster(mesh *m, int level, const tmk_marks *marks, const tmk_costs *costs,
                           int rank) {
    const tmk_gridding *g = &m->setup.gridding;
    const tmk_level_request request = {
        g,
        level - 1,
        level,
        m->layouts[level - 1],
        tmk_cutter_create(g, level, 512.0 * (double)tmk_marks_count(marks), m->partition.workers),
        costs};
    tmk_listing listing = {0};
    for (int i = 0; i < marks->count; i++) {
        if (rank >= 0 && marks->at[i].rank != rank)
            continue;
        start(m);
        free(tmk_chunk_lay_out(&request, &marks->at[i], 0, &listing).at);
        stop_task(m, CLUSTER);
    }
    end_round(m, CLUSTER);
    return listing;
}

static tmk_costs even_costs(const tmk_layout *layout) {
    tmk_costs costs = tmk_costs_own(layout);
    for (int b = 0; b < layout->bundle_count; b++)
        costs.seconds[b] = layout->bundles[b].work;
    tmk_costs_complete(&costs);
    return costs;
}

/* All ranks' listings of the level above `level`. */
static tmk_listing list_all(mesh *m, int level, const tmk_costs *costs, tmk_marks *marks) {
    free(marks->at);
    *marks = mark(m, level, 0, m->layouts[level]->bundle_count);
    return cluster(m, level + 1, marks, costs, -1);
}

static void time_rank(mesh *m, const tmk_marks *marks, const tmk_listing *all) {
    const tmk_layout *base = m->layouts[BASE];
    memset(m->stages, 0, sizeof m->stages);
    free(mark(m, BASE, base->first_own, base->end_own).at);
    start(m);
    const tmk_costs costs = even_costs(m->layouts[FINE]);
    stop(m, ROUTE);
    free(cluster(m, FINE, marks, &costs, m->partition.rank).at);
    free(costs.seconds);

    start(m);
    tmk_layout *layout = tmk_assemble(&m->setup.gridding, FINE, all, &m->partition, base,
                                      &(tmk_team){time_sections, m});
    stop(m, JOIN);
    start(m);
    tmk_level *level =
        tmk_level_create(&m->setup, FINE, layout, m->layouts[BASE], m->layouts[FINE]);
    stop(m, LIST);
    const int parts = tmk_level_plan_parts(layout, &m->partition);
    for (int part = 0; part < parts; part++) {
        start(m);
        tmk_level_plan(level, true, m->layouts[FINE], part, parts, NULL);
        stop_task(m, PLAN);
    }
    end_round(m, PLAN);
    tmk_layout_release(layout);
    tmk_level_release(level);
}

/* The least of some rounds for each stage, which leaves out what else the machine was doing. */
static void report_rank(mesh *m, const tmk_marks *marks, const tmk_listing *all, double steps) {
    double least[STAGES], work[STAGES], sum = 0, all_work = 0;
    for (int round = 0; round < ROUNDS; round++) {
        time_rank(m, marks, all);
        for (int s = 0; s < STAGES; s++) {
            least[s] = round ? fmin(least[s], m->stages[s].elapsed) : m->stages[s].elapsed;
            work[s] = round ? fmin(work[s], m->stages[s].work) : m->stages[s].work;
        }
    }
    printf("\nrank %-25d %10s %10s\n", m->partition.rank, "work, ms", "elapsed");
    for (int s = 0; s < STAGES; s++) {
        printf("  %-28s %10.3f %10.3f\n", stage_names[s], 1e3 * work[s], 1e3 * least[s]);
        sum += least[s];
        all_work += work[s];
    }
    printf("  %-28s %10.3f %10.3f\n  %-28s %9.1f%% %9.1f%%\n", "all", 1e3 * all_work, 1e3 * sum,
           "of two steps", 100 * all_work / steps * m->partition.ranks / m->partition.workers,
           100 * sum / steps);
}

/* The mesh as one rank sees it. */
static void assemble(mesh *m, const tmk_listing listings[], int finest) {
    const tmk_gridding *g = &m->setup.gridding;
    for (int l = 0; l <= finest; l++) {
        tmk_layout_release(m->layouts[l]);
        m->layouts[l] =
            l > 0 ? tmk_assemble(g, l, &listings[l], &m->partition, m->layouts[l - 1], NULL)
                  : tmk_layout_create(&g->domain[0], tmk_cut_base(g, m->partition.workers, 0),
                                      &m->partition, (tmk_hints){0});
    }
}

static void run(mesh *m, double rate) {
    tmk_listing listings[FINE + 1] = {0};
    tmk_marks marks = {0};
    for (int l = 0; l < FINE; l++) {
        assemble(m, listings, l);
        listings[l + 1] = list_all(m, l, &(tmk_costs){0}, &marks);
    }
    assemble(m, listings, FINE);
    m->inner += 2.0 / m->setup.gridding.domain[FINE].n[0];
    m->outer += 2.0 / m->setup.gridding.domain[FINE].n[0];
    const tmk_costs costs = even_costs(m->layouts[FINE]);
    const tmk_listing all = list_all(m, BASE, &costs, &marks);
    const double steps =
        2 * (double)tmk_layout_cells(m->layouts[FINE]) / m->partition.workers / rate;
    printf("%.3g fine cells in %d patches, %d bundles and %d chunks; each rank gathers %.2f MB\n"
           "two steps take %.1f ms\n",
           (double)tmk_layout_cells(m->layouts[FINE]), m->layouts[FINE]->count,
           m->layouts[FINE]->bundle_count, marks.count, 1e-6 * all.count * sizeof(tmk_listed),
           1e3 * steps);
    const int samples = TMK_MIN(SAMPLED_RANKS, m->partition.ranks);
    for (int i = 0; i < samples; i++) {
        m->partition.rank = (2 * i + 1) * m->partition.ranks / (2 * samples);
        assemble(m, listings, FINE);
        report_rank(m, &marks, &all, steps);
    }
    for (int l = 0; l <= FINE; l++) {
        tmk_layout_release(m->layouts[l]);
        free(listings[l].at);
    }
    free(costs.seconds);
    free(all.at);
    free(marks.at);
}

int main(int argc, char **argv) {
    double given[4] = {0};
    for (int i = 0; i < 4 && argc == 5; i++)
        given[i] = strtod(argv[i + 1], NULL);
    const double cores = floor(given[0]) * floor(given[1]), cells = cores * given[2];
    if (!(given[0] >= 1 && given[1] >= 1 && cores <= 1e6 && cells >= 1e6 && cells <= 1e11 &&
          given[3] > 0)) {
        fprintf(stderr,
                "usage: %s RANKS CORES_IN_A_RANK CELLS_FOR_A_CORE UPDATES_A_SECOND\n"
                "for at most 1e6 cores, and 1e6 to 1e11 cells in all\n",
                argv[0]);
        return 2;
    }
    mesh m = {.partition = {.ranks = (int)given[0], .workers = (int)cores}};
    describe(&m, cells / 1.32); /* buffers and clustering add the rest */
    run(&m, given[3]);
    tmk_setup_destroy(&m.setup);
    return 0;
}
