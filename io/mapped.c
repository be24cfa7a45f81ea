#include "io/mapped.h"

#include "io/h5.h"

enum { CORNERS = 4, VTK_QUAD = 9 };

/* Each patch brings all its nodes. The counts are of all that lies before the current patch. */
typedef struct {
    tmk_h5 *h5;
    const tmk_snapshot *snapshot;
    int64_t nodes, cells;
    tmk_h5_array points, connectivity, offsets, types, levels, fields[TMK_MAX_PLOT_VARIABLES];
    int field_count;
} writer;

static tmk_box nodes_of(tmk_box box) {
    return (tmk_box){{box.lo[0], box.lo[1], 0}, {box.hi[0] + 1, box.hi[1] + 1, 1}};
}

static void write_nodes(const writer *w, int level, tmk_box nodes) {
    const tmk_setup *setup = w->snapshot->setup;
    double *points = TMK_NEW(double, 3 * tmk_box_cells(nodes));
    TMK_EACH_CELL (node, nodes) {
        const tmk_point point = tmk_node(&setup->geometry, level, node);
        tmk_position(&setup->geometry, w->snapshot->worker, &point,
                     points + 3 * tmk_box_index(nodes, node));
    }
    tmk_h5_write(w->h5, w->points, w->nodes, tmk_box_cells(nodes), points);
    free(points);
}

static void write_cells(const writer *w, int level, tmk_box patch, tmk_box part,
                        const double *values) {
    const int64_t count = tmk_box_cells(part), row = tmk_box_length(patch, 0) + 1;
    int64_t *corners = TMK_NEW(int64_t, CORNERS * count), *ends = TMK_NEW(int64_t, count);
    uint8_t *types = TMK_NEW(uint8_t, count), *levels = TMK_NEW(uint8_t, count);
    double *field = TMK_NEW(double, count);
    TMK_EACH_CELL (cell, part) {
        const int64_t i = tmk_box_index(part, cell),
                      first = w->nodes + tmk_box_index(nodes_of(patch), cell);
        const int64_t around[CORNERS] = {first, first + 1, first + 1 + row, first + row};
        for (int c = 0; c < CORNERS; c++)
            corners[CORNERS * i + c] = around[c];
        ends[i] = CORNERS * (w->cells + i + 1);
        types[i] = VTK_QUAD;
        levels[i] = (uint8_t)level;
    }
    tmk_h5_write(w->h5, w->connectivity, CORNERS * w->cells, CORNERS * count, corners);
    tmk_h5_write(w->h5, w->offsets, w->cells + 1, count, ends);
    tmk_h5_write(w->h5, w->types, w->cells, count, types);
    tmk_h5_write(w->h5, w->levels, w->cells, count, levels);
    for (int c = 0; c < w->field_count; c++) {
        TMK_EACH_CELL (cell, part)
            field[tmk_box_index(part, cell)] =
                values[c * tmk_box_cells(patch) + tmk_box_index(patch, cell)];
        tmk_h5_write(w->h5, w->fields[c], w->cells, count, field);
    }
    free(corners);
    free(ends);
    free(types);
    free(levels);
    free(field);
}

/* Every rank counts all patches; with a file, it also writes its own. */
static void visit_patches(writer *w) {
    const tmk_snapshot *s = w->snapshot;
    for (int level = 0; level < s->count; level++) {
        const tmk_layout *layout = s->layouts[level];
        for (int p = 0; p < layout->count; p++) {
            const tmk_boxes parts = tmk_snapshot_uncovered(s, level, p);
            double *values = w->h5 && tmk_snapshot_owns(s, level, p)
                                 ? tmk_snapshot_variables(s, level, p, w->field_count)
                                 : NULL;
            if (values)
                write_nodes(w, level, nodes_of(layout->boxes[p]));
            for (int i = 0; i < parts.count; i++) {
                if (values)
                    write_cells(w, level, layout->boxes[p], parts.at[i], values);
                w->cells += tmk_box_cells(parts.at[i]);
            }
            w->nodes += tmk_box_cells(nodes_of(layout->boxes[p]));
            free(values);
            free(parts.at);
        }
    }
}

bool tmk_mapped_write(const char *path, const tmk_snapshot *s, const tmk_ranks *ranks, bool durable,
                      tmk_error *error) {
    const tmk_plot_variables *known = s->variables;
    const int fields = known->plotted;
    writer all = {.snapshot = s};
    visit_patches(&all);
    tmk_h5 h5;
    if (!tmk_h5_create(&h5, path, ranks, 24 * all.nodes + (42 + 8L * fields) * all.cells, false,
                       error))
        return false;
    const hid_t root = tmk_h5_group(&h5, h5.file, "VTKHDF"),
                data = tmk_h5_group(&h5, root, "CellData");
    tmk_h5_set(&h5, root, "Version", H5T_NATIVE_INT, 2, (int[]){1, 0});
    tmk_h5_set_text(&h5, root, "Type", "UnstructuredGrid");
    tmk_h5_set_double(&h5, h5.file, "time", s->progress.time);
    tmk_h5_store(&h5, root, "NumberOfPoints", H5T_NATIVE_INT64, 1, &all.nodes);
    tmk_h5_store(&h5, root, "NumberOfCells", H5T_NATIVE_INT64, 1, &all.cells);
    tmk_h5_store(&h5, root, "NumberOfConnectivityIds", H5T_NATIVE_INT64, 1,
                 &(int64_t){CORNERS * all.cells});
    writer w = {.h5 = &h5, .snapshot = s, .field_count = fields};
    w.points = tmk_h5_table(&h5, root, "Points", H5T_NATIVE_DOUBLE, all.nodes, 3);
    w.connectivity =
        tmk_h5_dataset(&h5, root, "Connectivity", H5T_NATIVE_INT64, CORNERS * all.cells);
    w.offsets = tmk_h5_dataset(&h5, root, "Offsets", H5T_NATIVE_INT64, all.cells + 1);
    w.types = tmk_h5_dataset(&h5, root, "Types", H5T_NATIVE_UINT8, all.cells);
    w.levels = tmk_h5_dataset(&h5, data, "level", H5T_NATIVE_UINT8, all.cells);
    for (int c = 0; c < fields; c++)
        w.fields[c] = tmk_h5_dataset(&h5, data, known->names[c], H5T_NATIVE_DOUBLE, all.cells);
    if (ranks->rank == 0)
        tmk_h5_write(&h5, w.offsets, 0, 1, &(int64_t){0});
    visit_patches(&w);
    tmk_h5_end(&h5, data);
    tmk_h5_end(&h5, root);
    return tmk_h5_commit(&h5, durable);
}
