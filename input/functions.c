#include "input/functions.h"

#include <math.h>
#include <strings.h>
#include <xxhash.h>

static double sign(double a) {
    return (a > 0) - (a < 0);
}

static double modulo(double a, double b) {
    return a - b * floor(a / b);
}

/* Uniform in [0, 1). XXH3 is the same in every version from 0.8 on. */
static double scramble(double a, double b) {
    const double pair[2] = {a + 0.0, b + 0.0}; /* no -0 */
    return isnan(a) ? a : (double)(XXH3_64bits(pair, sizeof pair) >> 11) * 0x1p-53;
}

const tmk_function tmk_functions[] = {{"abs", .op = TMK_OP_ABS},
                                      {"acos", acos},
                                      {"acosh", acosh},
                                      {"asin", asin},
                                      {"asinh", asinh},
                                      {"atan", atan},
                                      {"atanh", atanh},
                                      {"ceil", ceil},
                                      {"cos", cos},
                                      {"cosh", cosh},
                                      {"erf", erf},
                                      {"erfc", erfc},
                                      {"exp", exp},
                                      {"floor", floor},
                                      {"ln", log},
                                      {"log", log},
                                      {"log10", log10},
                                      {"log2", log2},
                                      {"rint", rint},
                                      {"round", round},
                                      {"sign", sign},
                                      {"sin", sin},
                                      {"sinh", sinh},
                                      {"sqrt", .op = TMK_OP_SQRT},
                                      {"tan", tan},
                                      {"tanh", tanh},
                                      {"atan2", NULL, atan2, TMK_TWO},
                                      {"hypot", NULL, hypot, TMK_TWO},
                                      {"mod", NULL, modulo, TMK_TWO},
                                      {"pow", NULL, pow, TMK_TWO},
                                      {"random", NULL, scramble, TMK_SEED},
                                      {"min", .arguments = TMK_FOLD, .op = TMK_OP_MIN},
                                      {"max", .arguments = TMK_FOLD, .op = TMK_OP_MAX},
                                      {"sum", .arguments = TMK_FOLD, .op = TMK_OP_ADD},
                                      {"avg", .arguments = TMK_MEAN, .op = TMK_OP_ADD},
                                      {0}};

const tmk_function *tmk_function_find(const char *name) {
    for (const tmk_function *f = tmk_functions; f->name; f++)
        if (strcasecmp(f->name, name) == 0)
            return f;
    return NULL;
}
