#include "amr/io/snapshot.h"

#include <string.h>

const char *tmk_plotted_name(const tmk_system *system, int index) {
    if (index < system->variables)
        return system->conserved[index].name;
    for (int c = 0; c < system->variables; c++)
        if (system->primitive[c].plotted && index-- == system->variables)
            return system->primitive[c].name;
    return NULL;
}

int tmk_plotted_count(const tmk_system *system) {
    int count = 0;
    while (tmk_plotted_name(system, count))
        count++;
    return count;
}

double *tmk_plotted_values(const tmk_snapshot *s, int level, int patch) {
    const tmk_system *system = s->setup->scheme->system;
    const int64_t cells = tmk_box_cells(s->layouts[level]->boxes[patch]);
    double *values = tmk_resize(NULL, (size_t)(cells * (system->components + system->variables)),
                                sizeof(double));
    memcpy(values, tmk_snapshot_patch(s, level, patch),
           (size_t)(cells * system->components) * sizeof(double));
    tmk_weigh(system, true, values, cells, cells);
    double *primitive = values + system->variables * cells, *next = primitive;
    system->to_primitive(&s->setup->options.physics, values, cells, primitive, cells, cells);
    for (int c = 0; c < system->variables; c++) {
        if (!system->primitive[c].plotted)
            continue;
        memmove(next, primitive + c * cells, (size_t)cells * sizeof(double));
        next += cells;
    }
    return values;
}
