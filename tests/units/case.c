/* The case reader on mangled text: it must refuse with a message, or accept a case that reads back
 * from its own resolved form unchanged. Set TAMARACK_FUZZ to the number of trials for a long run.
 */
#include "case/case.h"
#include "tests/units/units.h"

#include <string.h>

static const char *const seed_cases[] = {
    "[domain]\nlo = -1, 0\nhi = 2*pi 1\ncells = 20 10\n[define]\nr = sqrt(x^2 + y**2) # radius\n"
    "[physics]\ngamma = 5/3\ngravity = 0 -1d-1\n[initial]\ndensity = r < 0.5 ? 2 : 1\npressure = "
    "\"max(1, t)\"\n"
    "[boundary]\nall = wall\nx_lo = y < 0.5 ? inflow : wall\n[inflow]\ndensity = 1\npressure = 1\n"
    "[scheme]\nlimiting = primitive\n[time]\nend = 1\n[amr]\nmax_level = 2\nratio = 2 4\nreflux = "
    "on\n"
    "[refine]\njump.density = 0.1\nwhere = level < 1\n[output]\ndir = 'a #b'\n",

    "[domain]\nlo = 0\nhi = 1\ncells = 8 8 4\n[physics]\nsystem = mixture\nspecies = a, b\n"
    "scalars = c\ngamma = 1.4 5/3\nsubgrid = stretched_vortex\n[scheme]\norder = 3\n"
    "[initial]\ndensity = 1\npressure = 1\nfraction_b = x\n[boundary]\nall = no_slip\n"
    "x_lo = y < 1 ? characteristic : wall\n[inflow]\ndensity = 1\npressure = 1\n[wall]\n"
    "temperature = 2\n[body]\nlevel_set = x - y\n[time]\nend = 1\n[statistics]\n"
    "shell.m = fraction_a\nlevel = 0\n[output]\npicture = scalar_c\npicture_position = 0.5\n"
    "gauge.P = 0 1 0\n"};

static size_t mangle(dice *d, char *text, size_t size) {
    static const char *const pieces[] = {"\n",
                                         "=",
                                         "[",
                                         "]",
                                         "\"",
                                         "'",
                                         " #",
                                         ";",
                                         "(",
                                         ")",
                                         ",",
                                         ", ",
                                         "?",
                                         ":",
                                         " ",
                                         "-",
                                         "0",
                                         "9999999999",
                                         "1e308",
                                         "1e-320",
                                         ".",
                                         "\xff",
                                         "\xe2\x88\x92",
                                         "\r",
                                         "%s",
                                         "max(",
                                         "x",
                                         "29",
                                         "\ndir=",
                                         "[define]\n"};
    const size_t at = (size_t)roll_int(d, 0, (int)size - 1);
    const double kind = roll(d);
    if (kind < 0.2)
        text[at] = (char)roll_int(d, 0, 255);
    if (kind < 0.2)
        return size;
    const char *piece = kind < 0.5 ? "" : pieces[roll_int(d, 0, TMK_COUNT(pieces) - 1)];
    const size_t cut = (size_t)roll_int(d, 0, (int)TMK_MIN(size - at, 3)), added = strlen(piece);
    memmove(text + at + added, text + at + cut, size - at - cut);
    for (size_t i = 0; i < added; i++)
        text[at + i] = piece[i];
    return size + added - cut;
}

static bool accepts(const char *text, size_t size) {
    tmk_error error = {0};
    tmk_case *c = tmk_case_read(&(tmk_case_source){"fuzz.ini", text, size}, &error);
    if (!c) {
        REQUIRE(error.status == TMK_REFUSED && strncmp(error.message, "fuzz.ini", 8) == 0);
        return false;
    }
    tmk_case *again = tmk_case_read(
        &(tmk_case_source){"case.ini", c->output.case_text, strlen(c->output.case_text)}, &error);
    ck_assert_msg(again, "%s", error.message);
    ck_assert_str_eq(again->output.case_text, c->output.case_text);
    ck_assert(tmk_case_may_continue(c, again, "", &error));
    tmk_case_destroy(again);
    tmk_case_destroy(c);
    return true;
}

START_TEST(mangled_cases_are_refused_or_read_back_unchanged) {
    const char *wanted = getenv("TAMARACK_FUZZ");
    const long trials = wanted ? strtol(wanted, NULL, 10) : 600;
    const char *seed_case = seed_cases[_i];
    ck_assert(strlen(seed_case) < 900);
    ck_assert(accepts(seed_case, strlen(seed_case)));
    dice d = dice_from(3);
    long accepted = 0;
    for (long trial = 0; trial < trials; trial++) {
        char text[1024];
        size_t size = strlen(memcpy(text, seed_case, strlen(seed_case) + 1));
        for (int edits = roll_int(&d, 1, 4); edits > 0; edits--)
            size = mangle(&d, text, size);
        accepted += accepts(text, size);
    }
    ck_assert(accepted > 0 && accepted < trials);
}
END_TEST

void add_case_tests(TCase *tests) {
    tcase_add_loop_test(tests, mangled_cases_are_refused_or_read_back_unchanged, 0,
                        TMK_COUNT(seed_cases));
}
