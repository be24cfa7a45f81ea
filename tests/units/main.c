#include "tests/units/units.h"

#include <stdlib.h>

int main(void) {
    Suite *suite = suite_create("tamarack");
    TCase *tests = tcase_create("units");
    tcase_set_timeout(tests, 120);
    add_mesh_tests(tests);
    add_gridding_tests(tests);
    add_cut_tests(tests);
    add_kernel_tests(tests);
    add_euler_flux_tests(tests);
    add_mhd_flux_tests(tests);
    add_burgers_flux_tests(tests);
    add_runtime_tests(tests);
    add_machine_tests(tests);
    add_case_tests(tests);
    add_plan_tests(tests);
    add_engine_tests(tests);
    add_operator_tests(tests);
    add_formula_tests(tests);
    add_column_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
