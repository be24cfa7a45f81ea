#include "io/checkpoint.h"

#include "io/checksum.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char format_name[] = "tamarack_checkpoint_format";

/* The progress, as attributes of 8-byte values. */
typedef struct {
    const char *name;
    size_t offset;
    bool real;
    int count;
} item;

#define ITEM(member, real, count)                                                                  \
    { #member, offsetof(tmk_progress, member), real, count }
static const item items[] = {
    ITEM(step, false, 1),          ITEM(time, true, 1),           ITEM(dt, true, 1),
    ITEM(rate, true, 1),           ITEM(lagged_rate, true, 1),    ITEM(dt_limit, true, 1),
    ITEM(attempts, false, 1),      ITEM(since_regrid, false, 30), ITEM(scale, true, 16),
    ITEM(cell_updates, false, 1),  ITEM(retries, false, 1),       ITEM(repaired_cells, false, 1),
    ITEM(floored_cells, false, 1), ITEM(frames, false, 1),        ITEM(frame_step, false, 1),
};
_Static_assert(sizeof(tmk_progress) == sizeof(int64_t) * (13 + 30 + 16),
               "the table must list all of the progress");

static hid_t item_type(const item *i) {
    return i->real ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
}

typedef struct {
    char text[32];
} short_name;

static short_name level_name(const char *kind, int level) {
    short_name name;
    snprintf(name.text, sizeof name.text, "%s_%d", kind, level);
    return name;
}

static uint64_t header_checksum(const tmk_checkpoint *c) {
    uint64_t hash = tmk_hash(c->checksum, c->case_text, strlen(c->case_text));
    hash = tmk_hash(hash, c->history.at, (size_t)c->history.count * sizeof(double));
    if (c->tables.count > 0)
        hash = tmk_hash(hash, c->tables.at, (size_t)c->tables.count * sizeof(double));
    for (int i = 0; i < TMK_COUNT(items); i++)
        hash = tmk_hash(hash, (const char *)&c->progress + items[i].offset,
                        8 * (size_t)items[i].count);
    for (int l = 0; l < c->count; l++)
        hash = tmk_hash(hash, c->boxes[l].at, (size_t)c->boxes[l].count * sizeof(tmk_box));
    return tmk_hash(hash, &c->components, sizeof c->components);
}

/* Returns this rank's share of the checksum. */
static uint64_t write_level(tmk_h5 *h5, const tmk_snapshot *s, int level) {
    const tmk_layout *layout = s->layouts[level];
    const int components = s->setup->arrays.saved;
    tmk_h5_store(h5, h5->file, level_name("boxes", level).text, H5T_NATIVE_INT, 6L * layout->count,
                 layout->boxes);
    const tmk_h5_array dataset =
        tmk_h5_dataset(h5, h5->file, level_name("state", level).text, H5T_NATIVE_DOUBLE,
                       tmk_layout_cells(layout) * components);
    uint64_t checksum = 0;
    for (int b = layout->first_own; b < layout->end_own; b++) {
        const int first = layout->bundles[b].first;
        tmk_h5_write(h5, dataset, layout->cells_before[first] * components,
                     tmk_bundle_cells(layout, b) * components, tmk_snapshot_patch(s, level, first));
        for (int p = first; p < layout->bundles[b].end; p++)
            checksum += tmk_patch_checksum(level, layout->boxes[p], components,
                                           tmk_snapshot_patch(s, level, p));
    }
    return checksum;
}

bool tmk_checkpoint_write(const char *path, const tmk_snapshot *s, tmk_checkpoint c,
                          const tmk_ranks *ranks, tmk_error *error) {
    c.progress = s->progress;
    c.components = s->setup->arrays.saved;
    c.count = s->count;
    const int64_t case_size = (int64_t)strlen(c.case_text),
                  bytes = tmk_snapshot_bytes(s, c.components) + case_size + 8L * c.history.count +
                          8L * c.tables.count;
    tmk_h5 h5;
    if (!tmk_h5_create(&h5, path, ranks, bytes, true, error))
        return false;
    tmk_h5_set_int(&h5, h5.file, format_name, TMK_CHECKPOINT_FORMAT);
    tmk_h5_set_int(&h5, h5.file, "components", c.components);
    tmk_h5_set_int(&h5, h5.file, "levels", c.count);
    for (int i = 0; i < TMK_COUNT(items); i++)
        tmk_h5_set(&h5, h5.file, items[i].name, item_type(&items[i]),
                   items[i].count > 1 ? items[i].count : 0,
                   (const char *)&c.progress + items[i].offset);
    tmk_h5_store(&h5, h5.file, "case", H5T_NATIVE_UCHAR, case_size, c.case_text);
    tmk_h5_store(&h5, h5.file, "history", H5T_NATIVE_DOUBLE, c.history.count, c.history.at);
    if (c.tables.count > 0)
        tmk_h5_store(&h5, h5.file, "tables", H5T_NATIVE_DOUBLE, c.tables.count, c.tables.at);
    for (int l = 0; l < c.count; l++) {
        c.boxes[l] = (tmk_boxes){.at = s->layouts[l]->boxes, .count = s->layouts[l]->count};
        c.checksum += write_level(&h5, s, l);
    }
    tmk_ranks_sum_integers(ranks, &c.checksum, 1);
    tmk_h5_set(&h5, h5.file, "state_checksum", H5T_NATIVE_UINT64, 0, &c.checksum);
    tmk_h5_set(&h5, h5.file, "header_checksum", H5T_NATIVE_UINT64, 0,
               &(uint64_t){header_checksum(&c)});
    return tmk_h5_commit(&h5, true);
}

static bool read_format(tmk_h5 *h5, bool *newer) {
    int format = 0;
    if (H5Aexists(h5->file, format_name) == 0)
        return TMK_REFUSE(h5->error, "%s is not a Tamarack checkpoint", h5->path);
    if (!tmk_h5_get(h5, h5->file, format_name, H5T_NATIVE_INT, 1, &format))
        return false;
    *newer = format > TMK_CHECKPOINT_FORMAT;
    if (*newer)
        return TMK_REFUSE(h5->error,
                          "%s has format %d, from a newer Tamarack; this one reads up to format %d",
                          h5->path, format, TMK_CHECKPOINT_FORMAT);
    return format >= 1 ||
           TMK_REFUSE(h5->error, "%s is damaged: there is no format %d", h5->path, format);
}

static bool progress_is_sound(const tmk_progress *p) {
    const int64_t counts[] = {p->step,           p->attempts,      p->cell_updates, p->retries,
                              p->repaired_cells, p->floored_cells, p->frames};
    bool sound = isfinite(p->time + p->dt + p->rate + p->lagged_rate) &&
                 fmin(fmin(p->time, p->dt), fmin(p->rate, p->lagged_rate)) >= 0 && p->dt_limit > 0;
    for (int i = 0; i < TMK_COUNT(counts); i++)
        sound = sound && counts[i] >= 0 && counts[i] < INT64_MAX / 2;
    for (int l = 0; l < TMK_MAX_LEVELS; l++)
        sound = sound && p->since_regrid[l] >= 0 && p->since_regrid[l] < INT64_MAX / 2;
    return sound;
}

/* Checksums catch accidents. This keeps a file that another program has sealed within bounds. */
static bool is_sound(const tmk_h5 *h5, const tmk_checkpoint *c) {
    hsize_t file_size = 0;
    H5Fget_filesize(h5->file, &file_size);
    double bytes = 0;
    for (int l = 0; l < c->count; l++)
        for (int p = 0; p < c->boxes[l].count; p++) {
            const tmk_box *box = &c->boxes[l].at[p];
            double cells = 1;
            for (int d = 0; d < 3; d++)
                cells *= box->lo[d] >= 0 && box->lo[d] < box->hi[d] && box->hi[d] <= TMK_MAX_EXTENT
                             ? (double)box->hi[d] - box->lo[d]
                             : HUGE_VAL;
            bytes += 8 * cells * c->components;
        }
    return c->components > 0 && c->components <= TMK_MAX_ARRAYS && bytes <= (double)file_size &&
           progress_is_sound(&c->progress);
}

static bool read_header(tmk_h5 *h5, tmk_checkpoint *c) {
    uint64_t expected = 0;
    int64_t count = 0;
    tmk_h5_get(h5, h5->file, "header_checksum", H5T_NATIVE_UINT64, 1, &expected);
    tmk_h5_get(h5, h5->file, "state_checksum", H5T_NATIVE_UINT64, 1, &c->checksum);
    tmk_h5_get(h5, h5->file, "components", H5T_NATIVE_INT, 1, &c->components);
    tmk_h5_get(h5, h5->file, "levels", H5T_NATIVE_INT, 1, &c->count);
    c->count = TMK_MIN(TMK_MAX(c->count, 1), TMK_MAX_LEVELS);
    for (int i = 0; i < TMK_COUNT(items); i++)
        tmk_h5_get(h5, h5->file, items[i].name, item_type(&items[i]), items[i].count,
                   (char *)&c->progress + items[i].offset);
    c->case_text = tmk_h5_load(h5, h5->file, "case", H5T_NATIVE_UCHAR, &count);
    c->history.at = tmk_h5_load(h5, h5->file, "history", H5T_NATIVE_DOUBLE, &count);
    c->history.count = c->history.capacity = (int)count;
    if (H5Lexists(h5->file, "tables", H5P_DEFAULT) > 0) {
        c->tables.at = tmk_h5_load(h5, h5->file, "tables", H5T_NATIVE_DOUBLE, &count);
        c->tables.count = c->tables.capacity = (int)count;
    }
    for (int l = 0; l < c->count; l++) {
        c->boxes[l].at =
            tmk_h5_load(h5, h5->file, level_name("boxes", l).text, H5T_NATIVE_INT, &count);
        c->boxes[l].count = c->boxes[l].capacity = (int)(count / 6);
    }
    if (h5->error->status != TMK_OK)
        return false;
    if (header_checksum(c) != expected)
        return TMK_REFUSE(h5->error, "%s is damaged: its header does not match its checksum",
                          h5->path);
    return is_sound(h5, c) ||
           TMK_REFUSE(h5->error, "%s is damaged: its header makes no sense", h5->path);
}

bool tmk_checkpoint_values(tmk_h5 *h5, int level, int64_t first, int64_t count, double *values) {
    const hid_t dataset = tmk_h5_find(h5, h5->file, level_name("state", level).text);
    const bool read = tmk_h5_read(h5, dataset, H5T_NATIVE_DOUBLE, first, count, values);
    H5Oclose(dataset);
    return read;
}

/* Each rank reads its own stretch of each level, a patch at a time. */
static uint64_t sum_patches(tmk_h5 *h5, const tmk_checkpoint *c, const tmk_ranks *ranks) {
    uint64_t checksum = 0;
    double *values = NULL;
    for (int l = 0; l < c->count; l++) {
        int64_t first = 0;
        for (int p = 0; p < c->boxes[l].count && h5->error->status == TMK_OK; p++) {
            const tmk_box box = c->boxes[l].at[p];
            const int64_t count = tmk_box_cells(box) * c->components;
            if ((int64_t)p * ranks->size / c->boxes[l].count == ranks->rank) {
                values = tmk_resize(values, (size_t)count, sizeof(double));
                if (tmk_checkpoint_values(h5, l, first, count, values))
                    checksum += tmk_patch_checksum(l, box, c->components, values);
            }
            first += count;
        }
    }
    free(values);
    return checksum;
}

bool tmk_checkpoint_read(const char *path, const tmk_ranks *ranks, tmk_checkpoint *c, bool *newer,
                         tmk_error *error) {
    *c = (tmk_checkpoint){0};
    *newer = false;
    tmk_h5 h5;
    uint64_t checksum = 0;
    if (tmk_h5_open(&h5, path, error) && read_format(&h5, newer) && read_header(&h5, c))
        checksum = sum_patches(&h5, c, ranks);
    tmk_h5_close(&h5);
    if (!tmk_ranks_agree(ranks, error))
        return false;
    tmk_ranks_sum_integers(ranks, &checksum, 1);
    return checksum == c->checksum ||
           TMK_REFUSE(error, "%s is damaged: its state does not match its checksum", path);
}

bool tmk_checkpoint_is_ancestor(const char *path, const tmk_doubles *history) {
    tmk_error error = {0};
    tmk_h5 h5;
    int64_t count = 0;
    double *rows = tmk_h5_open(&h5, path, &error)
                       ? tmk_h5_load(&h5, h5.file, "history", H5T_NATIVE_DOUBLE, &count)
                       : NULL;
    tmk_h5_close(&h5);
    const bool ancestor = rows && count <= history->count &&
                          memcmp((void *)rows, history->at, (size_t)count * sizeof(double)) == 0;
    free(rows);
    return ancestor;
}

void tmk_checkpoint_destroy(tmk_checkpoint *c) {
    free(c->case_text);
    free(c->tables.at);
    free(c->history.at);
    for (int l = 0; l < TMK_MAX_LEVELS; l++)
        free(c->boxes[l].at);
    *c = (tmk_checkpoint){0};
}
