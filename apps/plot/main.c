/* tamarack-plot: compares plot files, and extracts lines from them. */
#include "config.h"

#include "apps/plot/commands.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char usage[] =
    "Usage: tamarack-plot diff FILE FILE [TOLERANCE]\n"
    "  or:  tamarack-plot line FILE x|y|z [y=Y] [z=Z] [x=X]\n\n"
    "diff prints the mean, root mean square and largest difference of each variable\n"
    "on each level, over the cells that both files have. Its exit status is 1 if one\n"
    "is over TOLERANCE (0), or if either file has cells or variables of its own.\n\n"
    "line prints the finest cells along an axis, through the given coordinates or\n"
    "else the middle of the domain.\n\n"
    "Both print CSV. The exit status is 2 if the input is refused.\n";

static bool read_number(const char *text, double *value, tmk_error *error) {
    char *end = NULL;
    *value = strtod(text, &end);
    return (end != text && !*end && isfinite(*value)) ||
           TMK_REFUSE(error, "'%.80s' is not a number", text);
}

static bool diff(int count, char **words, tmk_error *error) {
    double tolerance = 0;
    if (count == 3 && !(read_number(words[2], &tolerance, error) && tolerance >= 0))
        return TMK_REFUSE(error, "the tolerance must be at least 0");
    tmk_plot_file *a = tmk_plot_open(words[0], error),
                  *b = a ? tmk_plot_open(words[1], error) : NULL;
    const bool same = b && plot_diff(a, b, tolerance);
    tmk_plot_close(a);
    tmk_plot_close(b);
    return same;
}

/* The direction whose letter starts a word and is followed by `next`, or -1. */
static int direction(const char *word, char next, int dim) {
    return *word >= 'x' && *word < 'x' + dim && word[1] == next ? *word - 'x' : -1;
}

static void line(int count, char **words, tmk_error *error) {
    tmk_plot_file *file = tmk_plot_open(words[0], error);
    if (!file)
        return;
    const int dir = direction(words[1], '\0', file->dim);
    double point[3] = {NAN, NAN, NAN};
    if (dir < 0)
        tmk_error_set(error, TMK_REFUSED, "'%.80s' is not an axis of this %dD file", words[1],
                      file->dim);
    for (int i = 2; i < count; i++) {
        const int d = direction(words[i], '=', file->dim);
        if (d < 0 || d == dir || !isnan(point[d]))
            tmk_error_set(
                error, TMK_REFUSED,
                "'%.80s' does not give another coordinate of this %dD file, as y=0.5 would",
                words[i], file->dim);
        else
            read_number(words[i] + 2, &point[d], error);
    }
    if (error->status == TMK_OK)
        plot_line(file, dir, point);
    tmk_plot_close(file);
}

int main(int argc, char **argv) {
    const char *command = argc > 1 ? argv[1] : "";
    tmk_error error = {0};
    bool same = true;
    if (strcmp(command, "--help") == 0 || strcmp(command, "-h") == 0)
        fputs(usage, stdout);
    else if (strcmp(command, "--version") == 0)
        puts("tamarack-plot (Tamarack) " PACKAGE_VERSION);
    else if (strcmp(command, "diff") == 0 && (argc == 4 || argc == 5))
        same = diff(argc - 2, argv + 2, &error);
    else if (strcmp(command, "line") == 0 && argc >= 4)
        line(argc - 2, argv + 2, &error);
    else
        tmk_error_set(&error, TMK_REFUSED,
                      "give diff and two files, or line, a file and an axis; --help says more");
    if (fflush(stdout) != 0 || ferror(stdout))
        tmk_error_set(&error, TMK_REFUSED, "cannot write the output: %s", strerror(errno));
    if (error.status != TMK_OK)
        fprintf(stderr, "tamarack-plot: error: %s\n", error.message);
    return error.status != TMK_OK ? (int)error.status : !same;
}
