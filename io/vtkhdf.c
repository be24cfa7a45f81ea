#include "io/vtkhdf.h"

#include "io/h5.h"

#include <stdio.h>

/* The format is always 3D, and VTK hides covered cells only where boxes share two cells in every
 * direction. So a missing direction gets the cells -1 and 0, on every level, with the same values.
 */
static int copies_of_cell(const tmk_setup *setup) {
    return 1 << (3 - setup->geometry.dim);
}

static void write_boxes(tmk_h5 *h5, hid_t group, const tmk_layout *layout) {
    int *corners = TMK_NEW(int, 6L * layout->count), *next = corners;
    for (int p = 0; p < layout->count; p++)
        for (int d = 0; d < 3; d++) {
            *next++ = d < layout->domain.dim ? layout->boxes[p].lo[d] : -1;
            *next++ = layout->boxes[p].hi[d] - 1;
        }
    const tmk_h5_array table = tmk_h5_table(h5, group, "AMRBox", H5T_NATIVE_INT, layout->count, 6);
    if (h5->ranks->rank == 0)
        tmk_h5_write(h5, table, 0, layout->count, corners);
    free(corners);
}

static void write_cells(tmk_h5 *h5, hid_t group, const tmk_snapshot *s, int level) {
    const tmk_layout *layout = s->layouts[level];
    const tmk_plot_variables *fields = s->variables;
    const hid_t data = tmk_h5_group(h5, group, "CellData");
    const int copies = copies_of_cell(s->setup);
    tmk_h5_array datasets[TMK_MAX_PLOT_VARIABLES];
    for (int f = 0; f < fields->plotted; f++)
        datasets[f] = tmk_h5_dataset(h5, data, fields->names[f], H5T_NATIVE_DOUBLE,
                                     copies * tmk_layout_cells(layout));
    for (int p = 0; p < layout->count; p++) {
        const int64_t cells = tmk_box_cells(layout->boxes[p]);
        double *values = tmk_snapshot_owns(s, level, p)
                             ? tmk_snapshot_variables(s, level, p, fields->plotted)
                             : NULL;
        for (int f = 0; values && f < fields->plotted; f++)
            for (int copy = 0; copy < copies; copy++)
                tmk_h5_write(h5, datasets[f], copies * layout->cells_before[p] + copy * cells,
                             cells, values + f * cells);
        free(values);
    }
    tmk_h5_end(h5, data);
}

static void write_level(tmk_h5 *h5, hid_t root, const tmk_snapshot *s, int level) {
    char name[32];
    double spacing[3];
    snprintf(name, sizeof name, "Level%d", level);
    for (int d = 0; d < 3; d++)
        spacing[d] = d < s->setup->geometry.dim ? s->setup->geometry.dx[level][d]
                                                : 0.5 * s->setup->geometry.dx[0][0];
    const hid_t group = tmk_h5_group(h5, root, name);
    tmk_h5_set(h5, group, "Spacing", H5T_NATIVE_DOUBLE, 3, spacing);
    write_boxes(h5, group, s->layouts[level]);
    write_cells(h5, group, s, level);
    tmk_h5_end(h5, tmk_h5_group(h5, group, "PointData"));
    tmk_h5_end(h5, tmk_h5_group(h5, group, "FieldData"));
    tmk_h5_end(h5, group);
}

bool tmk_vtkhdf_write(const char *path, const tmk_snapshot *s, const tmk_ranks *ranks, bool durable,
                      tmk_error *error) {
    tmk_h5 h5;
    if (!tmk_h5_create(&h5, path, ranks,
                       tmk_snapshot_bytes(s, copies_of_cell(s->setup) * s->variables->plotted),
                       false, error))
        return false;
    tmk_h5_set_double(&h5, h5.file, "time", s->progress.time);
    const hid_t root = tmk_h5_group(&h5, h5.file, "VTKHDF");
    tmk_h5_set(&h5, root, "Version", H5T_NATIVE_INT, 2, (int[]){1, 0});
    tmk_h5_set_text(&h5, root, "Type", "OverlappingAMR");
    tmk_h5_set(&h5, root, "Origin", H5T_NATIVE_DOUBLE, 3, s->setup->geometry.lo);
    for (int level = 0; level < s->count; level++)
        write_level(&h5, root, s, level);
    tmk_h5_end(&h5, root);
    return tmk_h5_commit(&h5, durable);
}
