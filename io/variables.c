#include "io/variables.h"

#include "base/text.h"

#include <string.h>

static void add(tmk_plot_variables *f, const char *name, tmk_origin origin, int index) {
    if (tmk_word_index(f->names, name) >= 0)
        return;
    f->names[f->count] = name;
    f->origin[f->count] = origin;
    f->index[f->count++] = index;
}

tmk_plot_variables tmk_plot_variables_of(const tmk_setup *setup) {
    const tmk_system *system = setup->scheme->system;
    tmk_plot_variables f = {0};
    for (int c = 0; c < tmk_visible(system); c++)
        add(&f, system->conserved[c].name, TMK_CONSERVED, c);
    for (int c = 0; c < tmk_visible(system); c++)
        if (system->primitive[c].plotted)
            add(&f, system->primitive[c].name, TMK_PRIMITIVE, c);
    if (setup->formulas.given[TMK_FORMULA_BODY])
        add(&f, "level_set", TMK_LEVEL_SET, 0);
    for (int side = 0; side < 2 && system->lagrangian; side++)
        add(&f, side ? "node_hi" : "node_lo", TMK_NODE, side);
    f.plotted = f.count;
    for (int c = 0; c < tmk_visible(system); c++)
        add(&f, system->primitive[c].name, TMK_PRIMITIVE, c);
    return f;
}

double *tmk_plot_variables_unpack(const tmk_setup *setup, tmk_box box, const double *state) {
    const tmk_system *system = setup->scheme->system;
    const int64_t cells = tmk_box_cells(box);
    double *values = tmk_resize(NULL, (size_t)(cells * (system->components + system->variables)),
                                sizeof(double));
    memcpy(values, state, (size_t)(cells * system->components) * sizeof(double));
    tmk_apply_capacity(system, true, values, cells, cells);
    system->to_primitive(&setup->options.physics, values, cells, values + system->variables * cells,
                         cells, cells);
    return values;
}

double *tmk_plot_variables_find(const tmk_setup *setup, int worker, int level, tmk_box box,
                                const double *state, int count) {
    const tmk_plot_variables fields = tmk_plot_variables_of(setup);
    const int64_t cells = tmk_box_cells(box), variables = tmk_variables(setup);
    double *unpacked = tmk_plot_variables_unpack(setup, box, state),
           *values = tmk_resize(NULL, (size_t)(cells * count), sizeof(double));
    for (int f = 0; f < count; f++) {
        double *to = values + f * cells;
        if (fields.origin[f] <= TMK_PRIMITIVE) {
            memcpy(to,
                   unpacked +
                       (fields.index[f] + (fields.origin[f] == TMK_PRIMITIVE ? variables : 0)) *
                           cells,
                   (size_t)cells * sizeof(double));
            continue;
        }
        TMK_EACH_CELL (cell, box) {
            const int64_t i = tmk_box_index(box, cell);
            const tmk_point centre = tmk_cell_centre(setup, level, cell, 0);
            if (fields.origin[f] == TMK_LEVEL_SET)
                tmk_evaluate(setup, worker, TMK_FORMULA_BODY, &centre, &to[i]);
            else
                to[i] = centre.x[0] + unpacked[(variables - 1) * cells + i] +
                        (fields.index[f] - 0.5) * state[variables * cells + i] *
                            tmk_spacing(setup, level, 0);
        }
    }
    free(unpacked);
    return values;
}
