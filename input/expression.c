#include "input/expression.h"

#include "input/compile.h"
#include "input/decode.h"
#include "input/faults.h"
#include "input/functions.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

tmk_scope tmk_scope_create(bool mapped) {
    static const char *const inputs[] = {"x", "y", "z", "t", "level"};
    tmk_scope scope = {0};
    for (int i = 0; i < TMK_COUNT(inputs); i++)
        TMK_PUSH(scope, (tmk_name){.name = tmk_format("%s", inputs[i])});
    TMK_PUSH(scope, (tmk_name){tmk_format("pi"), {.constant = true, .value = M_PI}});
    for (int d = 0; d < 2 && mapped; d++)
        TMK_PUSH(scope, (tmk_name){.name = tmk_format("%s", d ? "eta" : "xi")});
    return scope;
}

void tmk_scope_destroy(tmk_scope *scope) {
    for (int i = 0; i < scope->count; i++) {
        free(scope->at[i].name);
        free(scope->at[i].expression.text);
    }
    free(scope->at);
}

int tmk_scope_find(const tmk_scope *scope, const char *name) {
    for (int i = 0; i < scope->count; i++)
        if (strcmp(scope->at[i].name, name) == 0)
            return i;
    return -1;
}

size_t tmk_name_length(const char *text) {
    size_t n = 0;
    while (isalpha((unsigned char)text[n]) || text[n] == '_' ||
           (n > 0 && isdigit((unsigned char)text[n])))
        n++;
    return n;
}

static bool check_spelling(const char *name, tmk_error *error) {
    return (*name && !name[tmk_name_length(name)] && strlen(name) <= TMK_NAME_LENGTH) ||
           TMK_REFUSE(error, "a name has up to %d letters, digits and _, and no digit first",
                      TMK_NAME_LENGTH);
}

bool tmk_check_table_name(const char *name, tmk_error *error) {
    return check_spelling(name, error) &&
           (!tmk_function_find(name) || TMK_REFUSE(error, "'%s' is already a function", name));
}

/* Cases may define `random`, which is a function only where it is called. */
static bool check_name(const tmk_scope *scope, const char *name, tmk_error *error) {
    if (!check_spelling(name, error))
        return false;
    if (scope->count == TMK_MAX_NAMES)
        return TMK_REFUSE(error, "a case may have at most %d names, the built-in ones included",
                          TMK_MAX_NAMES);
    const tmk_function *function = tmk_function_find(name);
    const bool taken =
        (function && function->arguments != TMK_SEED && strcmp(function->name, name) == 0) ||
        tmk_scope_find(scope, name) >= 0;
    return !taken || TMK_REFUSE(error, "'%s' already has a meaning in formulas", name);
}

bool tmk_scope_add(tmk_scope *scope, const char *name, tmk_expression expression,
                   tmk_error *error) {
    const bool good = check_name(scope, name, error);
    if (good)
        TMK_PUSH(*scope, (tmk_name){tmk_format("%s", name), expression});
    else
        free(expression.text);
    return good;
}

/* Gives typed text one spelling, finds its names, and refuses what is ambiguous. */
typedef struct {
    const tmk_scope *scope;
    const char *in;
    tmk_text out;
    tmk_name_set uses;
    unsigned kinds;
    int depth, conditions;
    bool call[TMK_FORMULA_DEPTH + 1]; /* whether each open bracket belongs to a function */
    bool after_function;
    tmk_error *error;
} scanner;

/* An exact spelling wins; otherwise letter case is free if that leaves one meaning. */
static int find_name(const tmk_scope *scope, const char *word) {
    int found = tmk_scope_find(scope, word), matches = 0;
    if (found >= 0)
        return found;
    for (int i = 0; i < scope->count; i++) {
        if (strcasecmp(scope->at[i].name, word) != 0)
            continue;
        found = i;
        matches++;
    }
    return matches == 1 ? found : -1;
}

static void refuse_name(scanner *s, const char *word, bool call) {
    const tmk_tabulated_list *tables = s->scope->tables;
    TMK_LIST(const char *) names = {0};
    for (int i = 0; call ? tmk_functions[i].name != NULL : i < s->scope->count; i++)
        TMK_PUSH(names, call ? tmk_functions[i].name : s->scope->at[i].name);
    for (int i = 0; call && tables && i < tables->count; i++)
        TMK_PUSH(names, tables->at[i].name);
    TMK_PUSH(names, NULL);
    const char *nearest = tmk_nearest(word, names.at), *kind = call ? "function" : "name";
    free((void *)names.at);
    if (tmk_tabulated_find(tables, word))
        tmk_error_set(s->error, TMK_REFUSED, "'%s' is a table, and needs an argument, as in %s(x)",
                      word, word);
    else if (nearest)
        tmk_error_set(s->error, TMK_REFUSED, "unknown %s '%.64s'; the nearest is '%s'", kind, word,
                      nearest);
    else
        tmk_error_set(s->error, TMK_REFUSED, "unknown %s '%.64s'", kind, word);
}

/* A constant has already chosen among the kinds of side that it names. */
static unsigned kinds_meant(const tmk_expression *e) {
    if (!e->constant)
        return e->kinds;
    return e->value >= 0 && e->value < 32 ? e->kinds & 1U << (int)e->value : 0;
}

static void scan_name(scanner *s) {
    char *word = tmk_format("%.*s", (int)tmk_name_length(s->in), s->in);
    s->in += strlen(word);
    const char *next = s->in + strspn(s->in, " ");
    const tmk_function *function = *next == '(' ? tmk_function_find(word) : NULL;
    const tmk_tabulated *table = *next == '(' ? tmk_tabulated_find(s->scope->tables, word) : NULL;
    const int name = find_name(s->scope, word);
    s->after_function = function || table;
    if (function && function->arguments == TMK_SEED)
        s->uses.bits[0] |= UINT64_C(7) << TMK_NAME_X;
    if (function || table) {
        tmk_text_add(&s->out, "%s", function ? function->name : table->name);
        s->in = next;
    } else if (name < 0) {
        refuse_name(s, word, *next == '(');
    } else {
        const tmk_expression *meaning = &s->scope->at[name].expression;
        tmk_text_add(&s->out, "%s", s->scope->at[name].name);
        for (int i = 0; i < TMK_COUNT(s->uses.bits); i++)
            s->uses.bits[i] |= meaning->uses.bits[i];
        if (!meaning->constant)
            s->uses.bits[name / 64] |= UINT64_C(1) << name % 64;
        s->kinds |= kinds_meant(meaning);
    }
    free(word);
}

/* Fortran writes its exponents with d. */
static void scan_number(scanner *s) {
    const size_t digits = strspn(s->in, "0123456789.");
    tmk_text_add(&s->out, "%.*s", (int)digits, s->in);
    s->in += digits;
    if (!*s->in || !strchr("eEdD", *s->in))
        return;
    const size_t sign = s->in[1] == '+' || s->in[1] == '-',
                 exponent = strspn(s->in + 1 + sign, "0123456789");
    if (exponent == 0)
        return;
    tmk_text_add(&s->out, "e%.*s", (int)(sign + exponent), s->in + 1);
    s->in += 1 + sign + exponent;
}

static void scan_symbol(scanner *s) {
    static const char *const pairs[] = {"<=", ">=", "==", "!=", "&&", "||", "**", NULL};
    const char pair[3] = {s->in[0], s->in[1]}, c = *s->in;
    if (tmk_word_index(pairs, pair) >= 0) {
        tmk_text_add(&s->out, "%s", c == '*' ? "^" : pair);
        s->in += 2;
        return;
    }
    if (c == '=')
        tmk_error_set(s->error, TMK_REFUSED,
                      "a formula cannot assign with '='; to compare, write '=='");
    else if (c == ',' && !s->call[s->depth])
        tmk_error_set(s->error, TMK_REFUSED,
                      "the comma is ambiguous: write decimals with a point, as in 1.4, and "
                      "separate a list's items by spaces");
    else if ((c == '(' && s->depth == TMK_FORMULA_DEPTH) ||
             (c == '?' && ++s->conditions > TMK_FORMULA_DEPTH))
        tmk_error_set(s->error, TMK_REFUSED,
                      "a formula may nest at most %d brackets, and hold as many conditions",
                      TMK_FORMULA_DEPTH);
    else if (!strchr(" +-*/^<>?:(),", c))
        tmk_error_set(s->error, TMK_REFUSED, "unexpected character at '%.20s'", s->in);
    else if (c == '(')
        s->call[++s->depth] = s->after_function;
    else if (c == ')' && s->depth > 0)
        s->depth--;
    s->after_function = false;
    tmk_text_add(&s->out, "%c", *s->in++);
}

static bool try_expression(const tmk_scope *scope, tmk_expression *e, tmk_error *error) {
    tmk_bytecode code = {0};
    tmk_compiler compiler = {scope, &code};
    /* The names that vary have been tried already, and one input stands for them all. */
    const int input = tmk_bytecode_input(&code, 0);
    for (int name = 0; name < scope->count; name++)
        compiler.steps[name] = scope->at[name].expression.constant ? 0 : input + 1;
    const int result = tmk_compile(&compiler, e->text, error);
    e->value = code.at[result].constant;
    free(code.at);
    if (error->status != TMK_OK)
        return false;
    e->constant = true;
    for (int i = 0; i < TMK_COUNT(e->uses.bits); i++)
        e->constant = e->constant && e->uses.bits[i] == 0;
    if (e->constant && !isfinite(e->value))
        return TMK_REFUSE(error, "'%.80s' is not a finite number", e->text);
    return true;
}

bool tmk_expression_read(const tmk_scope *scope, const char *typed, tmk_expression *e,
                         tmk_error *error) {
    *e = (tmk_expression){0};
    if (strlen(typed) > TMK_FORMULA_LENGTH)
        return TMK_REFUSE(
            error, "a formula may have at most %d characters; give parts of it names in [define]",
            TMK_FORMULA_LENGTH);
    char *plain = tmk_plain_text(typed);
    scanner s = {.scope = scope, .in = plain + strspn(plain, " "), .error = error};
    while (*s.in && *s.in != '#' && strcmp(s.in, ";") != 0 && error->status == TMK_OK) {
        if (tmk_name_length(s.in) > 0)
            scan_name(&s);
        else if (isdigit((unsigned char)*s.in) || *s.in == '.')
            scan_number(&s);
        else
            scan_symbol(&s);
    }
    free(plain);
    *e = (tmk_expression){.text = s.out.at, .uses = s.uses, .kinds = s.kinds};
    if (!e->text)
        return TMK_REFUSE(error, "there is no value");
    if (error->status == TMK_OK && try_expression(scope, e, error))
        return true;
    free(e->text);
    e->text = NULL;
    return false;
}
