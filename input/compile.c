#include "input/compile.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

typedef struct {
    const double *at;
    bool constant;
} operand;

/* After an error, `in` stands at the end, so that every rule returns at once. */
typedef struct {
    const tmk_scope *scope;
    const double *values;
    const char *text, *in;
    tmk_bytecode *code;
    int registers;
    tmk_error *error;
} compiler;

typedef enum { DISJUNCTION, CONJUNCTION, EQUALITY, ORDER, SUM, PRODUCT, FACTOR } precedence;

/* A longer symbol comes before one that starts it. */
static const struct infix {
    const char *symbol;
    precedence level;
    tmk_opcode op;
    bool chains;
} infixes[] = {{"||", DISJUNCTION, TMK_OP_OR},
               {"&&", CONJUNCTION, TMK_OP_AND},
               {"==", EQUALITY, TMK_OP_EQUAL, true},
               {"!=", EQUALITY, TMK_OP_UNEQUAL},
               {"<=", ORDER, TMK_OP_AT_MOST, true},
               {">=", ORDER, TMK_OP_AT_LEAST, true},
               {"<", ORDER, TMK_OP_LESS, true},
               {">", ORDER, TMK_OP_MORE, true},
               {"+", SUM, TMK_OP_ADD},
               {"-", SUM, TMK_OP_SUBTRACT},
               {"*", PRODUCT, TMK_OP_MULTIPLY},
               {"/", PRODUCT, TMK_OP_DIVIDE}};

static operand constant(compiler *c, double value) {
    c->code->registers[c->registers] = value;
    return (operand){&c->code->registers[c->registers++], true};
}

static operand refuse(compiler *c, const char *cause) {
    if (*c->in)
        tmk_error_set(c->error, TMK_REFUSED, "cannot read '%.80s': %s, at '%.20s'", c->text, cause,
                      c->in);
    else
        tmk_error_set(c->error, TMK_REFUSED, "cannot read '%.80s': %s, at its end", c->text, cause);
    c->in += strlen(c->in);
    return (operand){c->code->registers, true};
}

static bool take(compiler *c, const char *symbol) {
    c->in += strspn(c->in, " ");
    const bool found = strncmp(c->in, symbol, strlen(symbol)) == 0;
    c->in += found ? strlen(symbol) : 0;
    return found;
}

/* An operation on constants is done now, by the code that would do it later. */
static operand emit(compiler *c, tmk_instruction step, operand a, operand b) {
    step.result = &c->code->registers[c->registers++];
    step.a = a.at;
    step.b = b.at;
    if (a.constant && b.constant)
        tmk_instructions_run(&step, 1);
    else
        TMK_PUSH(c->code->steps, step);
    return (operand){step.result, a.constant && b.constant};
}

static operand parse_formula(compiler *c);

static operand parse_number(compiler *c) {
    size_t length = strspn(c->in, "0123456789.");
    if (c->in[length] == 'e' && c->in[length + 1])
        length += 2 + strspn(c->in + length + 2, "0123456789");
    char *digits = tmk_format("%.*s", (int)length, c->in), *end = NULL;
    const double value = strtod(digits, &end);
    const bool whole = !*end && isfinite(value);
    free(digits);
    if (!whole)
        return refuse(c, "a number is malformed or too large");
    c->in += length;
    return constant(c, value);
}

static operand parse_call(compiler *c, const tmk_function *f) {
    operand value = parse_formula(c);
    int count = 1;
    if (f->unary)
        value = emit(c, (tmk_instruction){TMK_OP_UNARY, .unary = f->unary}, value, value);
    for (; f->binary && (count == 1 || f->arguments != TMK_FIXED) && take(c, ","); count++)
        value =
            emit(c, (tmk_instruction){TMK_OP_BINARY, .binary = f->binary}, value, parse_formula(c));
    if (take(c, ",") || (f->binary && f->arguments == TMK_FIXED && count == 1))
        return refuse(c, f->unary ? "the function takes one argument"
                                  : "the function takes two arguments");
    if (f->arguments == TMK_MEAN)
        value = emit(c, (tmk_instruction){TMK_OP_DIVIDE}, value, constant(c, count));
    return take(c, ")") ? value : refuse(c, "an operator or a closing parenthesis is missing");
}

static operand parse_name(compiler *c) {
    char *word = tmk_format("%.*s", (int)tmk_name_length(c->in), c->in);
    c->in += strlen(word);
    const tmk_function *function = *c->in == '(' ? tmk_function_find(word) : NULL;
    const int name = tmk_scope_find(c->scope, word);
    free(word);
    if (function && take(c, "("))
        return parse_call(c, function);
    if (name < 0)
        return refuse(c, "an operator is missing");
    const tmk_expression *meaning = &c->scope->at[name].expression;
    return meaning->constant ? constant(c, meaning->value) : (operand){&c->values[name]};
}

static operand parse_value(compiler *c) {
    if (take(c, "(")) {
        const operand value = parse_formula(c);
        return take(c, ")") ? value : refuse(c, "an operator or a closing parenthesis is missing");
    }
    if (isdigit((unsigned char)*c->in) || *c->in == '.')
        return parse_number(c);
    return tmk_name_length(c->in) > 0 ? parse_name(c) : refuse(c, "a value is missing");
}

static operand parse_factor(compiler *c) {
    if (take(c, "+"))
        return parse_factor(c);
    if (take(c, "-")) {
        const operand value = parse_factor(c);
        return emit(c, (tmk_instruction){TMK_OP_NEGATE}, value, value);
    }
    const operand base = parse_value(c);
    if (!take(c, "^"))
        return base;
    const operand exponent = parse_factor(c);
    return exponent.constant && *exponent.at == 2
               ? emit(c, (tmk_instruction){TMK_OP_MULTIPLY}, base, base)
               : emit(c, (tmk_instruction){TMK_OP_BINARY, .binary = pow}, base, exponent);
}

static const struct infix *take_infix(compiler *c, precedence level) {
    for (int i = 0; i < TMK_COUNT(infixes); i++)
        if (infixes[i].level == level && take(c, infixes[i].symbol))
            return &infixes[i];
    return NULL;
}

static operand parse_infixes(compiler *c, precedence level) {
    if (level == FACTOR)
        return parse_factor(c);
    operand value = parse_infixes(c, level + 1), last = value;
    bool in_chain = false;
    for (const struct infix *infix; (infix = take_infix(c, level)); in_chain = infix->chains) {
        const operand next = parse_infixes(c, level + 1);
        const tmk_instruction step = {infix->op};
        value = in_chain && infix->chains
                    ? emit(c, (tmk_instruction){TMK_OP_AND}, value, emit(c, step, last, next))
                    : emit(c, step, value, next);
        last = next;
    }
    return value;
}

/* Only the branch that is chosen runs. */
static operand parse_formula(compiler *c) {
    const operand condition = parse_infixes(c, DISJUNCTION);
    if (!take(c, "?"))
        return condition;
    double *result = &c->code->registers[c->registers++];
    int skips[2];
    for (int branch = 0; branch < 2; branch++) {
        if (branch == 1 && !take(c, ":"))
            return refuse(c, "a condition's ':' is missing");
        skips[branch] = c->code->steps.count;
        TMK_PUSH(c->code->steps,
                 (tmk_instruction){branch ? TMK_OP_SKIP : TMK_OP_SKIP_UNLESS, .a = condition.at});
        const operand value = parse_formula(c);
        TMK_PUSH(c->code->steps, (tmk_instruction){TMK_OP_COPY, result, value.at, value.at});
    }
    c->code->steps.at[skips[0]].skipped = skips[1] - skips[0];
    c->code->steps.at[skips[1]].skipped = c->code->steps.count - 1 - skips[1];
    return (operand){result};
}

tmk_bytecode *tmk_compile(const tmk_scope *scope, const char *text, const double *values,
                          tmk_error *error) {
    compiler c = {scope, values, text, text, TMK_NEW(tmk_bytecode, 1), .error = error};
    /* No character of the text takes more than two. */
    c.code->registers = TMK_NEW(double, 2 * strlen(text) + 1);
    c.code->result = parse_formula(&c).at;
    if (*c.in)
        refuse(&c, *c.in == ')' ? "a parenthesis has not been opened" : "an operator is missing");
    if (error->status == TMK_OK)
        return c.code;
    tmk_bytecode_destroy(c.code);
    return NULL;
}
