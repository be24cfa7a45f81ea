#include "amr/tasks/tag.h"

#include "amr/tasks/debug.h"
#include "amr/tasks/multiresolution.h"
#include "amr/tasks/richardson.h"
#include "base/clock.h"
#include "base/simd.h"

#include <string.h>

/* One patch. `excess` lies over the padded box, and is positive in cells that are tagged. */
typedef struct {
    const tmk_job *job;
    tmk_box valid, padded;
    const double *conserved;
    double *primitive, *excess;
    int worker;
} tagger;

static void apply_criterion(const tagger *t, const tmk_criterion *criterion) {
    const int dim = t->job->step->setup->dim, n = tmk_box_length(t->valid, 0);
    const tmk_window shape = tmk_window_on(t->padded, t->padded, 0);
    const ptrdiff_t step[3] = {1, shape.row, shape.plane};
    const double *q = (criterion->primitive ? t->primitive : t->conserved) +
                      (ptrdiff_t)criterion->component * shape.component;
    assert(dim <= 3);
    const double per_threshold = 1 / criterion->threshold;
    TMK_EACH_ROW (cell, t->valid) {
        const ptrdiff_t row = tmk_box_index(t->padded, cell);
        TMK_EACH_VECTOR (i, row, row + n) {
            tmk_vec norm2 = v_set(0);
            for (int d = 0; d < dim; d++) {
                const tmk_vec low = v_load(q + i - step[d]), high = v_load(q + i + step[d]),
                              size = v_abs(low) + v_abs(high);
                tmk_vec change = per_threshold * (high - low);
                change = criterion->kind == TMK_JUMP
                             ? 0.5 * change
                             : v_select(v_positive(size), change / size, size);
                norm2 += change * change;
            }
            v_store(t->excess + i, v_max(norm2 - 1, v_load(t->excess + i)));
        }
    }
}

static void apply_formula(const tagger *t, tmk_formula formula) {
    const tmk_setup *setup = t->job->step->setup;
    const bool adds = formula == TMK_FORMULA_WHERE;
    if (!setup->formulas.given[formula])
        return;
    TMK_EACH_CELL (cell, t->valid) {
        double *excess = &t->excess[tmk_box_index(t->padded, cell)], value = 0;
        if ((*excess > 0) == adds)
            continue;
        const tmk_point point = tmk_cell_centre(setup, t->job->level->index, cell, t->job->time);
        tmk_evaluate(setup, t->worker, formula, &point, &value);
        *excess = fabs(value) > 0;
        if (isnan(value))
            tmk_coarse_step_add(t->job->step,
                                &(tmk_report){.failure = {TMK_BAD_FORMULA, formula, point}});
    }
}

static void spare_solid(const tagger *t, const uint8_t *matter) {
    if (matter)
        TMK_EACH_CELL (cell, t->valid)
            if (matter[tmk_box_index(t->valid, cell)] != TMK_GAS)
                t->excess[tmk_box_index(t->padded, cell)] = 0;
}

static void list_tags(const tagger *t) {
    const tmk_setup *setup = t->job->step->setup;
    const int size = tmk_gridding_block(&setup->gridding, t->job->level->index);
    const tmk_box blocks = tmk_box_coarsen(t->valid, setup->dim, size);
    TMK_EACH_CELL (block, blocks) {
        const tmk_box cells = tmk_box_intersection(
            tmk_box_refine(tmk_box_of_cell(block), setup->dim, size), t->valid);
        tmk_box bounds = {0};
        TMK_EACH_ROW (cell, cells) {
            const double *excess = t->excess + tmk_box_index(t->padded, cell);
            int lo = 0, hi = tmk_box_length(cells, 0);
            while (lo < hi && excess[lo] <= 0)
                lo++;
            while (lo < hi && excess[hi - 1] <= 0)
                hi--;
            if (lo < hi)
                bounds =
                    tmk_box_enclosing(bounds, (tmk_box){{cell[0] + lo, cell[1], cell[2]},
                                                        {cell[0] + hi, cell[1] + 1, cell[2] + 1}});
        }
        if (!tmk_box_empty(bounds))
            TMK_PUSH(*t->job->tags, bounds);
    }
}

/* Criteria look at the variables without their weights. */
static void apply_criteria(tagger t, double *scratch) {
    const tmk_setup *setup = t.job->step->setup;
    const tmk_system *system = setup->scheme->system;
    const ptrdiff_t cells = tmk_box_cells(t.padded),
                    first = tmk_box_index(t.padded, tmk_box_grow(t.valid, setup->dim, 1).lo);
    t.primitive = scratch;
    if (system->capacity_count > 0) {
        double *plain = memcpy(scratch + cells * system->variables, t.conserved,
                               (size_t)(cells * system->components) * sizeof(double));
        tmk_apply_capacity(system, true, plain, cells, cells);
        t.conserved = plain;
    }
    bool converted = false;
    for (int i = 0; i < setup->criteria.count; i++) {
        if (setup->criteria.at[i].primitive && !converted)
            system->to_primitive(&setup->options.physics, t.conserved + first, cells,
                                 t.primitive + first, cells, cells - 2 * first);
        converted = converted || setup->criteria.at[i].primitive;
        apply_criterion(&t, &setup->criteria.at[i]);
    }
    if (setup->multiresolution > 0)
        tmk_multiresolution_tag(
            setup,
            &(tmk_array){(double *)t.conserved, t.padded, t.job->level->index, system->variables},
            t.valid, t.excess);
}

/* The estimate is for a full step, even if this one is cut short to land on a frame. */
static void apply_richardson(const tagger *t) {
    const tmk_setup *setup = t->job->step->setup;
    const int level = t->job->level->index;
    const tmk_array padded = {(double *)t->conserved, t->padded, level,
                              tmk_components(setup) + tmk_coefficients_of(setup).count};
    const double rate =
        t->job->step->rate * tmk_spacing(setup, 0, 0) / tmk_spacing(setup, level, 0);
    if (rate <= 0)
        return;
    const double dt = setup->time.cfl / rate;
    const tmk_options options = tmk_job_options(t->job, dt);
    tmk_richardson_tag(setup, &options, &padded, t->valid, dt, t->excess);
}

/* regrid_tag: reads the padded patches. */
static void tag(const tmk_job *job, double *const *data, tmk_worker *worker) {
    const tmk_setup *setup = job->step->setup;
    tagger t = {.job = job, .conserved = data[0], .worker = worker->index};
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        t.valid = job->level->layout->boxes[patch];
        t.padded = tmk_box_grow(t.valid, setup->dim, tmk_tagging_ghost(setup));
        const ptrdiff_t cells = tmk_box_cells(t.padded);
        t.excess = tmk_worker_scratch(
            worker,
            (size_t)(cells * (1 + tmk_variables(setup) + tmk_components(setup)) + TMK_SLACK));
        memset(t.excess, 0, (size_t)cells * sizeof(double));
        apply_criteria(t, t.excess + cells);
        if (setup->richardson > 0)
            apply_richardson(&t);
        spare_solid(&t, tmk_level_matter(job->level, patch));
        apply_formula(&t, TMK_FORMULA_WHERE);
        apply_formula(&t, TMK_FORMULA_ONLY_WHERE);
        tmk_debug_note_tags(job, t.valid, t.padded, t.excess);
        list_tags(&t);
        t.conserved += cells * tmk_padded_arrays(setup);
    }
}

const tmk_job_type tmk_regrid_tag = {{"regrid_tag", tmk_job_run}, tag, TMK_PRIORITY_TAG};

void tmk_tag_submit(tmk_engine *engine, tmk_job job, tmk_buffer *padded, tmk_tags *tags) {
    const tmk_layout *layout = job.level->layout;
    const int level = job.level->index;
    if (!tags->found[level]) {
        tags->bundles[level] = layout->end_own - layout->first_own;
        tags->found[level] = TMK_NEW(tmk_boxes, tags->bundles[level]);
    }
    job.tags = &tags->found[level][job.bundle - layout->first_own];
    tmk_task *task = tmk_job_task(engine, &tmk_regrid_tag, job, &tags->group);
    tmk_task_use(task, padded, TMK_READ);
    tmk_task_submit(task);
}

void tmk_fill_and_tag_submit(tmk_engine *engine, tmk_job job, const tmk_fill_sources *sources,
                             tmk_tags *tags) {
    job.wide = tags && tmk_tagging_ghost(engine->setup) > engine->setup->scheme->ghost;
    tmk_fill_send(engine, &tmk_ghost_fill, job, sources);
    for (job.bundle = job.level->layout->first_own; job.bundle < job.level->layout->end_own;
         job.bundle++) {
        tmk_buffer *padded = tmk_fill_submit(engine, &tmk_ghost_fill, job, sources);
        if (tags)
            tmk_tag_submit(engine, job, padded, tags);
        tmk_buffer_release(engine->runtime, padded);
    }
    tmk_engine_end_phase(engine);
}

typedef struct {
    int level;
    tmk_box box;
} level_tag;

void tmk_tags_collect(tmk_engine *engine, tmk_tags *tags, int base,
                      tmk_boxes by_level[TMK_MAX_LEVELS]) {
    tmk_group_wait(engine->runtime, &tags->group);
    TMK_LIST(level_tag) mine = {0};
    for (int level = base; level < TMK_MAX_LEVELS; level++) {
        for (int b = 0; b < tags->bundles[level]; b++) {
            const tmk_boxes *found = &tags->found[level][b];
            for (int i = 0; i < found->count; i++)
                TMK_PUSH(mine, (level_tag){level, found->at[i]});
            free(found->at);
        }
        free(tags->found[level]);
        tags->found[level] = NULL;
        tags->bundles[level] = 0;
    }
    const double start = tmk_now();
    int count = 0;
    level_tag *all =
        tmk_ranks_gather(engine->ranks, mine.at, mine.count, sizeof(level_tag), true, &count);
    tmk_runtime_note_collective(engine->runtime, start);
    for (int i = 0; i < count; i++)
        TMK_PUSH(by_level[all[i].level], all[i].box);
    free(all);
    free(mine.at);
}
