/* What tamarack-plot does. Both print CSV, and refuse through the files' error. */
#ifndef TMK_APPS_PLOT_COMMANDS_H
#define TMK_APPS_PLOT_COMMANDS_H

#include "io/plot_file.h"

/* Whether the files have the same variables on the same cells, no more than `tolerance` apart. */
bool plot_diff(tmk_plot_file *a, tmk_plot_file *b, double tolerance);

/* The uncovered cells along `dir` through a point. A coordinate that is NAN means the middle. */
void plot_line(tmk_plot_file *file, int dir, const double point[3]);

/* Prints a file's text as one cell of CSV, which no spreadsheet takes for a formula. */
void plot_print_name(const char *name);
void plot_print_number(const char *before, double value);

#endif
