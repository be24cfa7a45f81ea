#include "io/variables.h"

#include "base/fatal.h"

#include <string.h>

static void add(tmk_plot_variables *v, const char *name, tmk_origin origin) {
    if (tmk_word_index(v->names, name) >= 0)
        return;
    if (v->count == TMK_MAX_PLOT_VARIABLES)
        tmk_fatal("modules have declared more than %d variables for output", v->count);
    v->names[v->count] = name;
    v->origins[v->count++] = origin;
}

tmk_plot_variables tmk_plot_variables_of(const tmk_problem *problem) {
    const tmk_system *system = problem->scheme->system;
    tmk_plot_variables v = {.problem = problem};
    for (int c = 0; c < tmk_visible(system); c++)
        add(&v, system->conserved[c].name, (tmk_origin){TMK_CONSERVED, c});
    for (int c = 0; c < tmk_visible(system); c++)
        if (system->primitive[c].plotted)
            add(&v, system->primitive[c].name, (tmk_origin){TMK_PRIMITIVE, c});
    for (int i = 0; i < problem->derived.count; i++)
        add(&v, problem->derived.at[i].name, (tmk_origin){TMK_DERIVED, i});
    TMK_EACH_FIELD (field, &problem->setup)
        for (int c = 0; field->plot_names && c < field->components; c++)
            add(&v, field->plot_names[c], (tmk_origin){TMK_STORED, c, field});
    v.plotted = v.count;
    for (int c = 0; c < tmk_visible(system); c++)
        add(&v, system->primitive[c].name, (tmk_origin){TMK_PRIMITIVE, c});
    return v;
}

double *tmk_plot_variables_unpack(const tmk_plot_variables *v, tmk_box box, const double *state) {
    const tmk_system *system = v->problem->scheme->system;
    const int64_t cells = tmk_box_cells(box);
    double *values = tmk_resize(NULL, (size_t)(cells * (system->components + system->variables)),
                                sizeof(double));
    memcpy(values, state, (size_t)(cells * system->components) * sizeof(double));
    tmk_divide_by_capacity(system, values, cells, cells);
    system->to_primitive(system, values, cells, values + system->variables * cells, cells, cells);
    return values;
}

static double offset_of(const tmk_system *system, const tmk_origin *o) {
    return o->kind == TMK_CONSERVED   ? system->conserved[o->index].offset
           : o->kind == TMK_PRIMITIVE ? system->primitive[o->index].offset
                                      : 0;
}

double *tmk_plot_variables_find(const tmk_plot_variables *v, int worker, int level, tmk_box box,
                                const double *state, int count) {
    const tmk_problem *problem = v->problem;
    const tmk_array array = {(double *)state, box, level, problem->setup.arrays.saved};
    const int64_t cells = tmk_box_cells(box);
    double *unpacked = tmk_plot_variables_unpack(v, box, state),
           *values = tmk_resize(NULL, (size_t)(cells * count), sizeof(double));
    for (int i = 0; i < count; i++) {
        const tmk_origin *o = &v->origins[i];
        if (o->kind == TMK_DERIVED) {
            const tmk_derived *derived = &problem->derived.at[o->index];
            derived->derive(derived, worker, &array, values + i * cells);
            continue;
        }
        const double *first = o->kind == TMK_STORED ? state + o->field->first * cells
                              : o->kind == TMK_PRIMITIVE
                                  ? unpacked + problem->scheme->system->variables * cells
                                  : unpacked;
        memcpy(values + i * cells, first + o->index * cells, (size_t)cells * sizeof(double));
        const double offset = offset_of(problem->scheme->system, o);
        for (int64_t cell = 0; cell < cells && offset != 0; cell++)
            values[i * cells + cell] += offset;
    }
    free(unpacked);
    return values;
}
