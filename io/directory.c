#include "io/directory.h"

#include "base/file.h"
#include "base/text.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

const tmk_series tmk_plot_files = {"plot_", ".hdf5", 5}, tmk_mapped_files = {"mapped_", ".hdf", 5},
                 tmk_vtkhdf_files = {"plot_", ".hdf", 5},
                 tmk_picture_files = {"picture_", ".png", 5},
                 tmk_checkpoint_files = {"checkpoint_", ".hdf5", 6};

static const tmk_series *const frame_series[] = {&tmk_plot_files, &tmk_vtkhdf_files,
                                                 &tmk_mapped_files, &tmk_picture_files};
const char *const tmk_table_files[] = {"gauges.csv",
                                       "statistics_volume.csv",
                                       "statistics_shell.csv",
                                       "statistics_plane_x.csv",
                                       "statistics_plane_y.csv",
                                       "statistics_plane_z.csv",
                                       NULL};
static const char history_file[] = "history.csv", summary_file[] = "summary.json";

char *tmk_directory_path(const char *directory, const tmk_series *series, int64_t number) {
    return tmk_format("%s/%s%0*lld%s", directory, series->prefix, series->digits, (long long)number,
                      series->suffix);
}

static int rising(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* A file's number in the series, or -1 if it is not of it. */
static int number_in(const tmk_series *series, const char *name) {
    const size_t skip = strlen(series->prefix);
    if (strncmp(name, series->prefix, skip) != 0 || !isdigit((unsigned char)name[skip]))
        return -1;
    const long number = strtol(name + skip, NULL, 10);
    char *exact = tmk_directory_path("", series, number);
    const bool member = number <= INT_MAX && strcmp(exact + 1, name) == 0;
    free(exact);
    return member ? (int)number : -1;
}

bool tmk_directory_owns(const char *name) {
    bool owned = strcmp(name, history_file) == 0 || strcmp(name, summary_file) == 0 ||
                 tmk_word_index(tmk_table_files, name) >= 0 ||
                 number_in(&tmk_checkpoint_files, name) >= 0;
    for (int i = 0; i < TMK_COUNT(frame_series); i++)
        owned = owned || number_in(frame_series[i], name) >= 0;
    return owned;
}

bool tmk_directory_claim(const char *directory, int *lock, tmk_error *error) {
    *lock = -1;
    if (!tmk_directory_create(directory, error))
        return false;
    const int file = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (flock(file, LOCK_EX | LOCK_NB) == 0)
        *lock = file;
    else if (errno == EWOULDBLOCK)
        tmk_error_set(error, TMK_FAILED, "another run is writing to %s", directory);
    if (file >= 0 && *lock < 0)
        close(file);
    return error->status == TMK_OK;
}

tmk_ints tmk_directory_list(const char *directory, const tmk_series *series) {
    tmk_ints numbers = {0};
    DIR *listing = opendir(directory);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (number_in(series, entry->d_name) >= 0)
            TMK_PUSH(numbers, number_in(series, entry->d_name));
    if (listing)
        closedir(listing);
    if (numbers.count > 1)
        qsort(numbers.at, (size_t)numbers.count, sizeof(int), rising);
    return numbers;
}

/* Removes files, or moves them to a subdirectory that is made for the first. */
typedef struct {
    const char *directory, *name; /* a NULL name removes */
    char *aside;
    tmk_error *error;
} sweeper;

static void make_aside(sweeper *s) {
    for (int n = 1; !s->aside; n++) {
        s->aside = tmk_format("%s/%s_%d", s->directory, s->name, n);
        if (mkdir(s->aside, 0777) == 0 || errno != EEXIST)
            return;
        free(s->aside);
        s->aside = NULL;
    }
}

/* Frees the path. */
static void sweep(sweeper *s, char *path) {
    if (s->name && access(path, F_OK) == 0) {
        make_aside(s);
        char *target = tmk_format("%s%s", s->aside, strrchr(path, '/'));
        if (rename(path, target) != 0)
            tmk_error_set(s->error, TMK_FAILED, "cannot move %s aside: %s", path, strerror(errno));
        free(target);
    } else if (!s->name) {
        unlink(path);
    }
    free(path);
}

static void sweep_series(sweeper *s, const tmk_series *series, int64_t first) {
    const tmk_ints numbers = tmk_directory_list(s->directory, series);
    for (int i = 0; i < numbers.count; i++)
        if (numbers.at[i] >= first)
            sweep(s, tmk_directory_path(s->directory, series, numbers.at[i]));
    free(numbers.at);
}

/* What a killed run was in the middle of writing. */
static void remove_partial(const char *directory, const tmk_series *series) {
    char *suffix = tmk_format("%s" TMK_PARTIAL, series->suffix);
    sweep_series(&(sweeper){.directory = directory},
                 &(tmk_series){series->prefix, suffix, series->digits}, 0);
    free(suffix);
}

static void sweep_frames(sweeper *s, int64_t first) {
    remove_partial(s->directory, &tmk_checkpoint_files);
    for (int i = 0; i < TMK_COUNT(frame_series); i++) {
        remove_partial(s->directory, frame_series[i]);
        sweep_series(s, frame_series[i], first);
    }
}

static void sweep_file(sweeper *s, const char *name) {
    if (name)
        sweep(s, tmk_format("%s/%s", s->directory, name));
}

char *tmk_directory_clear(const char *directory, const char *case_file, tmk_error *error) {
    const tmk_ints checkpoints = tmk_directory_list(directory, &tmk_checkpoint_files);
    sweeper s = {
        .directory = directory, .name = checkpoints.count > 0 ? "earlier" : NULL, .error = error};
    free(checkpoints.at);
    sweep_file(&s, summary_file);
    sweep_frames(&s, 0);
    sweep_file(&s, history_file);
    sweep_file(&s, case_file);
    for (int i = 0; tmk_table_files[i]; i++)
        sweep_file(&s, tmk_table_files[i]);
    if (s.name)
        sweep_series(&s, &tmk_checkpoint_files, 0);
    return s.aside;
}

/* A restart replaces these files rather than changing them, so a link serves as a copy. */
static void link_aside(const sweeper *s, const char *name) {
    char *path = tmk_format("%s/%s", s->directory, name),
         *target = tmk_format("%s/%s", s->aside, name);
    if (link(path, target) != 0 && errno != ENOENT && errno != EPERM && errno != EOPNOTSUPP)
        tmk_error_set(s->error, TMK_FAILED, "cannot copy %s aside: %s", path, strerror(errno));
    free(path);
    free(target);
}

char *tmk_directory_rewind(const char *directory, const char *case_file, int64_t first_frame,
                           int64_t first_checkpoint, tmk_error *error) {
    sweeper s = {.directory = directory, .name = "superseded", .error = error};
    sweep_series(&s, &tmk_checkpoint_files, first_checkpoint);
    sweep_frames(&s, first_frame);
    if (!s.aside)
        s.name = NULL;
    sweep_file(&s, summary_file);
    if (!s.aside)
        return NULL;
    sweep_file(&s, history_file);
    sweep_file(&s, case_file);
    for (int i = 0; tmk_table_files[i]; i++)
        link_aside(&s, tmk_table_files[i]);
    return s.aside;
}
