/* Reading what io/vtkhdf.c writes. */
#include "io/vtkhdf.h"

#include <math.h>
#include <stdio.h>

static void read_names(tmk_plot_file *f, hid_t data) {
    H5G_info_t about = {0};
    H5Gget_info(data, &about);
    f->field_count = (int)TMK_MIN(about.nlinks, TMK_PLOT_MAX_FIELDS);
    for (int c = 0; c < f->field_count; c++)
        H5Lget_name_by_idx(data, ".", H5_INDEX_NAME, H5_ITER_INC, (hsize_t)c, f->names[c],
                           sizeof f->names[c], H5P_DEFAULT);
}

/* A missing direction has the cells -1 and 0. False if the corners make no sense. */
static bool to_box(int dim, const int *corners, tmk_box *box) {
    *box = (tmk_box){.hi = {1, 1, 1}};
    for (int d = 0; d < 3; d++, corners += 2) {
        if (d < dim ? corners[0] < 0 || corners[1] < corners[0] || corners[1] >= TMK_MAX_EXTENT
                    : corners[0] != -1 || corners[1] != 0)
            return false;
        box->lo[d] = TMK_MAX(corners[0], 0);
        box->hi[d] = corners[1] + 1;
    }
    return true;
}

/* The format does not give the domain, but level 0 fills it. */
static bool find_domain(const tmk_plot_file *f, const tmk_plot_level *level, tmk_box bounds,
                        tmk_domain *domain) {
    const tmk_plot_level *base = &f->levels[0];
    *domain = (tmk_domain){f->dim, {1, 1, 1}};
    for (int d = 0; d < f->dim; d++) {
        const double cells =
            level == base ? bounds.hi[d]
                          : round(base->layout->domain.n[d] * base->spacing[d] / level->spacing[d]);
        if (!isnormal(level->spacing[d]) || level->spacing[d] < 0 || !isfinite(level->lo[d]) ||
            cells < bounds.hi[d] || cells > TMK_MAX_EXTENT)
            return false;
        domain->n[d] = (int)cells;
    }
    return true;
}

static bool read_level(tmk_plot_file *f, hid_t root, hid_t group, tmk_plot_level *level) {
    int64_t count = 0;
    hsize_t file_size = 0;
    H5Fget_filesize(f->h5.file, &file_size);
    tmk_h5_get(&f->h5, root, "Origin", H5T_NATIVE_DOUBLE, 3, level->lo);
    tmk_h5_get(&f->h5, group, "Spacing", H5T_NATIVE_DOUBLE, 3, level->spacing);
    level->data = tmk_h5_find(&f->h5, group, "CellData");
    int *corners = tmk_h5_load(&f->h5, group, "AMRBox", H5T_NATIVE_INT, &count);
    bool sound = f->h5.error->status == TMK_OK && count >= 6;
    if (sound && level == f->levels) {
        f->dim = 1 + (corners[2] >= 0) + (corners[4] >= 0);
        read_names(f, level->data);
    }
    tmk_boxes boxes = {0};
    tmk_box bounds = {0}, box;
    level->offsets = TMK_NEW(int64_t, sound ? count / 6 + 1 : 1);
    for (int64_t p = 0; p < count / 6 && sound; p++) {
        sound = to_box(f->dim, corners + 6 * p, &box);
        const double end =
            (double)level->offsets[p] + ldexp(1, 3 - f->dim) * tmk_box_length(box, 0) *
                                            tmk_box_length(box, 1) * tmk_box_length(box, 2);
        sound = sound && end <= (double)file_size;
        level->offsets[p + 1] = sound ? (int64_t)end : 0;
        bounds = tmk_box_enclosing(bounds, box);
        TMK_PUSH(boxes, box);
    }
    free(corners);
    tmk_domain domain;
    sound = sound && find_domain(f, level, bounds, &domain);
    for (int d = TMK_MAX(f->dim, 1); d < 3; d++)
        level->spacing[d] = 1;
    return tmk_plot_lay_out(f, level, sound ? &domain : NULL, boxes);
}

bool tmk_vtkhdf_read_header(tmk_plot_file *f) {
    const hid_t root = tmk_h5_find(&f->h5, f->h5.file, "VTKHDF");
    if (H5Lexists(root, "Level0", H5P_DEFAULT) <= 0)
        return TMK_REFUSE(f->h5.error, "%s is not a plot file, as it has no levels", f->h5.path);
    f->by_field = true;
    tmk_h5_get(&f->h5, f->h5.file, "time", H5T_NATIVE_DOUBLE, 1, &f->time);
    while (f->level_count < TMK_MAX_LEVELS && f->h5.error->status == TMK_OK) {
        char name[32];
        snprintf(name, sizeof name, "Level%d", f->level_count);
        if (H5Lexists(root, name, H5P_DEFAULT) <= 0)
            break;
        read_level(f, root, tmk_h5_find(&f->h5, root, name), &f->levels[f->level_count++]);
    }
    return f->h5.error->status == TMK_OK;
}
