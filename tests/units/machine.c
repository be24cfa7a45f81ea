/* Sharing a machine: its hardware threads, and the memory of its control groups. */
#include "base/file.h"
#include "base/text.h"
#include "runtime/limits.h"
#include "runtime/placement.h"
#include "tests/units/units.h"

#include <ftw.h>
#include <libgen.h>
#include <stdio.h>

static const tmk_ranks alone = {.size = 1};

START_TEST(two_workers_on_a_core_get_a_hardware_thread_each) {
    setenv("HWLOC_SYNTHETIC", "pack:1 core:3 pu:2", 1);
    tmk_placement placement = tmk_placement_create(&alone);
    const unsigned expected[] = {0, 2, 4, 1, 3, 5};
    for (int worker = 0; worker < TMK_COUNT(expected); worker++)
        ck_assert_uint_eq(tmk_placement_unit(&placement, TMK_COUNT(expected), worker),
                          expected[worker]);
    tmk_placement_destroy(&placement);
}
END_TEST

static void write_under(const char *root, const char *name, const char *text) {
    char *path = tmk_format("%s/%s", root, name), *parent = tmk_format("%s", path);
    tmk_error error = {0};
    ck_assert(tmk_directory_create(dirname(parent), &error) && tmk_file_write(path, text, &error));
    free(path);
    free(parent);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static tmk_limits limits_of_task(const char *root, int version, int task) {
    const char *job = version == 1 ? "sys/fs/cgroup/memory/job" : "sys/fs/cgroup/job",
               *file = version == 1 ? "memory.limit_in_bytes" : "memory.max";
    char *groups =
             tmk_format("%s:/job/task%d\n", version == 1 ? "5:cpu:/other\n4:memory" : "0:", task),
         *own = tmk_format("%s/task%d/%s", job, task, file),
         *shared = tmk_format("%s/%s", job, file);
    write_under(root, "proc/self/cgroup", groups);
    write_under(root, own, "4000000000\n");
    if (task == 0)
        write_under(root, shared, "6000000000\n");
    free(groups);
    free(own);
    free(shared);
    return tmk_group_limits(root);
}

/* A job may have 6 GB, and each of its tasks 4. */
START_TEST(ranks_divide_the_limit_of_a_control_group_that_they_share) {
    char root[] = "groups-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(root));
    tmk_limits first = limits_of_task(root, _i, 0), all = limits_of_task(root, _i, 1);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    ck_assert_double_eq(tmk_limits_share(&first, &first), 4e9);
    for (int i = 0; i < first.count; i++)
        TMK_PUSH(all, first.at[i]);
    ck_assert_double_eq(tmk_limits_share(&first, &all), 3e9);
    free(first.at);
    free(all.at);
}
END_TEST

void add_machine_tests(TCase *tests) {
    tcase_add_test(tests, two_workers_on_a_core_get_a_hardware_thread_each);
    tcase_add_loop_test(tests, ranks_divide_the_limit_of_a_control_group_that_they_share, 1, 3);
}
