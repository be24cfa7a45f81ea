#include "amr/tasks/regrid.h"

#include "amr/estimate.h"
#include "amr/tasks/debug.h"

#include <math.h>

enum { PATCHES_PER_PLAN = 16 };

typedef struct {
    const tmk_engine *engine;
    const tmk_layout *base_layout;
    int base, top;
    const tmk_boxes *tags;
    tmk_layout **layouts;
} cluster_argument;

static void cluster(const void *argument, double *const *data, tmk_worker *worker) {
    (void)data, (void)worker;
    const cluster_argument *a = argument;
    const tmk_gridding *gridding = &a->engine->setup->gridding;
    tmk_boxes boxes[TMK_MAX_LEVELS] = {0};
    tmk_gridding_refine(gridding, a->base, a->base_layout, a->top, a->tags, boxes);
    for (int l = a->base + 1; l <= a->top + 1; l++)
        if (boxes[l].count > 0)
            a->layouts[l] =
                tmk_layout_create(&gridding->domain[l], boxes[l], &a->engine->partition);
}

typedef struct {
    tmk_level *level;
    const tmk_layout *replaced;
    bool transfer;
    int part, parts;
} plan_argument;

static void plan(const void *argument, double *const *data, tmk_worker *worker) {
    (void)data;
    const plan_argument *a = argument;
    tmk_level_plan(a->level, a->transfer, a->replaced, a->part, a->parts, worker);
}

const tmk_codelet tmk_regrid_cluster = {"regrid_cluster", cluster};
const tmk_codelet tmk_regrid_plan = {"regrid_plan", plan};

static void submit_plans(tmk_engine *engine, plan_argument a, tmk_group *group) {
    const tmk_layout *layout = a.level->layout;
    a.parts = TMK_MIN(1 + layout->count / engine->ranks->size / PATCHES_PER_PLAN,
                      TMK_MAX(layout->end_own - layout->first_own, 1));
    const tmk_task_spec spec = {.codelet = &tmk_regrid_plan,
                                .group = group,
                                .level = a.level->index,
                                .priority = TMK_PRIORITY_PLAN,
                                .home = -1,
                                .work = (double)layout->count / a.parts};
    for (; a.part < a.parts; a.part++)
        tmk_task_submit(tmk_task_create(engine->runtime, &spec, &a, sizeof a));
}

static void lay_out(tmk_engine *engine, const tmk_hierarchy *h, int base, tmk_tags *tags,
                    tmk_layout *layouts[]) {
    tmk_boxes by_level[TMK_MAX_LEVELS] = {0};
    tmk_tags_collect(engine, tags, base, by_level);
    const int top = TMK_MIN(h->count, engine->setup->gridding.max_level) - 1;
    const cluster_argument a = {engine, h->levels[base]->layout, base, top, by_level, layouts};
    tmk_group group = {0};
    const tmk_task_spec spec = {.codelet = &tmk_regrid_cluster,
                                .group = &group,
                                .level = base,
                                .priority = TMK_PRIORITY_PLAN,
                                .home = -1,
                                .work = by_level[top].count};
    tmk_task_submit(tmk_task_create(engine->runtime, &spec, &a, sizeof a));
    tmk_group_wait(engine->runtime, &group);
    for (int l = 0; l < TMK_MAX_LEVELS; l++)
        free(by_level[l].at);
}

int tmk_regrid_levels(tmk_engine *engine, const tmk_hierarchy *h, int base, tmk_tags *tags,
                      bool transfer, tmk_level *levels[TMK_MAX_LEVELS], tmk_coarse_step *step) {
    tmk_layout *layouts[TMK_MAX_LEVELS] = {0};
    lay_out(engine, h, base, tags, layouts);
    tmk_debug_check_regrid(step, h, base, layouts);
    double cells = 0;
    for (int l = 0; l < TMK_MAX_LEVELS && (l <= base || layouts[l]); l++)
        cells += (double)tmk_layout_cells(l <= base ? h->levels[l]->layout : layouts[l]);
    if (tmk_estimate_bytes(engine->setup, cells) > 1e9 * engine->setup->memory) {
        step->outgrown = (int64_t)fmin(cells, 1e18);
        for (int l = 0; l < TMK_MAX_LEVELS; l++)
            tmk_layout_release(layouts[l]);
        return base + 1;
    }
    tmk_layout *coarse = h->levels[base]->layout;
    tmk_group group = {0};
    int l = base + 1;
    for (; l < TMK_MAX_LEVELS && layouts[l]; coarse = levels[l++]->layout) {
        tmk_level *old = l < h->count ? h->levels[l] : NULL;
        const bool same = old && tmk_layout_same_boxes(old->layout, layouts[l]);
        if (same && old->coarse == coarse) {
            levels[l] = tmk_level_share(old);
        } else {
            levels[l] = tmk_level_create(engine->setup, l, same ? old->layout : layouts[l], coarse);
            submit_plans(engine,
                         (plan_argument){.level = levels[l],
                                         .replaced = old ? old->layout : NULL,
                                         .transfer = transfer && !same},
                         &group);
        }
        tmk_layout_release(layouts[l]);
    }
    tmk_group_wait(engine->runtime, &group);
    return l;
}

void tmk_mesh_from_layouts(tmk_engine *engine, tmk_hierarchy *h, tmk_layout *const layouts[],
                           int count) {
    tmk_group group = {0};
    for (int l = 0; l < count; l++) {
        h->levels[l] =
            tmk_level_create(engine->setup, l, layouts[l], l > 0 ? h->levels[l - 1]->layout : NULL);
        h->state[l] = tmk_level_data_create(layouts[l]);
        tmk_layout_release(layouts[l]);
        submit_plans(engine, (plan_argument){.level = h->levels[l]}, &group);
    }
    h->count = count;
    tmk_group_wait(engine->runtime, &group);
}
