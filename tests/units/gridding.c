/* Random tags must give valid, properly nested levels. The checks use maps of cells, not the
 * layouts' own index. */
#include "amr/mesh/invariants.h"
#include "tests/units/refine.h"
#include "tests/units/units.h"

#include <string.h>

enum { LEVELS = 4 };

static const tmk_partition alone = {.ranks = 1, .workers = 1};

static tmk_gridding random_gridding(dice *d, int dim) {
    tmk_gridding g = {.max_level = dim < 3 ? 3 : 2,
                      .efficiency = 0.5 + 0.5 * roll(d),
                      .ghost = 4,
                      .domain = {{dim, {1, 1, 1}}}};
    for (int k = 0; k < dim; k++) {
        g.domain[0].n[k] = roll_int(d, 3, dim == 1 ? 90 : dim == 2 ? 25 : 11);
        g.domain[0].periodic[k] = roll(d) < 0.5;
        g.max_patch[k] = roll_int(d, 6, 30);
    }
    for (int l = 0; l < LEVELS; l++) {
        g.ratio[l] = 2 * roll_int(d, 1, l == 0 || dim == 1 ? 4 - dim / 2 - dim / 3 : 1);
        g.buffer[l] = roll_int(d, 0, 2);
        g.block[l] = roll_int(d, 1, 9);
        g.domain[l + 1] = g.domain[l];
        for (int k = 0; k < dim; k++)
            g.domain[l + 1].n[k] *= g.ratio[l];
    }
    return g;
}

/* Also checks that the boxes lie in the domain and do not overlap. */
static bool *map_of(const tmk_domain *domain, const tmk_boxes *boxes) {
    const tmk_box whole = tmk_domain_box(domain);
    bool *map = TMK_NEW(bool, tmk_box_cells(whole));
    for (int i = 0; i < boxes->count; i++) {
        REQUIRE(!tmk_box_empty(boxes->at[i]) &&
                tmk_box_cells(tmk_box_intersection(boxes->at[i], whole)) ==
                    tmk_box_cells(boxes->at[i]));
        TMK_EACH_CELL (cell, boxes->at[i]) {
            REQUIRE(!map[tmk_box_index(whole, cell)]);
            map[tmk_box_index(whole, cell)] = true;
        }
    }
    return map;
}

/* Cells beyond a side that is not periodic need no cover. */
static bool covers(const tmk_domain *domain, const bool *map, tmk_box box) {
    TMK_EACH_CELL (cell, box) {
        int image[3];
        bool inside = true;
        for (int k = 0; k < 3; k++) {
            image[k] = (cell[k] % domain->n[k] + domain->n[k]) % domain->n[k];
            inside = inside && (domain->periodic[k] || image[k] == cell[k]);
        }
        if (inside && !map[tmk_box_index(tmk_domain_box(domain), image)])
            return false;
    }
    return true;
}

static tmk_boxes random_tags(dice *d, const tmk_boxes *patches) {
    tmk_boxes tags = {0};
    for (int count = patches->count ? roll_int(d, 1, 6) : 0; count > 0; count--) {
        const tmk_box patch = patches->at[roll_int(d, 0, patches->count - 1)];
        int cell[3];
        for (int k = 0; k < 3; k++)
            cell[k] = roll_int(d, patch.lo[k], patch.hi[k] - 1);
        TMK_PUSH(tags, tmk_box_of_cell(cell));
    }
    return tags;
}

static void check_level(const tmk_gridding *g, int l, const tmk_boxes boxes[],
                        const tmk_boxes *tags_to_cover) {
    const int dim = g->domain[0].dim, ratio = g->ratio[l];
    bool *coarse = map_of(&g->domain[l], &boxes[l]),
         *fine = map_of(&g->domain[l + 1], &boxes[l + 1]);
    for (int i = 0; i < boxes[l + 1].count; i++) {
        const tmk_box patch = boxes[l + 1].at[i];
        for (int k = 0; k < dim; k++) {
            REQUIRE(patch.lo[k] % ratio == 0 && patch.hi[k] % ratio == 0);
            REQUIRE(tmk_box_length(patch, k) <= TMK_MAX(g->max_patch[k], ratio));
        }
        /* The parents of its ghost cells, and their neighbours. */
        REQUIRE(covers(
            &g->domain[l], coarse,
            tmk_box_grow(tmk_box_coarsen(tmk_box_grow(patch, dim, g->ghost), dim, ratio), dim, 1)));
    }
    for (int i = 0; tags_to_cover && i < tags_to_cover->count; i++)
        REQUIRE(covers(
            &g->domain[l + 1], fine,
            tmk_box_refine(tmk_box_grow(tags_to_cover->at[i], dim, g->buffer[l]), dim, ratio)));
    free(coarse);
    free(fine);
}

static void regrid_and_check(dice *d, const tmk_gridding *g, int base, tmk_boxes boxes[]) {
    tmk_boxes tags[LEVELS] = {0}, copy = {0};
    for (int l = base; l < g->max_level; l++)
        tags[l] = random_tags(d, &boxes[l]);
    for (int l = base; l < g->max_level; l++)
        free(boxes[l + 1].at);
    for (int i = 0; i < boxes[base].count; i++)
        TMK_PUSH(copy, boxes[base].at[i]);
    tmk_layout *layout = tmk_layout_create(&g->domain[base], copy, &alone, (tmk_hints){0});
    refine(g, base, layout, g->max_level - 1, 1, tags, boxes);
    tmk_layout_release(layout);
    for (int l = base; l < g->max_level; l++) {
        check_level(g, l, boxes, base == 0 ? &tags[l] : NULL);
        free(tags[l].at);
    }
}

START_TEST(random_tags_give_nested_levels) {
    dice d = dice_from(_i);
    const tmk_gridding g = random_gridding(&d, 1 + _i % 3);
    tmk_boxes boxes[LEVELS] = {tmk_cut_base(&g, 1, 0)};
    bool *map = map_of(&g.domain[0], &boxes[0]);
    ck_assert(covers(&g.domain[0], map, tmk_domain_box(&g.domain[0])));
    free(map);
    for (int round = 0; round < 12; round++) {
        const int base = round < 3 ? 0 : roll_int(&d, 0, g.max_level - 1);
        if (boxes[base].count > 0)
            regrid_and_check(&d, &g, base, boxes);
    }
    ck_assert_int_gt(boxes[1].count, 0);
    for (int l = 0; l < LEVELS; l++)
        free(boxes[l].at);
}
END_TEST

/* Levels in 1D on 32, 64 and 128 cells, each given as the ends of up to two patches. */
static const struct {
    int ends[3][4], base, level, tag;
    const char *fault;
} meshes[] = {
    {{{0, 32}, {16, 48}, {56, 64}}, 0, 0, 8, NULL},
    {{{0, 32}, {16, 48}, {56, 64}}, 0, 0, 7, "cell (7, 0, 0) of level 0 is tagged but not refined"},
    {{{0, 32}, {16, 48}}, 1, 1, 30, "tagged but not refined"},
    {{{0, 32}, {16, 48}}, 1, 1, 17, NULL}, /* too near level 1's edge */
    {{{0, 32}, {16, 48}}, 0, 1, 17, "tagged but not refined"},
    {{{0, 31}, {16, 48}}, 0, 0, 8, "does not cover"},
    {{{0, 32}, {16, 34, 32, 48}}, 0, 0, 8, "level 1 overlap"},
    {{{0, 32}, {16, 48}, {36, 64}}, 0, 0, 8, "level 2 is not properly nested"}};

START_TEST(the_invariants_find_each_kind_of_broken_mesh) {
    const tmk_gridding g = {.max_level = 2,
                            .domain = {{1, {32, 1, 1}}, {1, {64, 1, 1}}, {1, {128, 1, 1}}},
                            .ratio = {2, 2, 2},
                            .block = {2, 2, 2},
                            .max_patch = {64},
                            .ghost = 4};
    tmk_layout *layouts[TMK_MAX_LEVELS] = {0};
    for (int l = 0; l < 3 && meshes[_i].ends[l][1] > 0; l++) {
        const int *ends = meshes[_i].ends[l];
        tmk_boxes boxes = {0};
        for (int i = 0; i < 4 && ends[i + 1] > 0; i += 2)
            TMK_PUSH(boxes, (tmk_box){{ends[i], 0, 0}, {ends[i + 1], 1, 1}});
        layouts[l] = tmk_layout_create(&g.domain[l], boxes, &alone, (tmk_hints){0});
    }
    tmk_box tag = tmk_box_of_cell((int[3]){meshes[_i].tag});
    tmk_error error = {0};
    const bool holds = tmk_mesh_is_valid(&g, layouts, &error) &&
                       tmk_mesh_refines(&g, layouts, meshes[_i].base, meshes[_i].level,
                                        &(tmk_boxes){&tag, 1}, &error);
    ck_assert_msg(meshes[_i].fault ? !holds && strstr(error.message, meshes[_i].fault) : holds,
                  "'%s'", error.message);
    for (int l = 0; l < 3; l++)
        tmk_layout_release(layouts[l]);
}
END_TEST

void add_gridding_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_invariants_find_each_kind_of_broken_mesh, 0, TMK_COUNT(meshes));
    tcase_add_loop_test(tests, random_tags_give_nested_levels, 0, 90);
}
