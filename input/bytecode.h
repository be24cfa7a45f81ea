/* A formula compiled to steps of three addresses.
 *
 * Every operation is done as it is written, in double precision, and every function is the C
 * library's. Nothing is rearranged, so a formula that is symmetric on paper is so to the bit. */
#ifndef TMK_INPUT_BYTECODE_H
#define TMK_INPUT_BYTECODE_H

#include "base/memory.h"

typedef enum {
    TMK_OP_COPY,
    TMK_OP_NEGATE,
    TMK_OP_ADD,
    TMK_OP_SUBTRACT,
    TMK_OP_MULTIPLY,
    TMK_OP_DIVIDE,
    TMK_OP_LESS,
    TMK_OP_AT_MOST,
    TMK_OP_MORE,
    TMK_OP_AT_LEAST,
    TMK_OP_EQUAL,
    TMK_OP_UNEQUAL,
    TMK_OP_AND,
    TMK_OP_OR,
    TMK_OP_UNARY,
    TMK_OP_BINARY,
    TMK_OP_SKIP,
    TMK_OP_SKIP_UNLESS
} tmk_opcode;

/* *result = *a op *b. Unused operands still point to a number. */
typedef struct {
    tmk_opcode op;
    double *result;
    const double *a, *b;
    union {
        double (*unary)(double);
        double (*binary)(double, double);
        int skipped; /* steps */
    };
} tmk_instruction;

/* It holds its own intermediate values, so it serves one thread. */
typedef struct {
    TMK_LIST(tmk_instruction) steps;
    double *registers;
    const double *result;
} tmk_bytecode;

void tmk_instructions_run(const tmk_instruction *steps, int count);

static inline double tmk_bytecode_run(const tmk_bytecode *code) {
    tmk_instructions_run(code->steps.at, code->steps.count);
    return *code->result;
}

/* Accepts NULL. */
void tmk_bytecode_destroy(tmk_bytecode *code);

/* One of `unary` and `binary` is set. Listing them fixes the language. */
typedef struct {
    const char *name;
    double (*unary)(double);
    double (*binary)(double, double);
    enum { TMK_FIXED, TMK_FOLD, TMK_MEAN } arguments; /* the last two take any number */
} tmk_function;

/* The last has no name. */
extern const tmk_function tmk_functions[];

/* In any letter case. NULL if there is none. */
const tmk_function *tmk_function_find(const char *name);

#endif
