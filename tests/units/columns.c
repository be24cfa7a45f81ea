/* Tables of numbers, as programs and people save them. */
#include "tests/units/units.h"

#include "input/columns.h"
#include "input/tabulated.h"

#include <math.h>
#include <string.h>

static const double expected[3][2] = {{-0.5, 1250.25}, {0, 2e-7}, {1.5, -3}};

static const char *const forms[] = {
    "-0.5,1250.25\n0,2e-7\n1.5,-3\n",
    "x, y\r\n-.5, +1250.25\r\n0., 2E-07\r\n1.5, -3",
    "sep=;\nx;y\n-0,5;1250,25\n0;2,0E-07\n1,5;-3\n;\n;\n",
    "x;y\n-0,5;1.250,25\n0;2e-7\n1,5;-3\n",
    "x;y\n-0,5;1\u00a0250,25\n0;2e-7\n1,5;\u22123\n",
    "-0.5\t1 250.25\n0\t2e-7\n1.5\t-3\n",
    "-0.5\t1250.25\n0\t\t2e-7\n1.5\t-3\n",
    "-0,5 1250,25\n0 2e-7\n1,5 -3\n",
    "\"x\",\"y\"\n\"-0,5\",\"1250,25\"\n0,2e-7\n\"1,5\",-3\n",
    "-0.5,\"1,250.25\"\n0,2e-7\n1.5,-3\n",
    "Run 3 at 300 K\n\n r (m)  1/T\n -5.0D-01  1250.25 ! first\n\n 0 2d-7\n# 1 1\n 1.5 -3\nEnd\n",
    "Table 1\n-0.5 1250.25\n0 2e-7\n1.5 -3\n",
    "3\n-0.5 1250.25 7\n0 2e-7 nan\n1.5 -3 9\n",
    ",,\n,Profile,\n,x,y\n,-0.5,1250.25\n,,\n,0,2e-7\n,x,y\n,1.5,-3\n,Total,1247.25\n",
    "name,x,y,note\n\"a, b\",-0.5,1250.25,\nA1,0,2e-7,odd\nc,1.5,-3,\n",
    ",x,y\n0,-0.5,1250.25\n1,0,2e-7\n2,1.5,-3\n",
    "| x | y |\n| --- | --- |\n| -0.5 | 1250.25 |\n| 0 | 2e-7 |\n| 1.5 | -3 |\n",
    "\xb5m;\xb0\n-0,5;1250,25\r0;2e-7\r1,5;-3\r"};

START_TEST(a_table_gives_the_same_numbers_in_any_form) {
    tmk_error error = {0};
    const tmk_column_rows rows = tmk_columns_read(forms[_i], strlen(forms[_i]), &error);
    ck_assert_msg(rows.count == 3, "%s", error.message);
    for (int r = 0; r < 3; r++)
        ck_assert(rows.at[r].x == expected[r][0] && rows.at[r].y == expected[r][1]);
    free(rows.at);
}
END_TEST

static const char *const faulty[][2] = {
    {"x,y\n", "no line has two plain numbers"},
    {"1,000;2,500\n2,000;3,125\n", "line 1 has a number that may be 1000 or 1"},
    {"1.000;2\n2.000;3\n", "may be 1 or 1000"},
    {"1\t2,500\n2\t3,125\n", "may be 2500 or 2.5"},
    {"x,y\n0,5,1,5\n1,5,2,5\n", "some commas may lie within numbers"},
    {"0,5,1,5\n1,5,2,5\n2,5,3,5\n", "some commas may lie within numbers"},
    {"0,1\n0,5,2\n1,3\n", "line 2 has 3 numbers"},
    {"0;1.5\n1;2,5\n2;3.5\n", "line 2: '2,5' in column 2"},
    {"0.5;1.5\n1,5;2,5\n2,5;3\n", "line 2: '1,5' in column 1"},
    {"0.5 1.5\nthen\n1 2\n2 3\n", "line 2: 'then'"},
    {"0,1,5\n1,,6\n2,3,7\n", "line 2 has no number in column 2"},
    {"0\t1\t5\n1\t\t6\n2\t3\t7\n", "line 2 has no number in column 2"},
    {"0 1 5\n1 6\n2 3 7\n", "line 2 has 2 numbers"},
    {"0,1\n1,#N/A\n2,3\n", "line 2: '#N/A'"},
    {"x,y\n#DIV/0!,1\n1,2\n2,3\n", "line 2: '#DIV/0!'"},
    {"x,y\nNA,1\n1,2\n2,3\n", "line 2: 'NA'"},
    {"0.0,nan\n1.0,2\n2.0,3\n", "line 1: 'nan'"},
    {"0,1\n1,2\n2,nan\n", "line 3: 'nan'"},
    {"0.O,1\n1,2\n2,3\n", "line 1: '0.O'"},
    {"0,1\n1,2\nsecond part\n2,3\n", "line 3: 'second part'"},
    {"0,5%,1\n1,6%,2\n2,7%,3\n", "%' in column 2"},
    {"x y\n1 0.5 7\n2 0.6 8\n3 0.7 9\n", "may only count the rows"},
    {"0 1 2 3 4\n5 6 7 8 9\n", "lie in rows"}};

START_TEST(a_table_that_is_unclear_is_refused_with_the_cause) {
    tmk_error error = {0};
    const tmk_column_rows rows = tmk_columns_read(faulty[_i][0], strlen(faulty[_i][0]), &error);
    ck_assert(rows.count == 0 && error.status == TMK_REFUSED);
    ck_assert_msg(strstr(error.message, faulty[_i][1]), "%s", error.message);
}
END_TEST

START_TEST(a_table_is_linear_between_its_rows_and_nothing_beyond) {
    double pairs[] = {0.1, 4, 0.2, 2, 0.4, 3, 0.5, 3, 0.7, -1};
    const tmk_tabulated table = {"f", {pairs, TMK_COUNT(pairs)}};
    for (int i = 0; i < TMK_COUNT(pairs); i += 2) {
        ck_assert_double_eq(tmk_tabulated_at(&table, pairs[i]), pairs[i + 1]);
        if (i > 0)
            ck_assert_double_eq_tol(tmk_tabulated_at(&table, 0.25 * pairs[i - 2] + 0.75 * pairs[i]),
                                    0.25 * pairs[i - 1] + 0.75 * pairs[i + 1], 4e-15);
    }
    ck_assert_double_eq(tmk_tabulated_at(&table, 7 * 0.1), -1);
    ck_assert(isnan(tmk_tabulated_at(&table, 0.7 + 1e-13)) && isnan(tmk_tabulated_at(&table, 0)) &&
              isnan(tmk_tabulated_at(&table, NAN)));
}
END_TEST

void add_column_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_table_gives_the_same_numbers_in_any_form, 0, TMK_COUNT(forms));
    tcase_add_loop_test(tests, a_table_that_is_unclear_is_refused_with_the_cause, 0,
                        TMK_COUNT(faulty));
    tcase_add_test(tests, a_table_is_linear_between_its_rows_and_nothing_beyond);
}
