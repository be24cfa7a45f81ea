/* The grammar of formulas. From the loosest binding to the tightest:
 *
 *     ? :     ||     &&     == !=     < <= > >=     + -     * /     a sign     ^
 *
 * Conditions and powers group from the right, and the rest from the left. But a chain such as
 * a < b <= c, or a == b == c, holds if each of its links does. */
#ifndef TMK_INPUT_COMPILE_H
#define TMK_INPUT_COMPILE_H

#include "input/bytecode.h"
#include "input/expression.h"

/* `text` is that of a tmk_expression. The code reads the scope's varying names from `values`,
 * which must outlive it. Returns NULL on refusing the text. */
tmk_bytecode *tmk_compile(const tmk_scope *scope, const char *text, const double *values,
                          tmk_error *error);

#endif
