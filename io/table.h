/* A CSV file that grows during the run, and whose rows start with their step. */
#ifndef TMK_IO_TABLE_H
#define TMK_IO_TABLE_H

#include "base/error.h"
#include "base/text.h"

#include <stdint.h>
#include <stdio.h>

/* A zeroed table is closed, and ignores what is added. */
typedef struct {
    char *path;
    FILE *file;
} tmk_table;

/* Replaces the file by this text. */
void tmk_table_open(tmk_table *table, const char *directory, const char *name, const char *text,
                    tmk_error *error);
/* Keeps the file's rows from before `step`. One with another header is first given another name. */
void tmk_table_resume(tmk_table *table, const char *directory, const char *name, const char *header,
                      int64_t step, tmk_error *error);
/* Drops the rows from `step` on, in a file that is not open or has none such. */
void tmk_table_trim(const char *path, int64_t step, tmk_error *error);
/* Frees the text. The rows go in whole or not at all, and after a failure no more are taken. */
void tmk_table_add(tmk_table *table, tmk_text *rows, tmk_error *error);
void tmk_table_close(tmk_table *table);

/* Adds each number with a comma before it. */
void tmk_table_numbers(tmk_text *row, const double *values, int count);

#endif
