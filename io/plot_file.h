/* Reading a plot file in Chombo's layout, whether Tamarack or Chombo wrote it, or one of our own in
 * VTKHDF. */
#ifndef TMK_IO_PLOT_FILE_H
#define TMK_IO_PLOT_FILE_H

#include "amr/mesh/gridding.h"
#include "io/h5.h"

enum { TMK_PLOT_MAX_FIELDS = 256 };

/* Indices start at the domain's low corner. */
typedef struct {
    tmk_layout *layout;
    int ghost[3];
    double lo[3], spacing[3];
    int64_t *offsets;
    hid_t data;
} tmk_plot_level;

typedef struct {
    char *path;
    tmk_h5 h5;
    int dim, level_count, field_count;
    bool by_field; /* each field is a dataset of its own, in a level's `data` */
    double time;
    char names[TMK_PLOT_MAX_FIELDS][64];
    tmk_plot_level levels[TMK_MAX_LEVELS];
} tmk_plot_file;

/* NULL if it is refused. Later failures go to the same `error`. */
tmk_plot_file *tmk_plot_open(const char *path, tmk_error *error);
void tmk_plot_close(tmk_plot_file *file);

/* One field of a patch, over `box`, which it sets and may include ghost cells. The caller frees it.
 */
double *tmk_plot_read(tmk_plot_file *file, int level, int patch, int field, tmk_box *box);

/* The index of the field of this name, or -1. */
int tmk_plot_field(const tmk_plot_file *file, const char *name);

/* For the readers of the formats: gives a level its layout, and takes over the boxes. Refuses the
 * file if they make none, or if `domain` is NULL, which says that the reader has found a fault. */
bool tmk_plot_lay_out(const tmk_plot_file *file, tmk_plot_level *level, const tmk_domain *domain,
                      tmk_boxes boxes);

#endif
