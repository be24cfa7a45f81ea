#include "input/bytecode.h"

#include <math.h>
#include <strings.h>

static double sign(double a) {
    return (a > 0) - (a < 0);
}

static double modulo(double a, double b) {
    return a - b * floor(a / b);
}

static double least(double a, double b) {
    return b < a ? b : a;
}

static double most(double a, double b) {
    return b > a ? b : a;
}

static double plus(double a, double b) {
    return a + b;
}

const tmk_function tmk_functions[] = {{"abs", fabs},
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
                                      {"sqrt", sqrt},
                                      {"tan", tan},
                                      {"tanh", tanh},
                                      {"atan2", NULL, atan2},
                                      {"hypot", NULL, hypot},
                                      {"mod", NULL, modulo},
                                      {"pow", NULL, pow},
                                      {"min", NULL, least, TMK_FOLD},
                                      {"max", NULL, most, TMK_FOLD},
                                      {"sum", NULL, plus, TMK_FOLD},
                                      {"avg", NULL, plus, TMK_MEAN},
                                      {0}};

const tmk_function *tmk_function_find(const char *name) {
    for (const tmk_function *f = tmk_functions; f->name; f++)
        if (strcasecmp(f->name, name) == 0)
            return f;
    return NULL;
}

static inline double apply(const tmk_instruction *step, double a, double b) {
    switch (step->op) {
    case TMK_OP_NEGATE:
        return -a;
    case TMK_OP_ADD:
        return a + b;
    case TMK_OP_SUBTRACT:
        return a - b;
    case TMK_OP_MULTIPLY:
        return a * b;
    case TMK_OP_DIVIDE:
        return a / b;
    case TMK_OP_LESS:
        return a < b;
    case TMK_OP_AT_MOST:
        return a <= b;
    case TMK_OP_MORE:
        return a > b;
    case TMK_OP_AT_LEAST:
        return a >= b;
    case TMK_OP_EQUAL:
        return a == b;
    case TMK_OP_UNEQUAL:
        return a != b;
    case TMK_OP_AND:
        return a != 0 && b != 0;
    case TMK_OP_OR:
        return a != 0 || b != 0;
    case TMK_OP_UNARY:
        return step->unary(a);
    case TMK_OP_BINARY:
        return step->binary(a, b);
    default:
        return a;
    }
}

void tmk_instructions_run(const tmk_instruction *steps, int count) {
    for (int i = 0; i < count; i++) {
        const tmk_instruction *step = &steps[i];
        if (step->op < TMK_OP_SKIP)
            *step->result = apply(step, *step->a, *step->b);
        else if (step->op == TMK_OP_SKIP || *step->a == 0)
            i += step->skipped;
    }
}

void tmk_bytecode_destroy(tmk_bytecode *code) {
    if (!code)
        return;
    free(code->steps.at);
    free(code->registers);
    free(code);
}
