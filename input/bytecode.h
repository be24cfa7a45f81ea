/* Formulas compiled to a list of steps, each of which gives one value from earlier ones.
 *
 * Every operation is done as it is written, in double precision, and every function is the C
 * library's. Nothing is rearranged, so a formula that is symmetric on paper is so to the bit, and a
 * point has the same value alone as in a row (input/rows.h). */
#ifndef TMK_INPUT_BYTECODE_H
#define TMK_INPUT_BYTECODE_H

#include "input/tabulated.h"

#include <math.h>

/* Each operation with its value, from the operands a, b and c. */
#define TMK_EACH_OPERATION(OP)                                                                     \
    OP(NEGATE, -a)                                                                                 \
    OP(ABS, fabs(a))                                                                               \
    OP(SQRT, sqrt(a))                                                                              \
    OP(ADD, a + b)                                                                                 \
    OP(SUBTRACT, a - b)                                                                            \
    OP(MULTIPLY, (a * b))                                                                          \
    OP(DIVIDE, a / b)                                                                              \
    OP(MIN, b < a ? b : a)                                                                         \
    OP(MAX, b > a ? b : a)                                                                         \
    OP(LESS, a < b ? 1.0 : 0.0)                                                                    \
    OP(AT_MOST, a <= b ? 1.0 : 0.0)                                                                \
    OP(MORE, a > b ? 1.0 : 0.0)                                                                    \
    OP(AT_LEAST, a >= b ? 1.0 : 0.0)                                                               \
    OP(EQUAL, a == b ? 1.0 : 0.0)                                                                  \
    OP(UNEQUAL, a != b ? 1.0 : 0.0)                                                                \
    OP(AND, a != 0 && b != 0 ? 1.0 : 0.0)                                                          \
    OP(OR, a != 0 || b != 0 ? 1.0 : 0.0)                                                           \
    OP(CHOOSE, c != 0 ? a : b)                                                                     \
    OP(PASS_NAN, isnan(b) ? b : a)

#define TMK_OPCODE(name, value) TMK_OP_##name,
typedef enum {
    TMK_OP_CALL,
    TMK_EACH_OPERATION(TMK_OPCODE) TMK_OP_CONSTANT,
    TMK_OP_INPUT
} tmk_opcode;

/* What a value depends on. The bits are in the order of the inputs. */
enum {
    TMK_VARIES_X = 1,
    TMK_VARIES_Y = 2,
    TMK_VARIES_Z = 4,
    TMK_VARIES_T = 8,
    TMK_VARIES_LEVEL = 16,
    TMK_VARIES_STATE = 32
};

typedef struct {
    tmk_opcode op;
    int a, b, c; /* earlier steps; those that it does not use repeat the first */
    /* A step that is zero where no branch of a condition wants this one, or -1. A step may be
     * passed over only if it is redone whenever the condition is. */
    int wanted;
    unsigned varies;
    double (*unary)(double);
    double (*binary)(double, double);
    const tmk_tabulated *table;
    bool uses_table; /* it or any step that it needs */
    double constant;
    int input; /* x, y, z, t, level, and then the variables of the state */
} tmk_instruction;

enum { TMK_INPUT_T = 3, TMK_INPUT_LEVEL, TMK_INPUT_STATE };

/* It does not change as it runs, so threads may share it. */
typedef TMK_LIST(tmk_instruction) tmk_bytecode;

static inline double tmk_instruction_apply(const tmk_instruction *step, double a, double b,
                                           double c) {
#define TMK_CASE(name, value)                                                                      \
    case TMK_OP_##name:                                                                            \
        return value;
    switch (step->op) {
        TMK_EACH_OPERATION(TMK_CASE)
    case TMK_OP_CALL:
        return step->unary    ? step->unary(a)
               : step->binary ? step->binary(a, b)
                              : tmk_tabulated_at(step->table, a);
    default:
        return step->constant;
    }
#undef TMK_CASE
}

/* Both add a step, and return its index. An operation on constants is done now, by the code that
 * would do it later. */
int tmk_bytecode_input(tmk_bytecode *code, int input);
int tmk_bytecode_add(tmk_bytecode *code, tmk_instruction step);

/* For one point. `values` gets that of each step. */
void tmk_bytecode_run(const tmk_bytecode *code, const double *inputs, double *values);

/* From those values: the call outside a table that made a step not a number, or NULL. */
const tmk_instruction *tmk_bytecode_find_miss(const tmk_bytecode *code, const double *values,
                                              int step);

#endif
