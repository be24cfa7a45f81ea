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

/* Compiles expressions into one bytecode. */
typedef struct {
    const tmk_scope *scope;
    tmk_bytecode *code;
    int inputs[TMK_MAX_NAMES]; /* of the names that have no definition */
    int steps[TMK_MAX_NAMES]; /* one more than the step that has each name's value; at first zero */
} tmk_compiler;

/* `text` is that of a tmk_expression. Returns the step that has its value, after adding those of
 * any definitions that it needs. On refusing the text it sets the error. */
int tmk_compile(tmk_compiler *compiler, const char *text, tmk_error *error);

#endif
