#include "amr/tasks/cluster.h"

#include "amr/mesh/assembly.h"

#include <string.h>

enum { FEW_MARKS = 1024 };

typedef struct {
    tmk_engine *engine;
    const tmk_hierarchy *old;
    int base, finest;
    tmk_costs costs[TMK_MAX_LEVELS];
    tmk_listing listing; /* this rank's, and at last all ranks' */
    tmk_layout **layouts;
} regrid;

typedef struct {
    const tmk_level_request *request;
    const tmk_chunk *chunk;
    tmk_listing listing;
    tmk_marks support;
} chunk_job;

static void cluster(const void *argument, double *const *data, tmk_worker *worker) {
    (void)data;
    chunk_job *job = *(chunk_job *const *)argument;
    job->support = tmk_chunk_lay_out(job->request, job->chunk, worker->index, &job->listing);
}

const tmk_codelet tmk_regrid_cluster = {"regrid_cluster", cluster};

typedef struct {
    const tmk_team_job *job;
    int index;
} section_job;

static void run_section(const void *argument, double *const *data, tmk_worker *worker) {
    (void)data;
    (void)worker;
    const section_job *s = argument;
    s->job->run(s->job->context, tmk_section_of(s->job->patches, s->index));
}

const tmk_codelet tmk_regrid_assemble = {"regrid_assemble", run_section};

static void share_sections(void *runtime, const tmk_team_job *job) {
    tmk_group group = {0};
    const tmk_task_spec spec = {&tmk_regrid_assemble, &group, .priority = TMK_PRIORITY_PLAN,
                                .home = -1};
    for (section_job s = {job}; s.index < tmk_section_count(job->patches); s.index++)
        tmk_task_submit(tmk_task_create(runtime, &spec, &s, sizeof s));
    tmk_group_wait(runtime, &group);
}

static int submitter(const tmk_engine *engine) {
    return tmk_runtime_describe(engine->runtime)->submitter;
}

static void assemble(const regrid *r) {
    const tmk_team team = {share_sections, r->engine->runtime};
    const tmk_layout *parents = r->old->levels[r->base]->layout;
    for (int l = r->base + 1; l <= r->finest && parents; parents = r->layouts[l++]) {
        tmk_layout *old = l < r->old->count ? r->old->levels[l]->layout : NULL,
                   *fresh = tmk_assemble(&r->engine->setup->gridding, l, &r->listing,
                                         &r->engine->partition, parents, &team);
        const bool keep = old && fresh && tmk_layout_same_boxes(old, fresh) &&
                          !tmk_costs_favour(&r->costs[l], fresh);
        r->layouts[l] = tmk_layout_share(keep ? old : fresh);
        tmk_layout_release(fresh);
    }
}

static tmk_costs gather_costs(tmk_engine *engine, const tmk_layout *layout) {
    if (engine->ranks->size == 1)
        return (tmk_costs){0};
    tmk_costs costs = tmk_costs_own(layout);
    tmk_ranks_sum(tmk_collective_begin(engine->runtime), costs.seconds, layout->bundle_count);
    tmk_collective_end(engine->runtime, 8.0 * layout->bundle_count);
    tmk_costs_complete(&costs);
    return costs;
}

/* Trades the marks that this rank has made for those of the chunks that it is to cluster. */
static void exchange_marks(const regrid *r, int level, const tmk_lattice *lattice,
                           tmk_marks *marks) {
    int *counts =
        tmk_marks_route(marks, lattice, r->old->levels[level - 1]->layout, r->engine->ranks->size);
    tmk_marks own = {0};
    own.at = tmk_ranks_exchange(tmk_collective_begin(r->engine->runtime), marks->at, counts,
                                sizeof(tmk_chunk), &own.count);
    tmk_collective_end(r->engine->runtime, (double)sizeof(tmk_chunk) * own.count);
    free(counts);
    free(marks->at);
    *marks = own;
    tmk_marks_merge(marks);
}

/* The level will have a few more. */
static double marked_cells(const regrid *r, const tmk_lattice *lattice, const tmk_marks *marks) {
    uint64_t blocks = (uint64_t)tmk_marks_count(marks);
    tmk_ranks_sum_integers(tmk_collective_begin(r->engine->runtime), &blocks, 1);
    tmk_collective_end(r->engine->runtime, sizeof blocks);
    return (double)blocks * (double)tmk_box_cells(tmk_lattice_convert(
                                lattice, tmk_box_of_cell((int[3]){0}), TMK_BLOCKS, TMK_CELLS));
}

/* Takes over a level's marks, and returns those that its patches need on the next coarser one. */
static tmk_marks cluster_level(regrid *r, int level, tmk_marks marks) {
    const tmk_gridding *g = &r->engine->setup->gridding;
    const tmk_lattice lattice = tmk_gridding_lattice(g, level);
    exchange_marks(r, level, &lattice, &marks);
    const tmk_level_request request = {
        .gridding = g,
        .base = r->base,
        .level = level,
        .base_layout = r->old->levels[r->base]->layout,
        .cutter = tmk_cutter_create(g, level, marked_cells(r, &lattice, &marks),
                                    r->engine->partition.workers),
        .costs = &r->costs[level]};
    chunk_job *jobs = TMK_NEW(chunk_job, marks.count);
    tmk_group group = {0};
    /* Each level waits for the finer one, and a small one is done before a task could start. */
    const bool quick = level < r->finest && tmk_marks_count(&marks) <= FEW_MARKS;
    const tmk_task_spec spec = {&tmk_regrid_cluster, &group, level, TMK_PRIORITY_PLAN, .home = -1};
    for (int i = 0; i < marks.count; i++) {
        chunk_job *job = &jobs[i];
        *job = (chunk_job){&request, &marks.at[i]};
        if (quick)
            cluster((void *)&job, NULL, &(tmk_worker){.index = submitter(r->engine)});
        else
            tmk_task_submit(
                tmk_task_create(r->engine->runtime, &spec, (void *)&job, sizeof(void *)));
    }
    tmk_group_wait(r->engine->runtime, &group);
    tmk_marks support = {0};
    for (int i = 0; i < marks.count; i++) {
        for (int k = 0; k < jobs[i].listing.count; k++)
            TMK_PUSH(r->listing, jobs[i].listing.at[k]);
        free(jobs[i].listing.at);
        tmk_marks_take(&support, &jobs[i].support);
    }
    free(jobs);
    free(marks.at);
    return support;
}

void tmk_lay_out_levels(tmk_engine *engine, const tmk_hierarchy *h, int base, tmk_tags *tags,
                        tmk_layout *layouts[TMK_MAX_LEVELS]) {
    regrid r = {engine, h, base, TMK_MIN(h->count, engine->setup->gridding.max_level),
                .layouts = layouts};
    tmk_marks support = {0};
    for (int l = r.finest; l > base; l--) {
        tmk_marks marks = tmk_tags_collect(engine, tags, l - 1);
        tmk_marks_take(&marks, &support);
        if (l < h->count)
            r.costs[l] = gather_costs(engine, h->levels[l]->layout);
        support = cluster_level(&r, l, marks);
    }
    tmk_listed *own = r.listing.at;
    r.listing.at = tmk_ranks_gather(tmk_collective_begin(engine->runtime), own, r.listing.count,
                                    sizeof(tmk_listed), true, &r.listing.count);
    tmk_collective_end(engine->runtime, (double)sizeof(tmk_listed) * r.listing.count);
    free(own);
    assemble(&r);
    free(r.listing.at);
    for (int l = r.finest; l > base; l--)
        free(r.costs[l].seconds);
}

tmk_layout *tmk_lay_out_base(const tmk_engine *engine) {
    const tmk_gridding *g = &engine->setup->gridding;
    return tmk_layout_create(&g->domain[0],
                             tmk_cut_base(g, engine->partition.workers, submitter(engine)),
                             &engine->partition, (tmk_hints){.coarse = g->max_level > 0});
}

tmk_layout *tmk_balance_base(tmk_engine *engine, const tmk_layout *layout) {
    const tmk_costs costs = gather_costs(engine, layout);
    const tmk_boxes boxes = {TMK_NEW(tmk_box, layout->count), layout->count, layout->count};
    memcpy(boxes.at, layout->boxes, (size_t)layout->count * sizeof(tmk_box));
    float *expected = tmk_costs_expect(&costs, &boxes);
    tmk_layout *fresh =
        tmk_layout_create(&layout->domain, boxes, &engine->partition,
                          (tmk_hints){expected, .coarse = engine->setup->gridding.max_level > 0});
    const bool better = tmk_costs_favour(&costs, fresh);
    if (!better)
        tmk_layout_release(fresh);
    free(expected);
    free(costs.seconds);
    return better ? fresh : NULL;
}
