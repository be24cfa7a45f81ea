/* Each operator on one box, with no runtime. The box is the whole of a case's level 0. */
#include "case/case.h"
#include "operators/gravity/gravity.h"
#include "tests/units/units.h"

#include <math.h>
#include <string.h>

typedef struct {
    tmk_case *c;
    tmk_worker worker;
    tmk_report report;
    void *plans[32];
    tmk_patch_context context;
    double *base;
} box;

static void pad(box *b) {
    tmk_patch_context *c = &b->context;
    const tmk_array state = tmk_next_state(c), *padded = &c->padded;
    memcpy(b->base, state.at, (size_t)(tmk_box_cells(state.box) * state.count) * sizeof(double));
    tmk_view_copy(tmk_array_view(padded, c->valid, 0), tmk_array_view(&state, c->valid, 0),
                  c->valid, state.count);
    TMK_EACH_FIELD (field, c->setup)
        if (!field->saved && field->evaluate)
            field->evaluate(field, c, padded->box, 0,
                            tmk_array_view(padded, padded->box, field->first));
    tmk_operators_apply(c, TMK_PREPARE);
    tmk_operators_apply(c, TMK_BOUNDARY);
}

/* A case on the unit line or square, with its initial state in `next`, and padded for a step. */
static box *open_box(const char *cells, double dt, const char *rest) {
    box *b = TMK_NEW(box, 1);
    char *text = tmk_format("[domain]\nlo=0\nhi=1\ncells=%s\n[time]\nend=1\n%s", cells, rest);
    tmk_error error = {0};
    b->c = tmk_case_read(&(tmk_case_source){"box.ini", text, strlen(text)}, &error);
    ck_assert_msg(b->c, "%s", error.message);
    free(text);
    tmk_case_prepare(b->c, 1);
    /* Enough that it never asks the runtime for more. */
    b->worker.capacity = 1 << 22;
    b->worker.scratch = aligned_alloc(64, b->worker.capacity * sizeof(double));
    const tmk_setup *s = &b->c->problem.setup;
    const tmk_box valid = tmk_domain_box(&s->geometry.domain[0]),
                  padded = tmk_box_grow(valid, s->geometry.dim, s->tagging_ghost);
    const int64_t room = tmk_box_cells(padded) * s->arrays.padded + TMK_SLACK;
    b->base = TMK_NEW(double, room);
    tmk_patch_context *c = &b->context;
    *c = (tmk_patch_context){s,
                             &s->geometry,
                             &b->worker,
                             &b->report,
                             .dt = dt,
                             .rate = 8,
                             .valid = valid,
                             .plans = b->plans,
                             .padded = {TMK_NEW(double, room), padded, 0, s->arrays.filled},
                             .base = b->base,
                             .next = TMK_NEW(double, room),
                             .tags = TMK_NEW(double, room)};
    const tmk_array state = tmk_next_state(c);
    TMK_EACH_OPERATOR (op, s)
        b->plans[op->index] = op->plan ? op->plan(op, c, &c->solid) : NULL;
    TMK_EACH_FIELD (field, s)
        if (field->saved && field->evaluate)
            field->evaluate(field, c, valid, 0, tmk_array_view(&state, valid, field->first));
    tmk_operators_apply(c, TMK_INITIAL);
    pad(b);
    return b;
}

static void close_box(box *b) {
    TMK_EACH_OPERATOR (op, b->context.setup)
        if (op->plan)
            op->destroy_plan(b->plans[op->index]);
    free(b->context.padded.at);
    free(b->context.next);
    free(b->context.tags);
    free(b->base);
    free(b->worker.scratch);
    tmk_case_destroy(b->c);
    free(b);
}

static double next_at(const box *b, int array, int i, int j) {
    const tmk_array next = tmk_next_state(&b->context);
    return *tmk_array_at(&next, array, (int[3]){i, j});
}

static double padded_at(const box *b, int array, int i, int j) {
    return *tmk_array_at(&b->context.padded, array, (int[3]){i, j});
}

#define NEAR(found, expected) ck_assert_double_eq_tol(found, expected, 1e-14)
#define GAS "[initial]\ndensity=2\npressure=0.4\n"
#define ADVECTION "[physics]\nsystem=advection\n"

START_TEST(initial_data_are_means_of_conserved_variables) {
    box *b = open_box("1", 0, GAS "velocity_x = x < 0.5 ? 1 : 3\nsamples=2");
    NEAR(next_at(b, 1, 0, 0), 2 * 2);
    NEAR(next_at(b, 2, 0, 0), 1 + 0.5 * 2 * (1 + 9) / 2);
    close_box(b);
}
END_TEST

START_TEST(a_bad_initial_state_names_its_key_and_place) {
    box *b = open_box("4", 0, "[initial]\ndensity=1\npressure=0.5-x");
    ck_assert_int_eq(b->report.failure.kind, TMK_BAD_FORMULA);
    ck_assert_str_eq(b->report.failure.key, "box.ini:9: initial.pressure: ");
    ck_assert(strstr(b->report.failure.message, "at x = 0.625,"));
    close_box(b);
}
END_TEST

START_TEST(sides_mirror_or_impose_each_field) {
    box *b = open_box(
        "8", 0,
        "[physics]\ngravity=-3\n" GAS
        "velocity_x=x\n[boundary]\nx_lo=wall\nx_hi=inflow\n[inflow]\ndensity=x\npressure=1");
    const int gravity = b->c->problem.gravity->field.first;
    for (int depth = 0; depth < 4; depth++) {
        NEAR(padded_at(b, 0, -1 - depth, 0), 2);
        NEAR(padded_at(b, 1, -1 - depth, 0), -2 * (depth + 0.5) / 8);
        NEAR(padded_at(b, gravity, -1 - depth, 0), 3 * ((depth + 0.5) / 8 - 0.5));
        NEAR(padded_at(b, 0, 8 + depth, 0), 1 + (depth + 0.5) / 8);
        NEAR(padded_at(b, gravity, 8 + depth, 0), 3 * ((depth + 0.5) / 8 + 0.5));
    }
    NEAR(b->report.rate, 8 * sqrt(1.4 / (1 + 0.5 / 8)));
    close_box(b);
}
END_TEST

START_TEST(a_no_slip_wall_is_marked_and_moves_the_gas_along) {
    box *b = open_box("4 4", 0,
                      "[physics]\nsystem=navier_stokes\n" GAS
                      "velocity_x=1\n[boundary]\ny_lo=no_slip\n[wall]\nvelocity_x=5");
    const int marker = b->c->problem.no_slip->first;
    NEAR(padded_at(b, 1, 2, -1), 2 * (2 * 5 - 1));
    ck_assert(padded_at(b, marker, 2, -1) == 1 && padded_at(b, marker, 2, 0) == 0 &&
              padded_at(b, marker, 2, 4) == 0);
    close_box(b);
}
END_TEST

START_TEST(faces_and_nodes_mirror_and_coarsen_by_their_place) {
    const tmk_field faces = {.centring = TMK_FACE_CENTRED, .components = 1, .arrays = 4},
                    nodes = {.centring = TMK_NODE_CENTRED, .components = 1, .arrays = 4};
    double fine[16], coarse[4];
    for (int i = 0; i < 16; i++)
        fine[i] = i; /* four times the array, plus the child */
    const tmk_array from = {fine, {.hi = {2, 2, 1}}}, to = {coarse, {.hi = {1, 1, 1}}};
    tmk_field_coarsen(&faces, 2, &from, &to);
    ck_assert(coarse[0] == 1 && coarse[1] == 4 + 2 && coarse[2] == 8 + 0.5 &&
              coarse[3] == 12 + 2.5);
    tmk_field_coarsen(&nodes, 2, &from, &to);
    for (int a = 0; a < 4; a++) {
        ck_assert(coarse[a] == 5 * a && tmk_field_mirror(&nodes, a, 1) == (a ^ 2));
        ck_assert(tmk_field_mirror(&faces, a, 1) == (a < 2 ? a : 5 - a));
    }
}
END_TEST

/* At a Courant number of one, the exact solution of advection. The register's face is at x = 1/2.
 */
START_TEST(the_hyperbolic_update_moves_a_profile_and_registers_its_flux) {
    box *b = open_box("8", 1.0 / 16, ADVECTION "[medium]\nvelocity_x=2\n[initial]\nq=x^2");
    double flux = 100;
    b->context.registers = &(tmk_flux_register){.lo = {4}, .n = {1, 1, 1}, .data = &flux};
    b->context.register_count = 1;
    tmk_operators_apply(&b->context, TMK_ADVANCE);
    for (int i = 1; i < 8; i++)
        NEAR(next_at(b, 0, i, 0), pow((i - 0.5) / 8, 2));
    NEAR(flux, 100 + pow(3.5 / 8, 2) / 8);
    close_box(b);
}
END_TEST

START_TEST(a_source_is_split_and_integrated) {
    box *b = open_box("2", 0.5,
                      _i ? ADVECTION "[initial]\nq=1\n[source]\nq=-q\nsplitting=strang"
                         : ADVECTION "[initial]\nq=1\n[source]\nq=-q");
    const double decay = exp(_i ? -0.25 : -0.5);
    ck_assert_double_eq_tol(padded_at(b, 0, 0, 0), _i ? decay : 1, 2e-6);
    tmk_operators_apply(&b->context, TMK_ADVANCE);
    tmk_operators_apply(&b->context, TMK_SPLIT);
    ck_assert_double_eq_tol(next_at(b, 0, 1, 0), _i ? decay * decay : decay, 2e-6);
    close_box(b);
}
END_TEST

/* The first of several stages is a forward Euler step. */
START_TEST(gas_falls_freely_in_a_step) {
    char *text = tmk_format("[physics]\ngravity=-3\n[scheme]\nmethod=%s\n" GAS,
                            (const char *[]){"ctu", "muscl", "weno"}[_i]);
    box *b = open_box("8", 0.01, text);
    for (tmk_phase phase = TMK_ADVANCE; phase <= TMK_SPLIT; phase++)
        tmk_operators_apply(&b->context, phase);
    NEAR(next_at(b, 1, 3, 0), 2 * -0.03);
    NEAR(next_at(b, 2, 3, 0), 1 + (_i < 2 ? 0.03 * 0.03 : 0));
    free(text);
    close_box(b);
}
END_TEST

/* The diffusivities are 4/3 mu / rho = 2 and k / (rho cv) = k / 5. */
START_TEST(diffusion_limits_the_step) {
    char *text =
        tmk_format("[physics]\nsystem=navier_stokes\nviscosity=3\nconductivity=%d\n" GAS, 20 * _i);
    box *b = open_box("8", 0, text);
    tmk_operators_check(&b->context);
    NEAR(b->report.diffusion / (2 * 64), _i ? 4 : 2);
    free(text);
    close_box(b);
}
END_TEST

START_TEST(a_body_mirrors_the_gas_and_keeps_its_interior) {
    box *b = open_box("16", 0,
                      "[initial]\ndensity=1+x\npressure=1\nvelocity_x=2\n[body]\nlevel_set=0.5-x");
    for (int depth = 0; depth < 4; depth++) {
        NEAR(padded_at(b, 0, 8 + depth, 0), padded_at(b, 0, 7 - depth, 0));
        NEAR(padded_at(b, 1, 8 + depth, 0), -padded_at(b, 1, 7 - depth, 0));
    }
    ck_assert(!b->context.solid[7] && b->context.solid[8]);
    b->context.next[15] = b->context.next[0] = 1.25;
    tmk_operators_check(&b->context);
    ck_assert(next_at(b, 0, 15, 0) == 1 + 15.5 / 16 && next_at(b, 0, 0, 0) == 1.25);
    close_box(b);
}
END_TEST

/* The arrays are q, the capacity, the four faces and the wall. In the cell from (1/4, 1/2), the
 * flow is (x, -y) times the time at the middle of the step. */
START_TEST(a_medium_has_means_and_a_flow_that_moves) {
    box *b = open_box("4 4", 0.5,
                      ADVECTION "[medium]\ncapacity = x < 0.375 ? 1 : "
                                "2\nstream_function=x*y*t\n[initial]\nq=3\n[boundary]\nall=wall");
    const double expected[] = {4.5, 1.5, 0.25 / 4, 0.5 / 4, -0.5 / 4, -0.75 / 4, 0};
    for (int a = 0; a < TMK_COUNT(expected); a++)
        NEAR(padded_at(b, a, 1, 2), expected[a]);
    ck_assert(next_at(b, 3, 1, 2) == 0 && padded_at(b, 6, -1, 2) == 1);
    close_box(b);
}
END_TEST

START_TEST(the_check_repairs_what_it_can_and_reports_the_rest) {
    box *b = open_box("8", 0, GAS);
    b->context.next[3] = _i ? NAN : -0.5;
    tmk_operators_check(&b->context);
    double mass = 0;
    for (int i = 0; i < 8; i++)
        mass += next_at(b, 0, i, 0);
    ck_assert_int_eq(b->report.repaired, 1);
    if (_i)
        ck_assert(strstr(b->report.failure.message, "a value is not finite at x = 0.4375"));
    else
        ck_assert(b->report.failure.kind == TMK_NO_FAILURE && next_at(b, 0, 3, 0) > 0 &&
                  fabs(mass - 13.5) < 1e-14);
    close_box(b);
}
END_TEST

/* dx |div B| / sqrt(2 E), where E = 8. Outflow halves it at the ends. */
START_TEST(the_diagnostic_is_the_mean_divergence) {
    box *b = open_box(
        "4", 0, "[physics]\nsystem=mhd\ngamma=2\n[initial]\ndensity=1\npressure=8-x^2/2\nb_x=x");
    tmk_operators_apply(&b->context, TMK_DIAGNOSE);
    NEAR(tmk_report_mean_diagnostic(&b->report), 0.25 / 4 * 3 / 4);
    close_box(b);
}
END_TEST

static const struct {
    const char *criteria, *tags;
} tagging[] = {{"jump.q=0.9", "......##........"},
               {"jump.q=1.1", "................"},
               {"gradient.q=0.49", "......##........"},
               {"gradient.q=0.51", "................"},
               {"where=x>0.75\nonly_where=x<0.9", "............##.."},
               {"multiresolution=0.2", "......##........"},
               {"multiresolution=0.1", "....######......"}};

/* q goes from 1 to 3 in the middle of the fourth pair of cells. */
START_TEST(criteria_tag_the_cells_that_meet_them) {
    char *text = tmk_format(ADVECTION "[initial]\nq = x < 7/16 ? 1 : 3\n[refine]\n%s",
                            tagging[_i].criteria),
         found[17] = {0};
    box *b = open_box("16", 0, text);
    tmk_operators_apply(&b->context, TMK_TAG);
    for (int i = 0; i < 16; i++)
        found[i] =
            b->context.tags[tmk_box_index(b->context.padded.box, (int[3]){i})] > 0 ? '#' : '.';
    ck_assert_str_eq(found, tagging[_i].tags);
    free(text);
    close_box(b);
}
END_TEST

/* A second-order method is exact for a straight line, and so errs only at a kink in one. */
START_TEST(richardson_tags_a_kink_and_not_a_slope) {
    box *b = open_box(
        "64", 0,
        ADVECTION "[medium]\nvelocity_x=0.05\n[initial]\nq=abs(x-0.5)\n[refine]\nrichardson=1e-10");
    tmk_operators_apply(&b->context, TMK_TAG);
    const double *tags = b->context.tags + b->context.setup->tagging_ghost;
    for (int i = 8; i < 56; i++)
        ck_assert(abs(i - 32) < 8 || tags[i] <= 0);
    ck_assert(tags[32] > 0);
    close_box(b);
}
END_TEST

void add_operator_tests(TCase *tests) {
    tcase_add_test(tests, initial_data_are_means_of_conserved_variables);
    tcase_add_test(tests, a_bad_initial_state_names_its_key_and_place);
    tcase_add_test(tests, sides_mirror_or_impose_each_field);
    tcase_add_test(tests, a_no_slip_wall_is_marked_and_moves_the_gas_along);
    tcase_add_test(tests, faces_and_nodes_mirror_and_coarsen_by_their_place);
    tcase_add_test(tests, the_hyperbolic_update_moves_a_profile_and_registers_its_flux);
    tcase_add_loop_test(tests, a_source_is_split_and_integrated, 0, 2);
    tcase_add_loop_test(tests, gas_falls_freely_in_a_step, 0, 3);
    tcase_add_loop_test(tests, diffusion_limits_the_step, 0, 2);
    tcase_add_test(tests, a_body_mirrors_the_gas_and_keeps_its_interior);
    tcase_add_test(tests, a_medium_has_means_and_a_flow_that_moves);
    tcase_add_loop_test(tests, the_check_repairs_what_it_can_and_reports_the_rest, 0, 2);
    tcase_add_test(tests, the_diagnostic_is_the_mean_divergence);
    tcase_add_loop_test(tests, criteria_tag_the_cells_that_meet_them, 0, TMK_COUNT(tagging));
    tcase_add_test(tests, richardson_tags_a_kink_and_not_a_slope);
}
