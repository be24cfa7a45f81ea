#include "amr/hierarchy.h"

tmk_field *tmk_field_create(const tmk_layout *layout) {
    tmk_field *field =
        tmk_alloc(1, sizeof(tmk_field) + (size_t)layout->bundle_count * sizeof(tmk_buffer *));
    field->references = 1;
    field->count = layout->bundle_count;
    return field;
}

tmk_field *tmk_field_share(tmk_field *field) {
    field->references++;
    return field;
}

void tmk_field_release(tmk_runtime *runtime, tmk_field *field) {
    if (!field || --field->references > 0)
        return;
    for (int b = 0; b < field->count; b++)
        tmk_buffer_release(runtime, field->buffers[b]);
    free(field);
}

tmk_hierarchy tmk_hierarchy_share(const tmk_hierarchy *hierarchy) {
    for (int l = 0; l < hierarchy->count; l++) {
        tmk_level_share(hierarchy->levels[l]);
        tmk_field_share(hierarchy->fields[l]);
    }
    return *hierarchy;
}

void tmk_hierarchy_truncate(tmk_runtime *runtime, tmk_hierarchy *hierarchy, int count) {
    while (hierarchy->count > count) {
        const int l = --hierarchy->count;
        tmk_level_release(hierarchy->levels[l]);
        tmk_field_release(runtime, hierarchy->fields[l]);
        hierarchy->levels[l] = NULL;
        hierarchy->fields[l] = NULL;
    }
}

int64_t tmk_hierarchy_cells(const tmk_hierarchy *hierarchy) {
    int64_t cells = 0;
    for (int l = 0; l < hierarchy->count; l++)
        cells += tmk_layout_cells(hierarchy->levels[l]->layout);
    return cells;
}
