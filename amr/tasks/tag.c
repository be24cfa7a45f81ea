#include "amr/tasks/tag.h"

#include "amr/tasks/debug.h"

/* Each run of tags along x. */
static void mark_tags(const tmk_patch_context *t, tmk_marker *marker) {
    const int n = tmk_box_length(t->valid, 0);
    TMK_EACH_ROW (cell, t->valid) {
        const double *tags = t->tags + tmk_box_index(t->padded.box, cell);
        for (int i = 0; i < n; i++) {
            if (!(tags[i] > 0))
                continue;
            tmk_box run = tmk_box_of_cell(cell);
            run.lo[0] += i;
            while (i < n && tags[i] > 0)
                i++;
            run.hi[0] = cell[0] + i;
            tmk_mark_tags(marker, run);
        }
    }
}

/* regrid_tag: reads the padded patches. */
static void tag(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const tmk_setup *setup = context->setup;
    tmk_marker marker = tmk_marker_create(&setup->gridding, context->level);
    tmk_array *padded = &context->padded;
    *padded = (tmk_array){
        .at = data[0], .level = context->level, .count = setup->arrays.filled, .time = job->time};
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        tmk_job_enter(job, patch, context);
        padded->box = tmk_box_grow(context->valid, setup->geometry.dim, setup->tagging_ghost);
        const ptrdiff_t cells = tmk_box_cells(padded->box);
        context->tags = TMK_NEW(double, cells + TMK_SLACK);
        tmk_operators_apply(context, TMK_TAG);
        tmk_debug_note_tags(job, context->valid, padded->box, context->tags);
        mark_tags(context, &marker);
        free(context->tags);
        padded->at += cells * setup->arrays.padded;
    }
    *job->marks = marker.marks;
}

const tmk_job_type tmk_regrid_tag = {{"regrid_tag", tmk_job_run}, tag, TMK_PRIORITY_TAG};

void tmk_tag_submit(tmk_engine *engine, tmk_job job, tmk_buffer *padded, tmk_tags *tags) {
    const tmk_layout *layout = job.level->layout;
    const int level = job.level->index;
    if (!tags->found[level]) {
        tags->bundles[level] = tmk_own_bundles(layout);
        tags->found[level] = TMK_NEW(tmk_marks, tags->bundles[level]);
    }
    job.marks = &tags->found[level][job.bundle - layout->first_own];
    tmk_task *task = tmk_job_task(engine, &tmk_regrid_tag, job, &tags->group);
    tmk_task_use(task, padded, TMK_READ);
    tmk_task_submit(task);
}

void tmk_fill_and_tag_submit(tmk_engine *engine, tmk_job job, const tmk_fill_sources *given,
                             tmk_tags *tags) {
    /* Messages that are kept for the substeps would be too narrow. */
    const tmk_fill_sources sources = {given->same, given->early, given->late};
    job.wide = tags && engine->setup->tagging_ghost > engine->setup->ghost;
    tmk_fill_send(engine, &tmk_ghost_fill, job, &sources);
    for (job.bundle = job.level->layout->first_own; job.bundle < job.level->layout->end_own;
         job.bundle++) {
        tmk_buffer *padded = tmk_fill_submit(engine, &tmk_ghost_fill, job, &sources);
        if (tags)
            tmk_tag_submit(engine, job, padded, tags);
        tmk_buffer_release(engine->runtime, padded);
    }
    tmk_engine_end_phase(engine);
}

tmk_marks tmk_tags_collect(tmk_engine *engine, tmk_tags *tags, int level) {
    tmk_group_wait(engine->runtime, &tags->group);
    tmk_marks marks = {0};
    for (int b = 0; b < tags->bundles[level]; b++)
        tmk_marks_take(&marks, &tags->found[level][b]);
    free(tags->found[level]);
    tags->found[level] = NULL;
    tags->bundles[level] = 0;
    return marks;
}
