/* The first two columns of numbers in a text file, whose layout is found from the file itself.
 *
 * The rows form one block. A title, a header and notes may lie around it, and comments and empty
 * rows within it. A file that could be read in two ways is refused. */
#ifndef TMK_INPUT_COLUMNS_H
#define TMK_INPUT_COLUMNS_H

#include "base/error.h"
#include "base/memory.h"

typedef struct {
    double x, y;
    int line; /* from one */
} tmk_column_row;

typedef TMK_LIST(tmk_column_row) tmk_column_rows;

/* The rows are the caller's to free. There are none after a refusal, which may name a line. */
tmk_column_rows tmk_columns_read(const char *bytes, size_t size, tmk_error *error);

#endif
