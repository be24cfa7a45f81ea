#include "amr/tasks/interpolate.h"

#include "amr/tasks/boundary.h"

static void gather_parents(const tmk_interpolation *job, double weight, int components,
                           double *to) {
    for (int i = 0; i < job->piece_count; i++) {
        if (weight > 0)
            tmk_copy_interpolate(&job->copies[i], job->early, job->late, weight, components, to);
        else
            tmk_copy_run(&job->copies[i], job->early, components, to);
    }
}

static void drop_anchors(const tmk_setup *setup, const tmk_array *coarse, const tmk_array *target,
                         tmk_box region) {
    const int64_t from_cells = tmk_box_cells(coarse->box), to_cells = tmk_box_cells(target->box);
    /* Only the layer that touches the patch is ever read. */
    const tmk_box layer = tmk_box_intersection(
        region, tmk_box_grow(target->box, setup->dim, 1 - setup->scheme->ghost));
    if (tmk_box_empty(layer))
        return;
    TMK_EACH_CELL (cell, layer) {
        const tmk_box parent = tmk_box_coarsen(tmk_box_of_cell(cell), setup->dim,
                                               setup->gridding.ratio[coarse->level]);
        const double *from = coarse->at + tmk_box_index(coarse->box, parent.lo);
        double *to = target->at + target->arrays * to_cells + tmk_box_index(target->box, cell);
        for (int c = 0; c < coarse->arrays; c++)
            to[c * to_cells] = from[c * from_cells];
    }
}

/* Slopes keep a parent's plain mean. This shifts its children alike, to keep the weighted one. */
static void restore_sums(const tmk_setup *setup, const tmk_array *coarse, const tmk_array *target,
                         tmk_box region) {
    const tmk_system *system = setup->scheme->system;
    const int ratio = setup->gridding.ratio[coarse->level];
    const tmk_box parents = tmk_box_coarsen(region, setup->dim, ratio);
    for (int c = 0; c < system->variables; c++) {
        const int w = system->variables + system->conserved[c].capacity;
        double *q = target->at + c * tmk_box_cells(target->box);
        const double *weight = target->at + w * tmk_box_cells(target->box);
        TMK_EACH_CELL (parent, parents) {
            const tmk_box children = tmk_box_refine(tmk_box_of_cell(parent), setup->dim, ratio);
            const double *from = coarse->at + tmk_box_index(coarse->box, parent);
            double missing = from[c * tmk_box_cells(coarse->box)] *
                             from[w * tmk_box_cells(coarse->box)] * (double)tmk_box_cells(children),
                   total = 0;
            TMK_EACH_CELL (child, children) {
                const int64_t i = tmk_box_index(target->box, child);
                missing -= q[i] * weight[i];
                total += weight[i];
            }
            TMK_EACH_CELL (child, children)
                q[tmk_box_index(target->box, child)] += missing / total;
        }
    }
}

void tmk_interpolate(tmk_coarse_step *step, tmk_worker *worker, const tmk_interpolation *job,
                     const tmk_array *target) {
    const tmk_setup *setup = step->setup;
    const tmk_fine_region *region = job->region;
    const int components = tmk_components(setup), ratio = setup->gridding.ratio[target->level - 1];
    const size_t size = (size_t)((tmk_box_cells(region->coarse) + TMK_SLACK) * components);
    const tmk_array coarse = {tmk_worker_scratch(worker, size * (size_t)(1 + setup->dim)),
                              region->coarse, target->level - 1, components, target->time};
    if (job->anchors) {
        gather_parents(job, 0, components, coarse.at);
        drop_anchors(setup, &coarse, target, region->fine);
    }
    if (!job->anchors || job->weight > 0)
        gather_parents(job, job->weight, components, coarse.at);
    tmk_boundary_fill(step, worker->index, &coarse);
    tmk_apply_capacity(setup->scheme->system, true, coarse.at, tmk_box_cells(coarse.box),
                       tmk_box_cells(coarse.box));

    tmk_prolongation task = {.ratio = ratio,
                             .coarse = coarse.at,
                             .fine = tmk_array_view(target, region->fine, 0),
                             .physics = &setup->options.physics};
    for (int d = 0; d < 3; d++) {
        task.coarse_n[d] = tmk_box_length(region->coarse, d);
        task.n[d] = tmk_box_length(region->fine, d);
        task.skip[d] = d < setup->dim ? region->fine.lo[d] - (region->coarse.lo[d] + 1) * ratio : 0;
    }
    setup->scheme->prolong(&task, coarse.at + size);
    if (setup->scheme->system->capacity_count == 0)
        return;
    tmk_array_set_medium(step, worker->index, target, region->fine, job->medium, target->time);
    if (job->conserve)
        restore_sums(setup, &coarse, target, region->fine);
    tmk_array_apply_capacity(setup, target, region->fine, false);
}
