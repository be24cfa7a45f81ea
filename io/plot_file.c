#include "io/plot_file.h"

#include "base/file.h"
#include "io/plot.h"
#include "io/vtkhdf.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool damaged(const tmk_plot_file *f, const char *what) {
    return TMK_REFUSE(f->h5.error, "%s is damaged: its %s make no sense", f->h5.path, what);
}

bool tmk_plot_lay_out(const tmk_plot_file *f, tmk_plot_level *level, const tmk_domain *domain,
                      tmk_boxes boxes) {
    if (domain)
        level->layout = tmk_layout_create(domain, boxes, &(tmk_partition){.ranks = 1, .workers = 1},
                                          (tmk_hints){0});
    else
        free(boxes.at);
    return (domain && tmk_layout_is_valid(level->layout)) || damaged(f, "boxes");
}

/* False unless it lies in the domain. */
static bool to_box(int dim, const int *corners, const int *domain, tmk_box *box) {
    *box = (tmk_box){.hi = {1, 1, 1}};
    for (int d = 0; d < 3 && d < dim; d++) {
        if (corners[d] < domain[d] || corners[dim + d] < corners[d] ||
            corners[dim + d] > domain[dim + d] ||
            (int64_t)domain[dim + d] - domain[d] >= TMK_MAX_EXTENT)
            return false;
        box->lo[d] = corners[d] - domain[d];
        box->hi[d] = corners[dim + d] - domain[d] + 1;
    }
    return true;
}

static void read_geometry(tmk_plot_file *f, hid_t group, const int *domain, tmk_plot_level *level) {
    double dx = 0;
    tmk_h5_get(&f->h5, group, "dx", H5T_NATIVE_DOUBLE, 1, &dx);
    for (int d = 0; d < 3; d++) {
        level->spacing[d] = d < f->dim ? dx : 1;
        level->lo[d] = d < f->dim ? dx * domain[d] : 0;
    }
    if (H5Aexists(group, "spacing") > 0) {
        tmk_h5_get(&f->h5, group, "spacing", H5T_NATIVE_DOUBLE, f->dim, level->spacing);
        tmk_h5_get(&f->h5, group, "domain_lo", H5T_NATIVE_DOUBLE, f->dim, level->lo);
    }
    const hid_t about = tmk_h5_find(&f->h5, group, "data_attributes"),
                type = tmk_plot_index_type(f->dim, (const char *[]){"intvect"}, 1);
    tmk_h5_get(&f->h5, about, "outputGhost", type, 1, level->ghost);
    H5Tclose(type);
    for (int d = 0; d < 3; d++)
        if (!isnormal(level->spacing[d]) || level->spacing[d] < 0 || !isfinite(level->lo[d]) ||
            level->ghost[d] < 0 || level->ghost[d] > 64)
            damaged(f, "cells");
}

static tmk_box stored_box(const tmk_plot_level *level, tmk_box box) {
    for (int d = 0; d < 3; d++) {
        box.lo[d] -= level->ghost[d];
        box.hi[d] += level->ghost[d];
    }
    return box;
}

static bool read_level(tmk_plot_file *f, hid_t group, tmk_plot_level *level) {
    const hid_t type = tmk_plot_index_type(f->dim, (const char *[]){"lo_", "hi_"}, 2);
    int domain[6] = {0};
    int64_t count = 0, offsets = 0;
    tmk_h5_get(&f->h5, group, "prob_domain", type, 1, domain);
    int *corners = tmk_h5_load(&f->h5, group, "boxes", type, &count);
    H5Tclose(type);
    read_geometry(f, group, domain, level);
    level->offsets = tmk_h5_load(&f->h5, group, "data:offsets=0", H5T_NATIVE_INT64, &offsets);
    level->data = tmk_h5_find(&f->h5, group, "data:datatype=0");
    tmk_box box;
    bool sound = f->h5.error->status == TMK_OK && count > 0 && offsets == count + 1 &&
                 level->offsets[0] == 0 &&
                 (hsize_t)level->offsets[count] <= H5Dget_storage_size(level->data) &&
                 to_box(f->dim, domain, domain, &box);
    const tmk_domain space = {
        f->dim, {sound ? box.hi[0] : 1, sound ? box.hi[1] : 1, sound ? box.hi[2] : 1}};
    tmk_boxes boxes = {0};
    for (int64_t p = 0; p < count && sound; p++) {
        sound = to_box(f->dim, corners + 2 * p * f->dim, domain, &box);
        const tmk_box stored = stored_box(level, box);
        sound = sound && (double)level->offsets[p + 1] - (double)level->offsets[p] ==
                             (double)f->field_count * tmk_box_length(stored, 0) *
                                 tmk_box_length(stored, 1) * tmk_box_length(stored, 2);
        TMK_PUSH(boxes, box);
    }
    free(corners);
    return tmk_plot_lay_out(f, level, sound ? &space : NULL, boxes);
}

static bool read_header(tmk_plot_file *f) {
    if (H5Lexists(f->h5.file, "VTKHDF", H5P_DEFAULT) > 0)
        return tmk_vtkhdf_read_header(f);
    if (H5Lexists(f->h5.file, "Chombo_global", H5P_DEFAULT) <= 0)
        return TMK_REFUSE(f->h5.error, "%s is not a plot file, in Chombo's layout or VTKHDF",
                          f->h5.path);
    int levels = 0;
    tmk_h5_get(&f->h5, tmk_h5_find(&f->h5, f->h5.file, "Chombo_global"), "SpaceDim", H5T_NATIVE_INT,
               1, &f->dim);
    tmk_h5_get(&f->h5, f->h5.file, "num_levels", H5T_NATIVE_INT, 1, &levels);
    tmk_h5_get(&f->h5, f->h5.file, "num_components", H5T_NATIVE_INT, 1, &f->field_count);
    tmk_h5_get(&f->h5, f->h5.file, "time", H5T_NATIVE_DOUBLE, 1, &f->time);
    if (f->dim < 1 || f->dim > 3 || levels < 1 || levels > TMK_MAX_LEVELS || f->field_count < 1 ||
        f->field_count > TMK_PLOT_MAX_FIELDS)
        return damaged(f, "counts");
    char name[32];
    for (int c = 0; c < f->field_count; c++) {
        snprintf(name, sizeof name, "component_%d", c);
        tmk_h5_get_text(&f->h5, f->h5.file, name, f->names[c], sizeof f->names[c]);
    }
    while (f->level_count < levels && f->h5.error->status == TMK_OK) {
        snprintf(name, sizeof name, "level_%d", f->level_count);
        read_level(f, tmk_h5_find(&f->h5, f->h5.file, name), &f->levels[f->level_count++]);
    }
    return f->h5.error->status == TMK_OK;
}

tmk_plot_file *tmk_plot_open(const char *path, tmk_error *error) {
    tmk_plot_file *f = TMK_NEW(tmk_plot_file, 1);
    f->path = tmk_path_expand(path);
    if (tmk_h5_open(&f->h5, f->path, error) && read_header(f))
        return f;
    tmk_plot_close(f);
    return NULL;
}

/* Closing the file closes all that was found in it. */
void tmk_plot_close(tmk_plot_file *f) {
    if (!f)
        return;
    for (int l = 0; l < f->level_count; l++) {
        tmk_layout_release(f->levels[l].layout);
        free(f->levels[l].offsets);
    }
    tmk_h5_close(&f->h5);
    free(f->path);
    free(f);
}

double *tmk_plot_read(tmk_plot_file *f, int level, int patch, int field, tmk_box *box) {
    const tmk_plot_level *l = &f->levels[level];
    *box = stored_box(l, l->layout->boxes[patch]);
    double *values = TMK_NEW(double, tmk_box_cells(*box));
    const hid_t data = f->by_field ? tmk_h5_find(&f->h5, l->data, f->names[field]) : l->data;
    tmk_h5_read(&f->h5, data, H5T_NATIVE_DOUBLE,
                l->offsets[patch] + (f->by_field ? 0 : field * tmk_box_cells(*box)),
                tmk_box_cells(*box), values);
    if (f->by_field)
        H5Oclose(data);
    return values;
}

int tmk_plot_field(const tmk_plot_file *f, const char *name) {
    for (int c = 0; c < f->field_count; c++)
        if (strcmp(f->names[c], name) == 0)
            return c;
    return -1;
}
