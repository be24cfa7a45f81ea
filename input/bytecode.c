#include "input/bytecode.h"

int tmk_bytecode_input(tmk_bytecode *code, int input) {
    TMK_PUSH(*code,
             (tmk_instruction){TMK_OP_INPUT, .wanted = -1,
                               .varies = 1U << TMK_MIN(input, TMK_INPUT_STATE), .input = input});
    return code->count - 1;
}

int tmk_bytecode_add(tmk_bytecode *code, tmk_instruction step) {
    if (step.op != TMK_OP_CONSTANT) {
        const tmk_instruction *a = &code->at[step.a], *b = &code->at[step.b],
                              *c = &code->at[step.c];
        step.varies = a->varies | b->varies | c->varies;
        step.uses_table = step.table || a->uses_table || b->uses_table || c->uses_table;
        if (!step.varies)
            step = (tmk_instruction){
                TMK_OP_CONSTANT,
                .constant = tmk_instruction_apply(&step, a->constant, b->constant, c->constant)};
    }
    /* What depends on the state is found anew for every point. */
    const unsigned redone = step.varies & TMK_VARIES_STATE ? ~0U : step.varies;
    if (!step.varies || (step.wanted >= 0 && code->at[step.wanted].varies & ~redone))
        step.wanted = -1;
    TMK_PUSH(*code, step);
    return code->count - 1;
}

void tmk_bytecode_run(const tmk_bytecode *code, const double *inputs, double *values) {
    for (int i = 0; i < code->count; i++) {
        const tmk_instruction *step = &code->at[i];
        if (step->op >= TMK_OP_CONSTANT)
            values[i] = step->op == TMK_OP_INPUT ? inputs[step->input] : step->constant;
        else if (step->wanted >= 0 && values[step->wanted] == 0)
            values[i] = 0;
        else
            values[i] =
                tmk_instruction_apply(step, values[step->a], values[step->b], values[step->c]);
    }
}

const tmk_instruction *tmk_bytecode_find_miss(const tmk_bytecode *code, const double *values,
                                              int step) {
    while (isnan(values[step]) && code->at[step].uses_table) {
        const tmk_instruction *s = &code->at[step];
        if (s->table && !isnan(values[s->a]))
            return s;
        step = (s->op == TMK_OP_CHOOSE ? values[s->c] == 0 : isnan(values[s->b])) ? s->b : s->a;
    }
    return NULL;
}
