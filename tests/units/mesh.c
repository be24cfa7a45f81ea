/* Boxes, the curve, layouts and clustering, against brute force. */
#include "amr/mesh/cluster.h"
#include "amr/mesh/curve.h"
#include "amr/mesh/layout.h"
#include "tests/units/units.h"

static const tmk_box cube = {.hi = {12, 12, 12}};

static tmk_box random_box(dice *d, int least, int most) {
    tmk_box box;
    for (int k = 0; k < 3; k++) {
        box.lo[k] = roll_int(d, least, most - 1);
        box.hi[k] = roll_int(d, box.lo[k] + 1, most);
    }
    return box;
}

static int covering(const tmk_box *boxes, int count, const int cell[3]) {
    const tmk_box point = tmk_box_of_cell(cell);
    int found = 0;
    for (int i = 0; i < count; i++)
        found += tmk_box_intersects(&boxes[i], &point);
    return found;
}

static tmk_boxes cube_with_holes(dice *d, tmk_box holes[5]) {
    tmk_boxes rest = {0};
    TMK_PUSH(rest, cube);
    for (int h = 0; h < 5; h++) {
        holes[h] = random_box(d, 1, 12);
        tmk_boxes_subtract(&rest, holes[h]);
    }
    return rest;
}

START_TEST(subtracting_and_merging_keep_exactly_the_right_cells) {
    dice d = dice_from(_i);
    tmk_box holes[5];
    tmk_boxes rest = cube_with_holes(&d, holes);
    tmk_boxes_merge(&rest);
    TMK_EACH_CELL (cell, cube)
        REQUIRE(covering(rest.at, rest.count, cell) == (covering(holes, 5, cell) == 0));
    free(rest.at);
}
END_TEST

static tmk_boxes single_cells(const tmk_domain *domain) {
    const tmk_box whole = tmk_domain_box(domain);
    tmk_boxes cells = {0};
    TMK_EACH_CELL (cell, whole)
        TMK_PUSH(cells, tmk_box_of_cell(cell));
    tmk_curve_sort(domain, &cells);
    return cells;
}

START_TEST(the_curve_steps_from_each_cell_to_a_neighbour) {
    const tmk_boxes cells =
        single_cells(&(tmk_domain){.dim = _i, .n = {16, _i > 1 ? 16 : 1, _i > 2 ? 16 : 1}});
    for (int i = 1; i < cells.count; i++) {
        int distance = 0;
        for (int k = 0; k < 3; k++)
            distance += abs(cells.at[i].lo[k] - cells.at[i - 1].lo[k]);
        REQUIRE(distance == 1);
    }
    free(cells.at);
}
END_TEST

static void check_overlaps(const tmk_layout *layout, tmk_box sought) {
    tmk_overlaps found = {0};
    int64_t cells = tmk_layout_overlaps(layout, sought, &found);
    TMK_EACH_CELL (cell, sought) {
        int image[3];
        for (int k = 0; k < 3; k++)
            image[k] = layout->domain.periodic[k] ? (cell[k] + 120) % 12 : cell[k];
        cells -= covering(layout->boxes, layout->count, image);
    }
    ck_assert_int_eq(cells, 0);
    for (int i = 0; i < found.count; i++) {
        const tmk_overlap *o = &found.at[i];
        REQUIRE(tmk_box_cells(tmk_box_intersection(o->image, layout->boxes[o->patch])) ==
                tmk_box_cells(o->part));
        for (int k = 0; k < 3; k++)
            REQUIRE((o->part.lo[k] - o->image.lo[k]) % 12 == 0);
    }
    free(found.at);
}

START_TEST(the_index_finds_every_overlap_through_periodic_seams) {
    dice d = dice_from(_i);
    tmk_box holes[5];
    const tmk_domain domain = {3, {12, 12, 12}, {_i & 1, _i & 2, _i & 4}};
    tmk_layout *layout =
        tmk_layout_create(&domain, cube_with_holes(&d, holes),
                          &(tmk_partition){.ranks = 1, .workers = 1}, (tmk_hints){0});
    ck_assert(tmk_layout_is_valid(layout));
    for (int trial = 0; trial < 10; trial++)
        check_overlaps(layout, random_box(&d, -14, 26));
    tmk_layout_release(layout);
}
END_TEST

START_TEST(overlapping_patches_are_not_valid) {
    tmk_boxes boxes = {0};
    TMK_PUSH(boxes, (tmk_box){{0, 0, 0}, {5, 1, 1}});
    TMK_PUSH(boxes, (tmk_box){{4, 0, 0}, {8, 1, 1}});
    tmk_layout *layout =
        tmk_layout_create(&(tmk_domain){1, {8, 1, 1}}, boxes,
                          &(tmk_partition){.ranks = 1, .workers = 1}, (tmk_hints){0});
    ck_assert(!tmk_layout_is_valid(layout));
    tmk_layout_release(layout);
}
END_TEST

static void share_backwards(void *rounds, const tmk_team_job *job) {
    ++*(int *)rounds;
    for (int i = tmk_section_count(job->patches) - 1; i >= 0; i--)
        job->run(job->context, tmk_section_of(job->patches, i));
}

/* Bundles must follow each other, and each share must be within a patch of the mean. */
static void check_bundles(const tmk_layout *layout, const float *costs, double mean,
                          double dearest) {
    double shares[7] = {0};
    int next = 0;
    for (int b = 0; b < layout->bundle_count; b++) {
        const tmk_bundle *bundle = &layout->bundles[b];
        REQUIRE(bundle->first == next && bundle->end > next);
        REQUIRE((bundle->rank == layout->rank) == (b >= layout->first_own && b < layout->end_own));
        double cost = 0;
        for (; next < bundle->end; next++) {
            REQUIRE(layout->bundle_of[next] == b);
            cost += costs[next];
        }
        REQUIRE(bundle->cost == cost);
        shares[bundle->rank] += cost;
    }
    ck_assert_int_eq(next, layout->count);
    double heaviest = 0;
    for (int r = 0; r < TMK_COUNT(shares); r++) {
        ck_assert_double_eq_tol(shares[r], mean, dearest);
        heaviest = TMK_MAX(heaviest, shares[r]);
    }
    ck_assert_double_eq(layout->heaviest, heaviest);
}

/* The first has bundles that span several sections. */
START_TEST(a_large_layout_is_made_in_sections_in_any_order) {
    dice d = dice_from(_i);
    const tmk_domain domain = {.dim = 2, .n = {183, 181, 1}};
    const tmk_boxes cells = single_cells(&domain);
    float *costs = TMK_NEW(float, cells.count);
    double all = 0;
    for (int p = 0; p < cells.count; p++)
        all += costs[p] = (float)roll_int(&d, 0, 9);
    int rounds = 0;
    tmk_layout *layout = tmk_layout_create(
        &domain, cells,
        &(tmk_partition){
            .rank = 3, .ranks = 7, .workers = 7, .bundle_cells = _i ? 50 * _i : 1000000},
        (tmk_hints){costs, .team = &(tmk_team){share_backwards, &rounds}});
    ck_assert_int_gt(rounds, 0);
    ck_assert(tmk_layout_is_valid(layout));
    for (int p = 0; p <= layout->count; p++)
        REQUIRE(layout->cells_before[p] == p && layout->faces_before[p] == 4L * p);
    check_bundles(layout, costs, all / 7, 9);
    tmk_layout_release(layout);
    free(costs);
}
END_TEST

/* The owner of each cell of a disc. */
static void partition_disc(int ranks, int radius, int owners[64][64], int shares[]) {
    const tmk_domain domain = {.dim = 2, .n = {64, 64, 1}};
    tmk_boxes cells = single_cells(&domain), disc = {0};
    for (int i = 0; i < cells.count; i++) {
        const int x = cells.at[i].lo[0] - 30, y = cells.at[i].lo[1] - 35;
        if (x * x + y * y < radius * radius)
            TMK_PUSH(disc, cells.at[i]);
    }
    tmk_layout *layout = tmk_layout_create(
        &domain, disc, &(tmk_partition){.ranks = ranks, .workers = ranks, .bundle_cells = 200},
        (tmk_hints){0});
    for (int p = 0; p < layout->count; p++) {
        const int rank = layout->bundles[layout->bundle_of[p]].rank;
        owners[layout->boxes[p].lo[0]][layout->boxes[p].lo[1]] = 1 + rank;
        shares[rank]++;
    }
    tmk_layout_release(layout);
    free(cells.at);
}

START_TEST(ranks_get_equal_work_and_a_small_change_moves_little) {
    int before[64][64] = {0}, after[64][64] = {0}, shares[8] = {0}, moved = 0, kept = 0;
    partition_disc(_i, 24, before, shares);
    partition_disc(_i, 25, after, (int[8]){0});
    for (int r = 1; r < _i; r++)
        ck_assert_int_le(abs(shares[r] - shares[0]), 1);
    for (int x = 0; x < 64; x++)
        for (int y = 0; y < 64; y++) {
            kept += before[x][y] > 0;
            moved += before[x][y] > 0 && before[x][y] != after[x][y];
        }
    ck_assert_int_lt(moved, kept / 10);
}
END_TEST

static bool anywhere(void *context, tmk_box box) {
    (void)context, (void)box;
    return true;
}

START_TEST(clusters_cover_each_mark_once_and_are_efficient) {
    dice d = dice_from(_i);
    const tmk_box blobs[3] = {random_box(&d, 0, 12), random_box(&d, 0, 12), random_box(&d, 0, 12)};
    const double efficiency = 0.3 + 0.7 * roll(&d);
    TMK_LIST(tmk_mark) marks = {0};
    TMK_EACH_CELL (cell, cube)
        if (roll(&d) < (covering(blobs, 3, cell) ? 0.9 : 0.02))
            TMK_PUSH(marks, (tmk_mark){{cell[0], cell[1], cell[2]}});
    tmk_boxes boxes = {0};
    tmk_cluster(&(tmk_clustering){efficiency, anywhere}, marks.at, marks.count, &boxes);
    for (int m = 0; m < marks.count; m++)
        REQUIRE(covering(boxes.at, boxes.count, marks.at[m].at) == 1);
    for (int b = 0; b < boxes.count; b++) {
        int inside = 0;
        for (int m = 0; m < marks.count; m++)
            inside += covering(&boxes.at[b], 1, marks.at[m].at);
        REQUIRE(inside >= efficiency * (double)tmk_box_cells(boxes.at[b]));
    }
    free(marks.at);
    free(boxes.at);
}
END_TEST

START_TEST(an_l_shape_takes_two_boxes) {
    const tmk_box square = {.hi = {12, 12, 1}};
    TMK_LIST(tmk_mark) marks = {0};
    TMK_EACH_CELL (cell, square)
        if (cell[0] < 4 || cell[1] < 3)
            TMK_PUSH(marks, (tmk_mark){{cell[0], cell[1]}});
    tmk_boxes boxes = {0};
    tmk_cluster(&(tmk_clustering){1, anywhere}, marks.at, marks.count, &boxes);
    ck_assert_int_eq(boxes.count, 2);
    free(marks.at);
    free(boxes.at);
}
END_TEST

void add_mesh_tests(TCase *tests) {
    tcase_add_loop_test(tests, subtracting_and_merging_keep_exactly_the_right_cells, 0, 10);
    tcase_add_loop_test(tests, the_curve_steps_from_each_cell_to_a_neighbour, 1, 4);
    tcase_add_loop_test(tests, the_index_finds_every_overlap_through_periodic_seams, 0, 8);
    tcase_add_test(tests, overlapping_patches_are_not_valid);
    tcase_add_loop_test(tests, ranks_get_equal_work_and_a_small_change_moves_little, 2, 8);
    tcase_add_loop_test(tests, a_large_layout_is_made_in_sections_in_any_order, 0, 3);
    tcase_add_loop_test(tests, clusters_cover_each_mark_once_and_are_efficient, 0, 10);
    tcase_add_test(tests, an_l_shape_takes_two_boxes);
}
