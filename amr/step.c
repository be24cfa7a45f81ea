/* Figure 1.1 of Colella et al. (2008), with two changes. Reflux comes before average_down. And a
 * level is tagged at the start of its last step before a regrid, not at the end, so that the new
 * mesh is laid out while that step and the finer ones run; the buffer is a cell wider to match. */
#include "amr/step.h"

#include "amr/tasks/advance.h"
#include "amr/tasks/coarsen.h"
#include "amr/tasks/debug.h"
#include "amr/tasks/fill.h"
#include "amr/tasks/regrid.h"
#include "amr/tasks/repair.h"
#include "amr/tasks/synchronise.h"

enum { BALANCE_STEPS = 8 };

/* A level's step: number `index` of the `count` that make up the coarse step. */
typedef struct {
    int level;
    int64_t index, count;
} level_step;

typedef struct {
    tmk_engine *engine;
    tmk_hierarchy *h;
    tmk_coarse_step *step;
    tmk_callback before_wait;
    double start, dt;
    tmk_tags tags;
    /* By level, during its step. A level's fine fluxes last through the step of the level below. */
    tmk_level_data *before[TMK_MAX_LEVELS], *coarse_fluxes[TMK_MAX_LEVELS],
        *fine_fluxes[TMK_MAX_LEVELS];
    tmk_received early[TMK_MAX_LEVELS], late[TMK_MAX_LEVELS]; /* from the coarser level */
} stepper;

/* Steps of the next finer level in one of this. */
static int substeps(const stepper *s, int level) {
    return s->step->subcycle ? s->engine->setup->gridding.ratio[level] : 1;
}

static tmk_job job_at(const stepper *s, level_step t) {
    return (tmk_job){.step = s->step,
                     .level = s->h->levels[t.level],
                     .finer = t.level + 1 < s->h->count ? s->h->levels[t.level + 1] : NULL,
                     .time = s->start + s->dt * (double)t.index / (double)t.count,
                     .dt = s->dt / (double)t.count};
}

static void check_fill_times(const tmk_job *job, const tmk_fill_sources *sources) {
    const double time = tmk_job_stage_time(job);
    if (sources->same)
        tmk_debug_check_time(job, "its own state", sources->same->time, time);
    if (!sources->early)
        return;
    const double early = sources->early->time, late = sources->late ? sources->late->time : early;
    tmk_debug_check_time(job, "the coarser state", early + job->alpha * (late - early), time);
}

static void submit_stage(stepper *s, tmk_job job, bool tag) {
    tmk_engine *engine = s->engine;
    const int l = job.level->index;
    const tmk_layout *layout = job.level->layout;
    const tmk_fill_sources sources = {s->h->state[l], l > 0 ? s->before[l - 1] : NULL,
                                      l > 0 ? s->h->state[l - 1] : NULL, &s->early[l], &s->late[l]};
    const tmk_advance_data data = {s->before[l], tmk_level_data_create(layout), s->fine_fluxes[l],
                                   s->coarse_fluxes[l]};
    tmk_level_data *padded = tmk_level_data_create(layout);
    const tmk_setup *setup = engine->setup;
    data.next->time =
        job.time + job.dt * (job.stage + 1 < setup->stages ? setup->stage_time[job.stage + 1] : 1);
    check_fill_times(&job, &sources);
    tmk_level_data_seal(sources.same);
    if (tag && setup->tagging_ghost > setup->ghost) {
        tmk_fill_and_tag_submit(engine, job, &sources, &s->tags);
        tag = false;
    }
    job.diagnose = job.stage == 0;
    tmk_fill_send(engine, &tmk_ghost_fill, job, &sources);
    if (setup->barriers) {
        for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++)
            *tmk_buffer_of(padded, job.bundle) =
                tmk_fill_submit(engine, &tmk_ghost_fill, job, &sources);
    }
    tmk_engine_end_phase(engine);
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        /* The graph interleaves the two phases, a bundle at a time. */
        tmk_runtime_label(engine->runtime, engine->step, engine->phase - 1);
        tmk_buffer *filled = setup->barriers
                                 ? *tmk_buffer_of(padded, job.bundle)
                                 : tmk_fill_submit(engine, &tmk_ghost_fill, job, &sources);
        *tmk_buffer_of(padded, job.bundle) = NULL;
        tmk_runtime_label(engine->runtime, engine->step, engine->phase);
        if (tag)
            tmk_tag_submit(engine, job, filled, &s->tags);
        tmk_advance_submit(engine, job, filled, &data);
    }
    tmk_engine_end_phase(engine);
    tmk_repair_submit(engine, job, data.next, data.base);
    tmk_level_data_release(engine->runtime, padded);
    tmk_level_data_release(engine->runtime, s->h->state[l]);
    s->h->state[l] = data.next;
}

static void step_level(stepper *s, level_step t, bool tag) {
    const tmk_setup *setup = s->engine->setup;
    const int l = t.level, siblings = l > 0 ? substeps(s, l - 1) : 1;
    tmk_job job = job_at(s, t);
    job.first_substep = t.index % siblings == 0;
    job.odd = (s->h->progress.step % 2 * t.count + t.index) % 2;
    s->before[l] = tmk_level_data_share(s->h->state[l]);
    s->coarse_fluxes[l] = tmk_level_data_create(job.level->layout);
    if (l > 0 && job.first_substep)
        s->fine_fluxes[l] = tmk_level_data_create(job.level->layout);
    for (int stage = 0; stage < setup->stages; stage++) {
        job.stage = stage;
        job.alpha = ((double)(t.index % siblings) + setup->stage_time[stage]) / siblings;
        submit_stage(s, job, tag && stage == 0);
    }
    TMK_EACH_OPERATOR (op, setup)
        if (op->phase == TMK_ON_LEVEL)
            op->submit(op, s->engine, &job, s->h->state[l]);
    s->h->progress.cell_updates += tmk_layout_cells(job.level->layout);
}

static void synchronise(stepper *s, level_step t) {
    const int l = t.level;
    const tmk_job job = job_at(s, t);
    tmk_debug_check_time(&job, "the finer state", s->h->state[l + 1]->time, s->h->state[l]->time);
    if (s->engine->setup->reflux) {
        tmk_reflux_submit(s->engine, job, s->h->state[l], s->before[l], s->coarse_fluxes[l],
                          s->fine_fluxes[l + 1]);
        tmk_repair_submit(s->engine, job, s->h->state[l], NULL);
    }
    tmk_level_data_release(s->engine->runtime, s->fine_fluxes[l + 1]);
    tmk_level_data_seal(s->h->state[l + 1]);
    tmk_average_down_submit(s->engine, job, s->h->state[l], s->h->state[l + 1]);
}

/* Moves the state, which is at `time`, to a hierarchy that has new levels from `first` up. */
static void move_to(stepper *s, tmk_hierarchy next, int first, double time) {
    tmk_engine *engine = s->engine;
    for (int l = first; l < next.count; l++) {
        const tmk_layout *layout = next.levels[l]->layout;
        if (l < s->h->count && layout == s->h->levels[l]->layout) {
            next.state[l] = tmk_level_data_share(s->h->state[l]);
            continue;
        }
        const tmk_fill_sources sources = {.same = s->h->state[l],
                                          .early = l > 0 ? next.state[l - 1] : NULL};
        tmk_job job = {.step = s->step, .level = next.levels[l], .time = time};
        next.state[l] = tmk_level_data_create(layout);
        next.state[l]->time = job.time;
        check_fill_times(&job, &sources);
        tmk_fill_send(engine, &tmk_regrid, job, &sources);
        for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++)
            *tmk_buffer_of(next.state[l], job.bundle) =
                tmk_fill_submit(engine, &tmk_regrid, job, &sources);
        tmk_engine_end_phase(engine);
    }
    tmk_hierarchy_truncate(engine->runtime, s->h, 0);
    *s->h = next;
}

/* Replaces the levels above the one that has just finished step `t`. */
static void regrid(stepper *s, level_step t) {
    s->before_wait.call(s->before_wait.context);
    tmk_hierarchy next = tmk_hierarchy_share(s->h);
    tmk_hierarchy_truncate(s->engine->runtime, &next, t.level + 1);
    next.count = tmk_regrid_levels(s->engine, s->h, t.level, &s->tags, true, next.levels, s->step);
    for (int l = t.level; l < TMK_MAX_LEVELS; l++)
        next.progress.since_regrid[l] = 0;
    tmk_coarsen_submit(s->engine, job_at(s, t), s->h, &next, t.level + 1);
    move_to(s, next, t.level + 1, job_at(s, (level_step){t.level, t.index + 1, t.count}).time);
}

/* Level 0 has no regrids, at which the others are balanced. */
static void rebalance(stepper *s) {
    s->before_wait.call(s->before_wait.context);
    tmk_hierarchy next = {.progress = s->h->progress, .count = s->h->count};
    if (tmk_rebalance_levels(s->engine, s->h, next.levels))
        move_to(s, next, 0, s->start + s->dt);
}

/* `regrid_follows` says that a coarser level regrids as this step ends, which covers this one. */
static void advance(stepper *s, level_step t, bool regrid_follows) {
    const tmk_setup *setup = s->engine->setup;
    const int l = t.level;
    const bool tag =
        l < setup->gridding.max_level &&
        (++s->h->progress.since_regrid[l] >= setup->regrid_interval[l] || regrid_follows);

    step_level(s, t, tag);
    if (l + 1 < s->h->count) {
        const int n = substeps(s, l);
        for (int k = 0; k < n; k++)
            advance(s, (level_step){l + 1, t.index * n + k, t.count * n}, tag && k == n - 1);
        tmk_halo_finish(s->engine, &s->early[l + 1]);
        tmk_halo_finish(s->engine, &s->late[l + 1]);
        synchronise(s, t);
    }
    tmk_level_data_release(s->engine->runtime, s->before[l]);
    tmk_level_data_release(s->engine->runtime, s->coarse_fluxes[l]);
    if (tag && !regrid_follows)
        regrid(s, t);
}

void tmk_step_submit(tmk_engine *engine, tmk_hierarchy *hierarchy, double dt, tmk_coarse_step *step,
                     tmk_callback before_wait) {
    stepper s = {.engine = engine,
                 .h = hierarchy,
                 .step = step,
                 .before_wait = before_wait,
                 .start = hierarchy->progress.time,
                 .dt = dt};
    engine->step = hierarchy->progress.step + 1;
    tmk_runtime_label(engine->runtime, engine->step, engine->phase);
    tmk_engine_reserve(engine, hierarchy);
    advance(&s, (level_step){.count = 1}, false);
    if (engine->ranks->size > 1 && engine->step % BALANCE_STEPS == 2)
        rebalance(&s);
}
