#include "input/compile.h"

#include "base/text.h"
#include "input/functions.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* The index of the step that has a value. */
typedef int operand;

/* After an error, `in` stands at the end, so that every rule returns at once. */
typedef struct {
    tmk_compiler *whole;
    const char *text, *in;
    operand wanted; /* as in a tmk_instruction */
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
    return tmk_bytecode_add(c->whole->code, (tmk_instruction){TMK_OP_CONSTANT, .constant = value});
}

static operand refuse(compiler *c, const char *cause) {
    if (*c->in)
        tmk_error_set(c->error, TMK_REFUSED, "cannot read '%.80s': %s, at '%.20s'", c->text, cause,
                      c->in);
    else
        tmk_error_set(c->error, TMK_REFUSED, "cannot read '%.80s': %s, at its end", c->text, cause);
    c->in += strlen(c->in);
    return constant(c, 0);
}

static bool take(compiler *c, const char *symbol) {
    c->in += strspn(c->in, " ");
    const bool found = strncmp(c->in, symbol, strlen(symbol)) == 0;
    c->in += found ? strlen(symbol) : 0;
    return found;
}

static operand add(compiler *c, tmk_instruction step, operand a, operand b, operand condition) {
    step.a = a;
    step.b = b;
    step.c = condition;
    step.wanted = c->wanted;
    return tmk_bytecode_add(c->whole->code, step);
}

/* Outside its range a table is not a number. Comparisons, conditions and some functions would hide
 * that, so their `value` is made to pass it on from the operand `used`. */
static operand pass_on(compiler *c, operand value, operand used) {
    return c->whole->code->at[used].uses_table
               ? add(c, (tmk_instruction){TMK_OP_PASS_NAN}, value, used, value)
               : value;
}

/* The second operand of && or || counts only where the first leaves the matter open. */
static operand emit(compiler *c, tmk_instruction step, operand a, operand b) {
    const operand value = add(c, step, a, b, a);
    if (step.table || (step.op >= TMK_OP_NEGATE && step.op <= TMK_OP_DIVIDE))
        return value;
    if ((step.op == TMK_OP_AND || step.op == TMK_OP_OR) && c->whole->code->at[b].uses_table)
        b = step.op == TMK_OP_AND ? add(c, (tmk_instruction){TMK_OP_CHOOSE}, b, a, a)
                                  : add(c, (tmk_instruction){TMK_OP_CHOOSE}, a, b, a);
    return pass_on(c, a == b ? value : pass_on(c, value, b), a);
}

static operand parse_formula(compiler *c);
static operand value_of(compiler *c, int name);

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
    const tmk_instruction step = {f->op, .unary = f->unary, .binary = f->binary};
    if (f->arguments == TMK_ONE)
        value = emit(c, step, value, value);
    for (int d = 2; d >= 0 && f->arguments == TMK_SEED; d--)
        value = emit(c, step, value, value_of(c, TMK_NAME_X + d));
    for (; (f->arguments > TMK_TWO || (f->arguments == TMK_TWO && count == 1)) && take(c, ",");
         count++)
        value = emit(c, step, value, parse_formula(c));
    if (take(c, ",") || (f->arguments == TMK_TWO && count == 1))
        return refuse(c, f->arguments < TMK_TWO ? "the function takes one argument"
                                                : "the function takes two arguments");
    if (f->arguments == TMK_MEAN)
        value = emit(c, (tmk_instruction){TMK_OP_DIVIDE}, value, constant(c, count));
    return take(c, ")") ? value : refuse(c, "an operator or a closing parenthesis is missing");
}

static operand parse_lookup(compiler *c, const tmk_tabulated *table) {
    const operand argument = parse_formula(c);
    const tmk_instruction given = c->whole->code->at[argument];
    if (given.op == TMK_OP_CONSTANT && isnan(tmk_tabulated_at(table, given.constant))) {
        char *cause = tmk_tabulated_miss(table, given.constant);
        tmk_error_set(c->error, TMK_REFUSED, "%s", cause);
        free(cause);
    }
    if (take(c, ","))
        return refuse(c, "a table takes one argument");
    const operand value =
        emit(c, (tmk_instruction){TMK_OP_CALL, .table = table}, argument, argument);
    return take(c, ")") ? value : refuse(c, "an operator or a closing parenthesis is missing");
}

/* A name is compiled once, outside any condition. */
static operand value_of(compiler *c, int name) {
    tmk_compiler *whole = c->whole;
    const tmk_expression *meaning = &whole->scope->at[name].expression;
    if (!whole->steps[name])
        whole->steps[name] =
            1 + (meaning->constant ? constant(c, meaning->value)
                 : meaning->text   ? tmk_compile(whole, meaning->text, c->error)
                                   : tmk_bytecode_input(whole->code, whole->inputs[name]));
    return whole->steps[name] - 1;
}

static operand parse_name(compiler *c) {
    char *word = tmk_format("%.*s", (int)tmk_name_length(c->in), c->in);
    c->in += strlen(word);
    const tmk_function *function = *c->in == '(' ? tmk_function_find(word) : NULL;
    const tmk_tabulated *table = tmk_tabulated_find(c->whole->scope->tables, word);
    const int name = tmk_scope_find(c->whole->scope, word);
    free(word);
    if (table && take(c, "("))
        return parse_lookup(c, table);
    if (function && take(c, "("))
        return parse_call(c, function);
    if (name < 0)
        return refuse(c, "an operator is missing");
    return value_of(c, name);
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
    const tmk_instruction *given = &c->whole->code->at[exponent];
    return given->op == TMK_OP_CONSTANT && given->constant == 2
               ? emit(c, (tmk_instruction){TMK_OP_MULTIPLY}, base, base)
               : emit(c, (tmk_instruction){TMK_OP_CALL, .binary = pow}, base, exponent);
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

static operand parse_formula(compiler *c) {
    const operand condition = parse_infixes(c, DISJUNCTION), outer = c->wanted;
    if (!take(c, "?"))
        return condition;
    operand values[2];
    for (int branch = 0; branch < 2; branch++) {
        if (branch == 1 && !take(c, ":"))
            return refuse(c, "a condition's ':' is missing");
        c->wanted = -1;
        const operand chosen =
            branch ? emit(c, (tmk_instruction){TMK_OP_EQUAL}, condition, constant(c, 0))
                   : condition;
        c->wanted = outer < 0 ? chosen : emit(c, (tmk_instruction){TMK_OP_AND}, outer, chosen);
        values[branch] = parse_formula(c);
    }
    c->wanted = outer;
    return pass_on(c, add(c, (tmk_instruction){TMK_OP_CHOOSE}, values[0], values[1], condition),
                   condition);
}

int tmk_compile(tmk_compiler *whole, const char *text, tmk_error *error) {
    compiler c = {whole, text, text, -1, error};
    const operand value = parse_formula(&c);
    if (*c.in)
        refuse(&c, *c.in == ')' ? "a parenthesis has not been opened" : "an operator is missing");
    return value;
}
