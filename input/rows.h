/* Running bytecode on a row of points at once.
 *
 * Every step keeps its row of values from one call to the next, and is done again only if something
 * that it depends on has changed. So along the rows of a box, what depends on x alone is found
 * once, and what does not depend on x once in a row. A branch that no point of the row takes is
 * passed over. */
#ifndef TMK_INPUT_ROWS_H
#define TMK_INPUT_ROWS_H

#include "base/point.h"
#include "input/bytecode.h"

/* It serves one thread. */
typedef struct tmk_rows tmk_rows;

/* The code must outlive it. Destroying NULL does nothing. */
tmk_rows *tmk_rows_create(const tmk_bytecode *code);
void tmk_rows_destroy(tmk_rows *rows);

/* `state` has a row for each variable, and may be NULL if the code uses none. Returns each step's
 * row, which lasts as long as the state does and until the next call. */
const double *const *tmk_rows_run(tmk_rows *rows, const tmk_row *points,
                                  const double *const *state);

#endif
