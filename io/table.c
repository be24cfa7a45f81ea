#include "io/table.h"

#include "base/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void fail(const tmk_table *table, tmk_error *error) {
    tmk_error_set(error, TMK_FAILED, "cannot write %s: %s", table->path, strerror(errno));
}

void tmk_table_open(tmk_table *table, const char *directory, const char *name, const char *text,
                    tmk_error *error) {
    table->path = tmk_format("%s/%s", directory, name);
    if (tmk_file_write(table->path, text, error) && !(table->file = fopen(table->path, "a")))
        fail(table, error);
}

static void set_aside(const char *path, tmk_error *error) {
    char *other = NULL;
    for (int n = 1; !other || access(other, F_OK) == 0; n++) {
        free(other);
        other = tmk_format("%.*s_%d.csv", (int)strlen(path) - 4, path, n);
    }
    if (rename(path, other) != 0)
        tmk_error_set(error, TMK_FAILED, "cannot move %s aside: %s", path, strerror(errno));
    free(other);
}

/* The file's header and its whole rows from before `step`. Returns whether it has more. */
static bool read_rows(const char *path, int64_t step, tmk_text *kept) {
    char *line = NULL;
    size_t room = 0;
    FILE *file = fopen(path, "r");
    bool more = false;
    while (file && !more && getline(&line, &room, file) > 0) {
        more = kept->at && (!strchr(line, '\n') || strtoll(line, NULL, 10) >= step);
        if (!more)
            tmk_text_add(kept, "%s", line);
    }
    if (file)
        fclose(file);
    free(line);
    return more;
}

void tmk_table_resume(tmk_table *table, const char *directory, const char *name, const char *header,
                      int64_t step, tmk_error *error) {
    char *path = tmk_format("%s/%s", directory, name);
    tmk_text kept = {0};
    read_rows(path, step, &kept);
    const bool same = kept.at && strncmp(kept.at, header, strlen(header)) == 0;
    if (!same && access(path, F_OK) == 0)
        set_aside(path, error);
    if (error->status == TMK_OK)
        tmk_table_open(table, directory, name, same ? kept.at : header, error);
    free(kept.at);
    free(path);
}

void tmk_table_trim(const char *path, int64_t step, tmk_error *error) {
    tmk_text kept = {0};
    if (read_rows(path, step, &kept))
        tmk_file_write(path, kept.at, error);
    free(kept.at);
}

/* Part of a row would read as a whole one. */
static void close_at(tmk_table *table, long length, tmk_error *error) {
    fclose(table->file);
    table->file = NULL;
    if (truncate(table->path, length) != 0)
        fail(table, error);
}

void tmk_table_add(tmk_table *table, tmk_text *rows, tmk_error *error) {
    const long length = table->file ? ftell(table->file) : 0;
    if (table->file && rows->at && (fputs(rows->at, table->file) < 0 || fflush(table->file) != 0)) {
        fail(table, error);
        close_at(table, length, error);
    }
    free(rows->at);
    *rows = (tmk_text){0};
}

void tmk_table_close(tmk_table *table) {
    if (table->file)
        fclose(table->file);
    free(table->path);
    *table = (tmk_table){0};
}

void tmk_table_numbers(tmk_text *row, const double *values, int count) {
    for (int i = 0; i < count; i++) {
        tmk_text_add(row, ",");
        tmk_text_add_number(row, values[i]);
    }
}
