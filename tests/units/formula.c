/* Formulas mean what they do on paper, to the bit. */
#include "input/formula.h"
#include "base/text.h"
#include "tests/units/units.h"

#include <math.h>
#include <string.h>

static tmk_formula *add_formula(tmk_formulas *set, const char *text, tmk_error *error) {
    tmk_formula *formula = tmk_formula_create(set, 1);
    tmk_expression_read(&set->scope, text, formula->values, error);
    tmk_formulas_compile(set, 1);
    return formula;
}

/* NaN if the text is refused. Otherwise a row must give the same as a point alone. */
static double value_at(const char *text, double x, tmk_error *error) {
    tmk_formulas set = {tmk_scope_create(false)};
    const tmk_formula *formula = add_formula(&set, text, error);
    double value = NAN;
    if (error->status == TMK_OK) {
        const tmk_row points = {.count = 11, .x = {0, 1, 2, x, 4, 5, 6, 7, 8, 9, x}};
        const double *row = NULL;
        tmk_formula_evaluate(formula, 0, &(tmk_point){{x}}, &value);
        tmk_formula_of_row(formula, 0, &points, NULL, &row);
        if (row[3] != value || row[10] != value)
            ck_abort_msg("%s in a row, at x = %.17g", text, x);
    }
    tmk_formulas_destroy(&set);
    return value;
}

static const struct {
    const char *text;
    double x, value;
} known[] = {{"0.2 < x < 0.4", 0.1, 0},
             {"0.2 < x < 0.4", 0.3, 1},
             {"0.2 < x < 0.4", 0.5, 0},
             {"4 >= x > 2 >= 1", 3, 1},
             {"(0.2 < x) < 0.4", 0.1, 1},
             {"x == 2 == 2", 2, 1},
             {"x < 5 != x < 3", 4, 1},
             {"x < 5 == 1", 4, 1},
             {"(x > 0) != (x > 1) != (x > 2)", 3, 1},
             {"0.5 && 1", 0, 1},
             {"0.5 || 0", 0, 1},
             {"1 || 0 && x", 0, 1},
             {"ceil(log2(2^29))", 0, 29},
             {"floor(log10(1000))", 0, 3},
             {"asinh(-1.25e8) / asinh(1.25e8)", 0, -1},
             {"atanh(x) + asinh(x)", 1e-20, 2e-20},
             {"floor(acosh(x))", 1e200, 461},
             {"-x^2 + 2^-1 + 2^3^2", 3, 503.5},
             {"12 / x / 2 - 1 - -1 * +x", 3, 4},
             {"x < 1 ? 10 : x < 2 ? 20 : 30", 1.5, 20},
             {"1 + (x ? x > 1 ? 10 : 20 : 30)", 0.5, 21},
             {"min(3, x, 2) + max(x) + sum(x, x, x) + avg(x, 2, 6)", 1, 8},
             {"sign(x) + mod(x, 3) + round(2.5) + rint(2.5)", -1, 6},
             {"atan2(x, 0) / pi + .5 + 1. + 2d-1 * 5", 1, 3}};

START_TEST(formulas_have_their_known_values) {
    ck_assert_double_eq(value_at(known[_i].text, known[_i].x, &(tmk_error){0}), known[_i].value);
}
END_TEST

static const char *const faulty[][2] = {{"2 x", "operator is missing"},
                                        {"x +", "value is missing"},
                                        {"x ? 1", "':' is missing"},
                                        {"x : 1", "operator is missing"},
                                        {"(x", "closing parenthesis"},
                                        {"x)", "not been opened"},
                                        {"sin(1, 2)", "one argument"},
                                        {"pow(2)", "two arguments"},
                                        {"pow(1, 2, 3)", "two arguments"},
                                        {"max()", "value is missing"},
                                        {"1.2.3", "malformed"},
                                        {"x * 1e999", "too large"},
                                        {"x(2)", "operator is missing"},
                                        {"x < > 1", "value is missing"}};

START_TEST(faulty_formulas_are_refused_with_the_cause) {
    tmk_error error = {0};
    ck_assert_double_nan(value_at(faulty[_i][0], 0, &error));
    ck_assert_msg(strstr(error.message, faulty[_i][1]), "%s", error.message);
}
END_TEST

/* Adds a random formula to the text, in brackets if it binds more loosely than `least`, and
 * returns the value that C gives it. */
static double grow(dice *d, double x, int depth, int least, tmk_text *text) {
    if (depth == 0) {
        const double number = roll_int(d, 1, 99) / 10.0;
        const bool variable = roll(d) < 0.4;
        if (variable)
            tmk_text_add(text, "x");
        else
            tmk_text_add(text, "%.1f", number);
        return variable ? x : number;
    }
    const int op = roll_int(d, 0, 4), binding = (op + 1) / 2;
    tmk_text_add(text, "%s", binding < least ? "(" : "");
    const double a = grow(d, x, roll_int(d, 0, depth - 1), binding + (op == 0), text);
    tmk_text_add(text, " %s ", (const char *[]){"> 3 ?", "+", "-", "*", "/"}[op]);
    const double b = grow(d, x, depth - 1, binding + (op > 0), text);
    tmk_text_add(text, "%s", op == 0 ? " : " : "");
    const double c = op == 0 ? grow(d, x, depth - 1, 0, text) : 0;
    tmk_text_add(text, "%s", binding < least ? ")" : "");
    return (const double[]){a > 3 ? b : c, a + b, a - b, a * b, a / b}[op];
}

START_TEST(random_formulas_give_the_bits_of_c) {
    dice d = dice_from(5);
    for (int trial = 0; trial < 2000; trial++) {
        tmk_text text = {0};
        const double x = 6 * roll(&d), expected = grow(&d, x, 1 + trial % 5, 0, &text);
        if (isfinite(expected) && value_at(text.at, x, &(tmk_error){0}) != expected)
            ck_abort_msg("%s at x = %.17g", text.at, x);
        free(text.at);
    }
}
END_TEST

START_TEST(a_formula_that_is_odd_on_paper_is_odd_to_the_bit) {
    const char *text = "(x - 0.5) / 0.3";
    for (int i = 1; i < 64; i++)
        ck_assert_double_eq(value_at(text, 0.5 + i / 128.0, &(tmk_error){0}),
                            -value_at(text, 0.5 - i / 128.0, &(tmk_error){0}));
}
END_TEST

/* Rows in a random order, so that each input changes with and without each other. */
START_TEST(a_row_forgets_what_has_changed) {
    tmk_formulas set = {tmk_scope_create(false)};
    tmk_formulas_name_variable(&set, "q", 0);
    const tmk_formula *formula = add_formula(
        &set,
        "sin(x) * cos(y + z) + (y < 1 ? exp(x + y) : x < 1 ? log(x + t + 1) : tanh(z)) + "
        "(q > 1 ? pow(q, level) : sqrt(t) * cos(t)) + (x + y < 3 ? sin(q) : 0) + "
        "(z < 1 ? 2 * (y < 1 ? q * z : x > 99 ? x * q : y * z * x) : t < 1 ? q + y : x * z)",
        &(tmk_error){0});
    dice d = dice_from(6);
    for (int trial = 0; trial < 500; trial++) {
        tmk_row points = {
            {{0, roll_int(&d, 0, 1), roll_int(&d, 0, 1)}, roll_int(&d, 0, 1), roll_int(&d, 0, 1)},
            roll(&d) < 0.9 ? TMK_ROW : 5};
        double q[TMK_ROW];
        const double *row = NULL, shift = roll_int(&d, 0, 1), y = points.first.x[1],
                     z = points.first.x[2], t = points.first.t;
        for (int i = 0; i < TMK_ROW; i++) {
            points.x[i] = (i + shift) / 4;
            q[i] = 2 * roll(&d);
        }
        tmk_formula_of_row(formula, 0, &points, (const double *[]){q}, &row);
        for (int i = 0; i < points.count; i++) {
            const double x = points.x[i];
            if (row[i] != sin(x) * cos(y + z) +
                              (y < 1   ? exp(x + y)
                               : x < 1 ? log(x + t + 1)
                                       : tanh(z)) +
                              (q[i] > 1 ? pow(q[i], points.first.level) : sqrt(t) * cos(t)) +
                              (x + y < 3 ? sin(q[i]) : 0) +
                              (z < 1   ? 2 * (y < 1 ? q[i] * z : y * z * x)
                               : t < 1 ? q[i] + y
                                       : x * z))
                ck_abort_msg("trial %d, point %d", trial, i);
        }
    }
    tmk_formulas_destroy(&set);
}
END_TEST

void add_formula_tests(TCase *tests) {
    tcase_add_loop_test(tests, formulas_have_their_known_values, 0, TMK_COUNT(known));
    tcase_add_loop_test(tests, faulty_formulas_are_refused_with_the_cause, 0, TMK_COUNT(faulty));
    tcase_add_test(tests, random_formulas_give_the_bits_of_c);
    tcase_add_test(tests, a_row_forgets_what_has_changed);
    tcase_add_test(tests, a_formula_that_is_odd_on_paper_is_odd_to_the_bit);
}
