#include "amr/tasks/prolong.h"

#include "amr/plan/level.h"

static void copy_parents(const tmk_prolong_request *r, double alpha, const tmk_array *to) {
    for (int i = 0; i < r->copy_count; i++) {
        if (alpha > 0)
            tmk_copy_interpolate(&r->copies[i], r->early, r->late, alpha, to->count, to->at);
        else
            tmk_copy_run(&r->copies[i], r->early, to->count, to->at);
    }
}

static void adjust_parents(const tmk_patch_context *parents, const tmk_prolong_request *r,
                           double *work) {
    TMK_EACH_OPERATOR (op, parents->setup) {
        if (!op->adjust_parents || r->alpha == 0 || r->alpha == 1)
            continue;
        tmk_array early = parents->padded;
        early.at = work;
        copy_parents(r, 0, &early);
        op->adjust_parents(op, parents, &early, r->alpha);
    }
}

static void prolong_fields(const tmk_patch_context *context, const tmk_prolongation *task,
                           bool saved) {
    TMK_EACH_FIELD (field, context->setup)
        if (field->prolong && field->saved == saved)
            field->prolong(field, context, task);
}

static const double *evaluate_fields(const tmk_patch_context *context, tmk_box part,
                                     const double *stored) {
    TMK_EACH_FIELD (field, context->setup) {
        if (!field->saved || field->prolong)
            continue;
        const tmk_view to = tmk_array_view(&context->padded, part, field->first);
        if (stored && tmk_level_stores(field)) {
            tmk_view_copy(to, tmk_array_view(&(tmk_array){(double *)stored, part}, part, 0), part,
                          field->arrays);
            stored += tmk_box_cells(part) * field->arrays;
        } else {
            field->evaluate(field, context, part, context->padded.time, to);
        }
    }
    return stored;
}

const double *tmk_prolong_region(const tmk_patch_context *context, const tmk_prolong_request *r) {
    const tmk_setup *setup = context->setup;
    const size_t size =
        (size_t)((tmk_box_cells(r->region->coarse) + TMK_SLACK) * setup->arrays.saved);
    tmk_patch_context parents = *context;
    parents.level--;
    parents.purpose = TMK_FOR_PROLONGATION;
    parents.padded = (tmk_array){
        tmk_worker_scratch(context->worker, size * (size_t)(1 + setup->geometry.dim)),
        r->region->coarse, context->level - 1, setup->arrays.saved, context->padded.time};
    const tmk_prolongation task = {.ratio = setup->gridding.ratio[context->level - 1],
                                   .coarse = &parents.padded,
                                   .fine = &context->padded,
                                   .part = r->region->fine,
                                   .regrid = r->regrid,
                                   .work = parents.padded.at + size};

    const bool early = !r->regrid && context->purpose == TMK_FOR_STEP &&
                       setup->arrays.padded > setup->arrays.filled;
    if (early) {
        copy_parents(r, 0, task.coarse);
        prolong_fields(context, &task, false);
    }
    if (!early || r->alpha > 0)
        copy_parents(r, r->alpha, task.coarse);
    adjust_parents(&parents, r, task.work);
    tmk_operators_apply(&parents, TMK_BOUNDARY);
    const double *rest = evaluate_fields(context, task.part, r->stored);
    prolong_fields(context, &task, true);
    return rest;
}
