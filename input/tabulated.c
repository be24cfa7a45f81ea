#include "input/tabulated.h"

#include "base/file.h"
#include "base/text.h"
#include "input/columns.h"

#include <math.h>
#include <string.h>

/* A row may be repeated whole. */
static bool check_order(const tmk_column_rows *rows, tmk_error *error) {
    double trend = 0;
    for (int i = 1; i < rows->count; i++) {
        const tmk_column_row *before = &rows->at[i - 1], *row = &rows->at[i];
        const double step = row->x - before->x;
        if (step == 0 && row->y != before->y)
            return TMK_REFUSE(error,
                              "lines %d and %d give two values at %.15g; for a jump, set them a "
                              "little apart",
                              before->line, row->line, row->x);
        if (step * trend < 0)
            return TMK_REFUSE(error,
                              "line %d: %.15g follows %.15g, but the first column %s until then; "
                              "sort the rows by it",
                              row->line, row->x, before->x, trend > 0 ? "rises" : "falls");
        trend = step != 0 ? copysign(1, step) : trend;
    }
    return trend != 0 || TMK_REFUSE(error, "a table needs at least two different rows");
}

tmk_doubles tmk_tabulated_read(const char *path, tmk_error *error) {
    tmk_doubles pairs = {0};
    size_t size = 0;
    char *bytes = tmk_file_read(path, TMK_TABLE_BYTES, &size, error);
    if (!bytes)
        return pairs;
    const tmk_column_rows rows = tmk_columns_read(bytes, size, error);
    const bool good = rows.count > 0 && check_order(&rows, error);
    if (!good)
        tmk_error_prefix(error, "%s: ", path);
    for (int i = 0; i < rows.count && good; i++) {
        const tmk_column_row *row =
            &rows.at[rows.at[0].x < rows.at[rows.count - 1].x ? i : rows.count - 1 - i];
        if (pairs.count > 0 && row->x == pairs.at[pairs.count - 2])
            continue;
        TMK_PUSH(pairs, row->x + 0.0); /* no -0 */
        TMK_PUSH(pairs, row->y + 0.0);
    }
    free(rows.at);
    free(bytes);
    return pairs;
}

double tmk_tabulated_at(const tmk_tabulated *table, double x) {
    const double *low = table->pairs.at, *high = low + table->pairs.count - 2;
    if (x <= low[0] || x >= high[0]) {
        const double *end = x <= low[0] ? low : high, *next = x <= low[0] ? low + 2 : high - 2;
        return fabs(x - end[0]) <= 1e-14 * (fabs(end[0]) + fabs(next[0] - end[0])) ? end[1] : NAN;
    }
    while (high - low > 2) {
        const double *middle = low + (high - low) / 4 * 2;
        low = x >= middle[0] ? middle : low;
        high = x >= middle[0] ? high : middle;
    }
    return low[1] + (x - low[0]) / (high[0] - low[0]) * (high[1] - low[1]);
}

char *tmk_tabulated_range(const tmk_tabulated *table) {
    return tmk_format("the table %s runs from %.15g to %.15g", table->name, table->pairs.at[0],
                      table->pairs.at[table->pairs.count - 2]);
}

char *tmk_tabulated_miss(const tmk_tabulated *table, double x) {
    char *range = tmk_tabulated_range(table),
         *text = tmk_format("%s(%.15g) is out of range, as %s", table->name, x, range);
    free(range);
    return text;
}

const tmk_tabulated *tmk_tabulated_find(const tmk_tabulated_list *list, const char *name) {
    const tmk_tabulated *found = NULL;
    int matches = 0;
    for (int i = 0; list && i < list->count; i++) {
        if (strcmp(list->at[i].name, name) == 0)
            return &list->at[i];
        if (strcasecmp(list->at[i].name, name) == 0 && ++matches)
            found = &list->at[i];
    }
    return matches == 1 ? found : NULL;
}

tmk_doubles tmk_tabulated_pack(const tmk_tabulated_list *list) {
    tmk_doubles packed = {0};
    for (int i = 0; i < list->count; i++) {
        const tmk_doubles *pairs = &list->at[i].pairs;
        TMK_PUSH(packed, pairs->count);
        for (int v = 0; v < pairs->count; v++)
            TMK_PUSH(packed, pairs->at[v]);
    }
    return packed;
}

tmk_doubles tmk_tabulated_unpack(const tmk_doubles *packed, int *place) {
    tmk_doubles pairs = {0};
    const double count = *place < packed->count ? packed->at[(*place)++] : 0;
    if (count >= 4 && count <= packed->count - *place && fmod(count, 2) == 0)
        while (pairs.count < count)
            TMK_PUSH(pairs, packed->at[(*place)++]);
    return pairs;
}

void tmk_tabulated_destroy(tmk_tabulated_list *list) {
    for (int i = 0; i < list->count; i++) {
        free(list->at[i].name);
        free(list->at[i].pairs.at);
    }
    free(list->at);
}
