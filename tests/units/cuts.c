/* What lets the work be cut in any way: sums, the lattice, symmetric regions, and shares. */
#include "base/sum.h"
#include "tests/units/refine.h"
#include "tests/units/units.h"

#include <float.h>
#include <math.h>

START_TEST(a_sum_is_the_same_in_any_order_and_grouping) {
    enum { TERMS = 200, GROUPS = 7 };
    dice d = dice_from(_i);
    double terms[TERMS];
    tmk_sum forward = {0}, groups[GROUPS] = {0};
    for (int i = 0; i < TERMS; i++) {
        terms[i] = ldexp(roll(&d) - 0.5, roll_int(&d, -40 * _i, 40 * _i));
    }
    tmk_sum_add_all(&forward, terms, TERMS);
    for (int i = TERMS - 1; i >= 0; i--)
        tmk_sum_add(&groups[roll_int(&d, 0, GROUPS - 1)], terms[i]);
    for (int g = 1; g < GROUPS; g++)
        tmk_sum_combine(&groups[0], &groups[g]);
    ck_assert_double_eq(tmk_sum_value(&groups[0]), tmk_sum_value(&forward));
}
END_TEST

static const struct {
    double terms[3], sum;
} sums[] = {{{0}, 0},
            {{1e15, 0.375, -1e15}, 0.375},
            {{-1, 0x1p-50, 0}, -1 + 0x1p-50},
            {{0x1p26, -0x1p26 + 0x1p-26, 0}, 0x1p-26},
            {{DBL_MAX, DBL_MAX, -DBL_MAX}, DBL_MAX},
            {{DBL_TRUE_MIN, DBL_TRUE_MIN, DBL_MIN}, DBL_MIN + 2 * DBL_TRUE_MIN},
            {{1, -INFINITY, 1}, -INFINITY}};

START_TEST(a_sum_is_exact_where_doubles_would_round) {
    tmk_sum sum = {0};
    tmk_sum_add_all(&sum, sums[_i].terms, 3);
    ck_assert_double_eq(tmk_sum_value(&sum), sums[_i].sum);
}
END_TEST

START_TEST(a_division_is_its_own_mirror_image) {
    for (int n = 1; n < 70; n++) {
        const tmk_division v = tmk_divide(n, _i);
        REQUIRE(tmk_division_edge(&v, 0) == 0 && v.count <= n / _i + 3);
        for (int piece = 0; piece < v.count; piece++) {
            const int lo = tmk_division_edge(&v, piece), hi = tmk_division_edge(&v, piece + 1);
            REQUIRE(lo < hi && hi - lo <= _i && n - lo == tmk_division_edge(&v, v.count - piece));
            for (int unit = lo; unit < hi; unit++)
                REQUIRE(tmk_division_piece(&v, unit) == piece);
        }
    }
}
END_TEST

/* A mirror in x, and then x and y exchanged. */
static tmk_box turn(tmk_box box, int n) {
    return (tmk_box){{box.lo[1], n - box.hi[0], box.lo[2]}, {box.hi[1], n - box.lo[0], box.hi[2]}};
}

static tmk_layout *layout_of(const tmk_domain *domain, tmk_boxes boxes) {
    return tmk_layout_create(domain, boxes, &(tmk_partition){.ranks = 1, .workers = 1},
                             (tmk_hints){0});
}

static tmk_gridding square(dice *d, int dim) {
    const int n = dim == 2 ? roll_int(d, 30, 150) : roll_int(d, 9, 24), block = roll_int(d, 2, 9);
    tmk_gridding g = {.max_level = 2,
                      .ratio = {2, 2, 2},
                      .buffer = {1, 2},
                      .block = {block, block, block},
                      .max_patch = {64, 32, 32},
                      .efficiency = 0.5 + 0.4 * roll(d),
                      .ghost = 2};
    const bool periodic = roll(d) < 0.5;
    for (int l = 0; l < 3; l++)
        g.domain[l] =
            (tmk_domain){dim, {n << l, n << l, dim == 3 ? n << l : 1}, {periodic, periodic}};
    return g;
}

/* The second mesh is of turned tags, and is cut for another machine. */
START_TEST(turning_the_tags_turns_the_region) {
    dice d = dice_from(_i);
    const tmk_gridding g = square(&d, 2 + _i % 2);
    tmk_boxes tags[2][2] = {0}, boxes[2][3] = {0};
    for (int l = 0; l < 2; l++)
        for (int i = 0; i < 40; i++) {
            const int *n = g.domain[l].n;
            const tmk_box tag = tmk_box_of_cell((int[]){
                roll_int(&d, 0, n[0] - 1), roll_int(&d, 0, n[1] / 2), roll_int(&d, 0, n[2] - 1)});
            TMK_PUSH(tags[0][l], tag);
            TMK_PUSH(tags[1][l], turn(tag, n[0]));
        }
    refine(&g, 0, NULL, 1, 1, tags[0], boxes[0]);
    refine(&g, 0, NULL, 1, 5000, tags[1], boxes[1]);
    tmk_overlaps found = {0};
    for (int l = 1; l < 3; l++) {
        tmk_layout *plain = layout_of(&g.domain[l], boxes[0][l]),
                   *turned = layout_of(&g.domain[l], boxes[1][l]);
        ck_assert_int_eq(tmk_layout_cells(plain), tmk_layout_cells(turned));
        for (int p = 0; p < plain->count; p++)
            REQUIRE(tmk_layout_overlaps(turned, turn(plain->boxes[p], g.domain[l].n[0]), &found) ==
                    tmk_box_cells(plain->boxes[p]));
        tmk_layout_release(plain);
        tmk_layout_release(turned);
        free(tags[0][l - 1].at);
        free(tags[1][l - 1].at);
    }
    free(found.at);
}
END_TEST

/* Patches of eight cells in 1D, from `first` up to `end`, on four ranks. */
static tmk_layout *row(int cells, int first, int end, tmk_hints hints) {
    tmk_boxes boxes = {0};
    for (int lo = first; lo < end; lo += 8)
        TMK_PUSH(boxes, (tmk_box){{lo, 0, 0}, {lo + 8, 1, 1}});
    return tmk_layout_create(&(tmk_domain){1, {cells, 1, 1}}, boxes,
                             &(tmk_partition){.ranks = 4, .workers = 4}, hints);
}

static int rank_of(const tmk_layout *layout, int patch) {
    return layout->bundles[layout->bundle_of[patch]].rank;
}

START_TEST(shares_follow_measured_costs) {
    tmk_layout *even = row(128, 0, 128, (tmk_hints){0});
    tmk_cost_measure(even, 0, 2, false);
    tmk_cost_measure(even, 0, 7, true);
    tmk_costs costs = tmk_costs_own(even);
    costs.seconds[1] = costs.seconds[2] = costs.seconds[3] = 1;
    tmk_costs_complete(&costs);
    float *expected = tmk_costs_expect(&costs, &(tmk_boxes){even->boxes, even->count});
    tmk_layout *fair = row(128, 0, 128, (tmk_hints){expected});
    for (int p = 0; p < 16; p++)
        ck_assert_int_eq(rank_of(fair, p), p == 0 ? 0 : p < 3 ? 1 : p == 3 ? 2 : 3);
    ck_assert(costs.heaviest == 9 && fair->heaviest == 4.5 && tmk_costs_favour(&costs, fair));
    free(expected);
    free(costs.seconds);
    tmk_layout_release(even);
    tmk_layout_release(fair);
}
END_TEST

START_TEST(fine_patches_prefer_the_ranks_of_their_parents) {
    tmk_layout *coarse = row(128, 0, 128, (tmk_hints){0}),
               *fine = row(256, 184, 200, (tmk_hints){.parents = coarse});
    ck_assert(rank_of(fine, 0) == 2 && rank_of(fine, 1) == 3);
    tmk_layout_release(coarse);
    tmk_layout_release(fine);
}
END_TEST

void add_cut_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_sum_is_the_same_in_any_order_and_grouping, 0, 8);
    tcase_add_loop_test(tests, a_sum_is_exact_where_doubles_would_round, 0, TMK_COUNT(sums));
    tcase_add_loop_test(tests, a_division_is_its_own_mirror_image, 1, 10);
    tcase_add_loop_test(tests, turning_the_tags_turns_the_region, 0, 30);
    tcase_add_test(tests, shares_follow_measured_costs);
    tcase_add_test(tests, fine_patches_prefer_the_ranks_of_their_parents);
}
