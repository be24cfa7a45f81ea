#include "amr/tasks/fill.h"

#include "amr/tasks/prolong.h"

/* Goes through a plan's lists, which are in the order of the patches. */
typedef struct {
    const tmk_fill *plan;
    double *const *same;
    tmk_prolong_request prolong;
    int next_copy, next_region, next_coarse_copy;
} filler;

/* An array at a time, so that cache lines shared by two copies are fetched once. */
static void copy_own_level(filler *f, int patch, double *to) {
    const tmk_copier *copier = &f->plan->same;
    const int first = f->next_copy;
    while (f->next_copy < copier->copies.count && copier->copies.at[f->next_copy].owner == patch)
        f->next_copy++;
    for (int c = 0; c < copier->components; c++)
        for (int i = first; i < f->next_copy; i++)
            tmk_copy_component(&copier->copies.at[i], f->same, c, to);
}

static void prolong_regions(filler *f, int patch, const tmk_patch_context *context) {
    const tmk_copier *copier = &f->plan->coarse;
    for (; f->next_region < f->plan->regions.count &&
           f->plan->regions.at[f->next_region].patch == patch;
         f->next_region++) {
        const int first = f->next_coarse_copy;
        while (f->next_coarse_copy < copier->copies.count &&
               copier->copies.at[f->next_coarse_copy].owner == f->next_region)
            f->next_coarse_copy++;
        f->prolong.region = &f->plan->regions.at[f->next_region];
        f->prolong.copies = &copier->copies.at[first];
        f->prolong.copy_count = f->next_coarse_copy - first;
        f->prolong.stored = tmk_prolong_region(context, &f->prolong);
    }
}

/* What follows once the saved fields are there inside the domain. */
static void complete_patch(const tmk_patch_context *context, bool diagnose) {
    const tmk_array *padded = &context->padded;
    TMK_EACH_FIELD (field, context->setup)
        if (!field->saved && field->evaluate)
            field->evaluate(field, context, padded->box, padded->time,
                            tmk_array_view(padded, padded->box, field->first));
    tmk_operators_apply(context, TMK_PREPARE);
    tmk_operators_apply(context, TMK_BOUNDARY);
    if (diagnose)
        tmk_operators_apply(context, TMK_DIAGNOSE);
}

static const tmk_fill *plan_among(const tmk_bundle_fills *fills, const tmk_job_type *type,
                                  const tmk_job *job) {
    return type == &tmk_regrid ? &fills->transfers
           : job->wide         ? &fills->wide_ghosts
                               : &fills->ghosts;
}

static const tmk_fill *plan_of(const tmk_job_type *type, const tmk_job *job) {
    return plan_among(tmk_level_fills(job->level, job->bundle), type, job);
}

/* Writes the patches; reads the inputs of the same level, then the coarse ones early and late. */
static void fill(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const tmk_setup *setup = context->setup;
    const tmk_fill *plan = plan_of(job->type, job);
    const bool regrid = job->type == &tmk_regrid;
    const int ghost = regrid ? 0 : job->wide ? setup->tagging_ghost : setup->ghost;
    double *const *early = data + 1 + plan->same.inputs.count;
    filler f = {.plan = plan,
                .same = data + 1,
                .prolong = {.early = early,
                            .late = early + plan->coarse.inputs.count,
                            .alpha = job->alpha,
                            .stored = plan->stored,
                            .regrid = regrid}};
    tmk_array *padded = &context->padded;
    *padded = (tmk_array){.at = data[0],
                          .level = context->level,
                          .count = regrid ? setup->arrays.saved : setup->arrays.filled,
                          .time = tmk_job_stage_time(job)};
    context->purpose = job->wide ? TMK_FOR_TAGS : TMK_FOR_STEP;
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        tmk_job_enter(job, patch, context);
        padded->box = tmk_box_grow(context->valid, setup->geometry.dim, ghost);
        copy_own_level(&f, patch, data[0]);
        prolong_regions(&f, patch, context);
        if (!regrid)
            complete_patch(context, job->diagnose);
        padded->at +=
            tmk_box_cells(padded->box) * (regrid ? setup->arrays.saved : setup->arrays.padded);
    }
}

const tmk_job_type tmk_ghost_fill = {
    {"ghost_fill", tmk_job_run}, fill, TMK_PRIORITY_FILL, TMK_WITHIN_STAGE};
const tmk_job_type tmk_regrid = {{"regrid", tmk_job_run}, fill, TMK_PRIORITY_REGRID};

/* Starts a pass over the messages, and says whether they are still to be sent. */
static bool start_pass(tmk_received *kept) {
    if (!kept)
        return true;
    kept->next = 0;
    return ++kept->passes == 1;
}

void tmk_fill_send(tmk_engine *engine, const tmk_job_type *type, tmk_job job,
                   const tmk_fill_sources *sources) {
    const tmk_level *level = job.level;
    const bool early = start_pass(sources->kept_early),
               late = job.alpha > 0 && start_pass(sources->kept_late);
    for (int i = tmk_own_bundles(level->layout); i < level->fill_count; i++) {
        const tmk_fill *plan = plan_among(&level->fills[i], type, &job);
        job.bundle = level->fills[i].bundle;
        tmk_halo_send(engine, job, &plan->same, sources->same);
        if (early)
            tmk_halo_send(engine, job, &plan->coarse, sources->early);
        if (late)
            tmk_halo_send(engine, job, &plan->coarse, sources->late);
    }
}

tmk_buffer *tmk_fill_submit(tmk_engine *engine, const tmk_job_type *type, tmk_job job,
                            const tmk_fill_sources *sources) {
    const tmk_fill *plan = plan_of(type, &job);
    tmk_task *task = tmk_job_task(engine, type, job, NULL);
    tmk_buffer *filled = tmk_buffer_create(engine->runtime, (size_t)plan->doubles + TMK_SLACK);
    tmk_received own = {0};
    const bool keep = sources->kept_early != NULL;
    tmk_task_use(task, filled, TMK_WRITE);
    tmk_halo_use(engine, task, &plan->same, sources->same, &own);
    tmk_halo_use(engine, task, &plan->coarse, sources->early, keep ? sources->kept_early : &own);
    if (job.alpha > 0)
        tmk_halo_use(engine, task, &plan->coarse, sources->late, keep ? sources->kept_late : &own);
    tmk_task_submit(task);
    tmk_halo_finish(engine, &own);
    if (type == &tmk_ghost_fill)
        tmk_buffer_seal(filled);
    return filled;
}
