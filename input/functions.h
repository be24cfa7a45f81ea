/* The functions that formulas may call. All but a few are the C library's. */
#ifndef TMK_INPUT_FUNCTIONS_H
#define TMK_INPUT_FUNCTIONS_H

#include "input/bytecode.h"

/* One of `unary`, `binary` and `op` is set. Listing them fixes the language. */
typedef struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
    /* The last two take any number. A seed is one, which is folded with z, y and x. */
    enum { TMK_ONE, TMK_SEED, TMK_TWO, TMK_FOLD, TMK_MEAN } arguments;
    tmk_opcode op;
} tmk_function;

/* The last has no name. */
extern const tmk_function tmk_functions[];

/* In any letter case. NULL if there is none. */
const tmk_function *tmk_function_find(const char *name);

#endif
