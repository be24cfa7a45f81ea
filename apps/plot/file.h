/* Reading a plot file in Chombo's layout, whether Tamarack or Chombo wrote it. */
#ifndef TMK_APPS_PLOT_FILE_H
#define TMK_APPS_PLOT_FILE_H

#include "amr/mesh/gridding.h"
#include "io/h5.h"

enum { PLOT_MAX_FIELDS = 256 };

/* Indices start at the domain's low corner. */
typedef struct {
    tmk_layout *layout;
    int ghost[3];
    double lo[3], spacing[3];
    int64_t *offsets;
    hid_t data;
} plot_level;

typedef struct {
    char *path;
    tmk_h5 h5;
    int dim, level_count, field_count;
    double time;
    char names[PLOT_MAX_FIELDS][64];
    plot_level levels[TMK_MAX_LEVELS];
} plot_file;

/* NULL if it is refused. Later failures go to the same `error`. */
plot_file *plot_open(const char *path, tmk_error *error);
void plot_close(plot_file *file);

/* One field of a patch, over `box`, which it sets and may include ghost cells. The caller frees it.
 */
double *plot_read(plot_file *file, int level, int patch, int field, tmk_box *box);

/* Prints a file's text as one cell of CSV, which no spreadsheet takes for a formula. */
void plot_print_name(const char *name);
void plot_print_number(const char *before, double value);

#endif
