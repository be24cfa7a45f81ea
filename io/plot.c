#include "io/plot.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Readers put the origin at index zero. So where the domain starts a whole number of cells from
 * the origin, the file's indices are moved by that number. */
static bool base_shift(const tmk_setup *setup, int dir, int *shift) {
    const tmk_gridding *g = &setup->gridding;
    const double cells = setup->geometry.lo[dir] / setup->geometry.dx[0][dir];
    const double finest = fabs(cells) * g->domain[g->max_level].n[dir] / g->domain[0].n[dir];
    const bool whole = fabs(cells - round(cells)) < 1e-6 && finest <= TMK_MAX_EXTENT;
    *shift = whole ? (int)round(cells) : 0;
    return whole;
}

const char *tmk_plot_caveat(const tmk_setup *setup) {
    for (int l = 1; l < setup->gridding.max_level; l++)
        if (setup->gridding.ratio[l] != setup->gridding.ratio[0])
            return "it uses level 0's ratio for all levels";
    if (setup->gridding.max_level >= 10)
        return "it puts level 10 before level 2";
    for (int d = 0, shift = 0; d < setup->geometry.dim; d++) {
        if (fabs(setup->geometry.dx[0][d] / setup->geometry.dx[0][0] - 1) > 1e-9)
            return "it takes cells to be square";
        if (!base_shift(setup, d, &shift))
            return "it can only place a domain a whole number of cells from the origin";
    }
    return NULL;
}

hid_t tmk_plot_index_type(int dim, const char *const prefixes[], int count) {
    const hid_t type = H5Tcreate(H5T_COMPOUND, (size_t)(count * dim) * sizeof(int));
    for (int i = 0; i < count * dim; i++) {
        char name[16];
        snprintf(name, sizeof name, "%s%c", prefixes[i / dim], 'i' + i % dim);
        H5Tinsert(type, name, (size_t)i * sizeof(int), H5T_NATIVE_INT);
    }
    return type;
}

static void box_corners(const tmk_setup *setup, int level, tmk_box box, int *corners) {
    for (int d = 0, shift = 0; d < setup->geometry.dim; d++) {
        base_shift(setup, d, &shift);
        shift *= setup->gridding.domain[level].n[d] / setup->gridding.domain[0].n[d];
        corners[d] = box.lo[d] + shift;
        corners[setup->geometry.dim + d] = box.hi[d] - 1 + shift;
    }
}

static void write_geometry(tmk_h5 *h5, hid_t group, const tmk_snapshot *s, int level) {
    const tmk_setup *setup = s->setup;
    double spacing[3], dt = s->progress.dt;
    for (int l = 0; l < level && setup->subcycle; l++)
        dt /= setup->gridding.ratio[l];
    for (int d = 0; d < 3; d++)
        spacing[d] = setup->geometry.dx[level][d];
    tmk_h5_set_double(h5, group, "dx", spacing[0]);
    tmk_h5_set_double(h5, group, "dt", dt);
    tmk_h5_set_double(h5, group, "time", s->progress.time);
    tmk_h5_set_int(h5, group, "ref_ratio", setup->gridding.ratio[level]);
    tmk_h5_set(h5, group, "domain_lo", H5T_NATIVE_DOUBLE, setup->geometry.dim, setup->geometry.lo);
    tmk_h5_set(h5, group, "spacing", H5T_NATIVE_DOUBLE, setup->geometry.dim, spacing);
    for (int d = 0; d < setup->geometry.dim; d++) {
        char name[32];
        snprintf(name, sizeof name, "is_periodic_%d", d);
        tmk_h5_set_int(h5, group, name, setup->geometry.periodic[d]);
    }
}

static void write_boxes(tmk_h5 *h5, hid_t group, const tmk_snapshot *s, int level) {
    const tmk_layout *layout = s->layouts[level];
    const ptrdiff_t width = 2L * s->setup->geometry.dim;
    const hid_t type =
        tmk_plot_index_type(s->setup->geometry.dim, (const char *[]){"lo_", "hi_"}, 2);
    int *corners = TMK_NEW(int, width * layout->count), *owners = TMK_NEW(int, layout->count),
        domain[6];
    int64_t *offsets = TMK_NEW(int64_t, layout->count + 1);
    const int fields = s->variables->plotted;
    for (int p = 0; p < layout->count; p++) {
        box_corners(s->setup, level, layout->boxes[p], corners + width * p);
        owners[p] = layout->bundles[layout->bundle_of[p]].rank;
        offsets[p + 1] = layout->cells_before[p + 1] * fields;
    }
    box_corners(s->setup, level, tmk_domain_box(&layout->domain), domain);
    tmk_h5_set(h5, group, "prob_domain", type, 0, domain);
    tmk_h5_store(h5, group, "boxes", type, layout->count, corners);
    tmk_h5_store(h5, group, "Processors", H5T_NATIVE_INT, layout->count, owners);
    tmk_h5_store(h5, group, "data:offsets=0", H5T_NATIVE_INT64, layout->count + 1, offsets);
    H5Tclose(type);
    free(corners);
    free(owners);
    free(offsets);
}

static void write_patch(tmk_h5 *h5, tmk_h5_array dataset, const tmk_snapshot *s, int level,
                        int patch) {
    const tmk_layout *layout = s->layouts[level];
    const int count = s->variables->plotted;
    double *values = tmk_snapshot_variables(s, level, patch, count);
    tmk_h5_write(h5, dataset, layout->cells_before[patch] * count,
                 tmk_box_cells(layout->boxes[patch]) * count, values);
    free(values);
}

static void write_data(tmk_h5 *h5, hid_t group, const tmk_snapshot *s, int level) {
    const tmk_layout *layout = s->layouts[level];
    const int components = s->variables->plotted, no_ghosts[3] = {0};
    const hid_t about = tmk_h5_group(h5, group, "data_attributes"),
                type = tmk_plot_index_type(s->setup->geometry.dim, (const char *[]){"intvect"}, 1);
    tmk_h5_set_int(h5, about, "comps", components);
    tmk_h5_set(h5, about, "ghost", type, 0, no_ghosts);
    tmk_h5_set(h5, about, "outputGhost", type, 0, no_ghosts);
    tmk_h5_set_text(h5, about, "objectType", "FArrayBox");
    H5Tclose(type);
    tmk_h5_end(h5, about);

    const tmk_h5_array dataset = tmk_h5_dataset(h5, group, "data:datatype=0", H5T_NATIVE_DOUBLE,
                                                tmk_layout_cells(layout) * components);
    for (int b = layout->first_own; b < layout->end_own; b++)
        for (int p = layout->bundles[b].first; p < layout->bundles[b].end; p++)
            write_patch(h5, dataset, s, level, p);
}

static void write_header(tmk_h5 *h5, const tmk_snapshot *s) {
    const tmk_plot_variables *fields = s->variables;
    const int count = fields->plotted;
    for (int c = 0; c < count; c++) {
        char name[32];
        snprintf(name, sizeof name, "component_%d", c);
        tmk_h5_set_text(h5, h5->file, name, fields->names[c]);
    }
    tmk_h5_set_int(h5, h5->file, "num_components", count);
    tmk_h5_set_int(h5, h5->file, "num_levels", s->count);
    tmk_h5_set_int(h5, h5->file, "max_level", s->setup->gridding.max_level);
    tmk_h5_set_int(h5, h5->file, "iteration", (int)s->progress.step);
    tmk_h5_set_double(h5, h5->file, "time", s->progress.time);
    const hid_t global = tmk_h5_group(h5, h5->file, "Chombo_global");
    tmk_h5_set_int(h5, global, "SpaceDim", s->setup->geometry.dim);
    tmk_h5_set_double(h5, global, "testReal", 0);
    tmk_h5_end(h5, global);
}

bool tmk_plot_write(const char *path, const tmk_snapshot *s, const tmk_ranks *ranks, bool durable,
                    tmk_error *error) {
    tmk_h5 h5;
    if (!tmk_h5_create(&h5, path, ranks, tmk_snapshot_bytes(s, s->variables->plotted), false,
                       error))
        return false;
    write_header(&h5, s);
    for (int level = 0; level < s->count; level++) {
        char name[32];
        snprintf(name, sizeof name, "level_%d", level);
        const hid_t group = tmk_h5_group(&h5, h5.file, name);
        write_geometry(&h5, group, s, level);
        write_boxes(&h5, group, s, level);
        write_data(&h5, group, s, level);
        tmk_h5_end(&h5, group);
    }
    return tmk_h5_commit(&h5, durable);
}
