/* What the unit tests share. */
#ifndef TMK_TESTS_UNITS_H
#define TMK_TESTS_UNITS_H

#include <check.h>
#include <stdint.h>

void add_mesh_tests(TCase *tests);
void add_gridding_tests(TCase *tests);
void add_cut_tests(TCase *tests);
void add_kernel_tests(TCase *tests);
void add_euler_flux_tests(TCase *tests);
void add_mhd_flux_tests(TCase *tests);
void add_burgers_flux_tests(TCase *tests);
void add_runtime_tests(TCase *tests);
void add_machine_tests(TCase *tests);
void add_case_tests(TCase *tests);
void add_plan_tests(TCase *tests);
void add_engine_tests(TCase *tests);
void add_operator_tests(TCase *tests);
void add_formula_tests(TCase *tests);
void add_column_tests(TCase *tests);

/* Seeded numbers, by SplitMix64 (Steele, Lea and Flood 2014). */
typedef struct {
    uint64_t state;
} dice;

static inline dice dice_from(int seed) {
    return (dice){(uint64_t)seed};
}

/* From zero up to, but not including, one. */
static inline double roll(dice *d) {
    uint64_t z = d->state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

/* Both ends included. */
static inline int roll_int(dice *d, int least, int most) {
    return least + (int)(roll(d) * (most - least + 1));
}

/* ck_assert() reports even a pass to the parent process, which is too slow for inner loops. */
#define REQUIRE(condition) ((condition) ? (void)0 : ck_abort_msg("failed: %s", #condition))

#endif
