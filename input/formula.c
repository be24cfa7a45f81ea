#include "input/formula.h"

#include "base/text.h"
#include "input/compile.h"
#include "input/rows.h"

#include <string.h>

/* What one worker keeps for one formula. Each is made when it is first needed. */
typedef struct tmk_workspace {
    double *values;
    tmk_rows *rows;
} workspace;

tmk_formula *tmk_formula_create(tmk_formulas *set, int count) {
    tmk_formula *formula = TMK_NEW(tmk_formula, 1);
    formula->set = set;
    formula->count = count;
    TMK_PUSH(set->all, formula);
    return formula;
}

void tmk_formulas_name_variable(tmk_formulas *set, const char *name, double offset) {
    const bool named =
        name && tmk_scope_add(&set->scope, name, (tmk_expression){0}, &(tmk_error){0});
    set->state_offsets[set->state_count] = offset;
    set->state_names[set->state_count++] = named ? set->scope.count - 1 : -1;
    set->names_of_state += named;
}

bool tmk_formula_uses(const tmk_formula *formula, int name) {
    for (int v = 0; v < formula->count; v++)
        if (tmk_uses(&formula->values[v].uses, name))
            return true;
    return false;
}

char *tmk_formula_keys(const tmk_formula *formula, int value) {
    tmk_text text = {0};
    tmk_text_add(&text, "%s", "");
    for (int v = 0; formula && v < formula->count; v++)
        if (formula->keys[v] && (value < 0 || v == value))
            tmk_text_add(&text, "%s", formula->keys[v]);
    return text.at;
}

/* Definitions go first, in their order, so that a chain of them does not deepen the stack. */
static int compile(tmk_compiler *compiler, const tmk_expression *e) {
    for (int name = 0; name < compiler->scope->count; name++)
        if (compiler->scope->at[name].expression.text && tmk_uses(&e->uses, name))
            tmk_compile(compiler, compiler->scope->at[name].name, &(tmk_error){0});
    return e->text && !e->constant
               ? tmk_compile(compiler, e->text, &(tmk_error){0})
               : tmk_bytecode_add(compiler->code,
                                  (tmk_instruction){TMK_OP_CONSTANT, .constant = e->value});
}

/* The inputs are the computational coordinates. On a mapped grid, x and y are found from them. */
static void compile_mapping(tmk_compiler *compiler, const tmk_formula *mapping) {
    int place[2];
    for (int d = 0; d < 2; d++)
        place[d] = compile(compiler, &mapping->values[d]);
    memset(compiler->steps, 0, sizeof compiler->steps);
    for (int d = 0; d < 2; d++)
        compiler->steps[TMK_NAME_X + d] = place[d] + 1;
}

static int add_offset(tmk_bytecode *code, int step, double offset) {
    if (offset == 0)
        return step;
    const int constant =
        tmk_bytecode_add(code, (tmk_instruction){TMK_OP_CONSTANT, .constant = offset});
    return tmk_bytecode_add(code, (tmk_instruction){TMK_OP_ADD, step, constant, step, -1});
}

static void compile_formula(const tmk_formulas *set, tmk_formula *f) {
    tmk_compiler compiler = {&set->scope, &f->code, {0, 1, 2, TMK_INPUT_T, TMK_INPUT_LEVEL}};
    for (int d = 0; d < 2 && set->mapping; d++)
        compiler.inputs[TMK_NAME_XI + d] = d;
    for (int i = 0; i < set->state_count; i++)
        if (set->state_names[i] >= 0)
            compiler.inputs[set->state_names[i]] = TMK_INPUT_STATE + i;
    if (set->mapping && f != set->mapping &&
        (tmk_formula_uses(f, TMK_NAME_X) || tmk_formula_uses(f, TMK_NAME_X + 1)))
        compile_mapping(&compiler, set->mapping);
    for (int i = 0; i < set->state_count; i++) {
        const int name = set->state_names[i];
        if (name >= 0 && set->state_offsets[i] != 0 && tmk_formula_uses(f, name))
            compiler.steps[name] =
                1 + add_offset(&f->code, tmk_bytecode_input(&f->code, TMK_INPUT_STATE + i),
                               set->state_offsets[i]);
    }
    f->uniform = true;
    for (int v = 0; v < f->count; v++) {
        f->results[v] = add_offset(&f->code, compile(&compiler, &f->values[v]), f->offsets[v]);
        f->uniform = f->uniform && (!f->values[v].text || f->values[v].constant);
    }
    f->workspaces = TMK_NEW(workspace, set->workers);
}

void tmk_formulas_compile(tmk_formulas *set, int workers) {
    set->workers = workers;
    for (int i = 0; i < set->all.count; i++)
        compile_formula(set, set->all.at[i]);
}

static void destroy_formula(tmk_formula *f) {
    for (int v = 0; v < TMK_MAX_COMPONENTS; v++) {
        free(f->values[v].text);
        free(f->keys[v]);
    }
    for (int worker = 0; worker < f->set->workers; worker++) {
        free(f->workspaces[worker].values);
        tmk_rows_destroy(f->workspaces[worker].rows);
    }
    free(f->workspaces);
    free(f->code.at);
    free(f);
}

void tmk_formulas_destroy(tmk_formulas *set) {
    for (int i = 0; i < set->all.count; i++)
        destroy_formula(set->all.at[i]);
    free((void *)set->all.at);
    tmk_scope_destroy(&set->scope);
    tmk_tabulated_destroy(&set->tables);
}

static void run_steps(const tmk_formula *f, const tmk_point *point, const double *state,
                      double *steps) {
    double inputs[TMK_INPUT_STATE + 2 * TMK_MAX_COMPONENTS];
    for (int d = 0; d < 3; d++)
        inputs[d] = point->x[d];
    inputs[TMK_INPUT_T] = point->t;
    inputs[TMK_INPUT_LEVEL] = point->level;
    for (int i = 0; i < f->set->state_count && state; i++)
        inputs[TMK_INPUT_STATE + i] = state[i];
    tmk_bytecode_run(&f->code, inputs, steps);
}

/* Returns whether a value is not finite at the point, and adds the call of a table that is why. */
static bool add_miss(const tmk_formula *f, int value, const tmk_point *point, const double *state,
                     tmk_text *text) {
    double *steps = TMK_NEW(double, f->code.count);
    run_steps(f, point, state, steps);
    const tmk_instruction *miss = NULL;
    bool faulty = false;
    for (int v = TMK_MAX(value, 0); v < (value < 0 ? f->count : value + 1) && !miss; v++) {
        miss = tmk_bytecode_find_miss(&f->code, steps, f->results[v]);
        faulty = faulty || !isfinite(steps[f->results[v]]);
    }
    if (miss) {
        char *cause = tmk_tabulated_miss(miss->table, steps[miss->a]);
        tmk_text_add(text, "%s: ", cause);
        free(cause);
    }
    free(steps);
    return faulty;
}

static void add_range_if_used(const tmk_formula *f, const tmk_tabulated *table, tmk_text *text) {
    for (int s = 0; s < f->code.count; s++)
        if (f->code.at[s].table == table) {
            char *range = tmk_tabulated_range(table);
            tmk_text_add(text, "%s, which may not be enough: ", range);
            free(range);
            return;
        }
}

/* A cell's value may come from other points than the one that is reported. Then no miss is found,
 * and the ranges of the formula's tables must do. */
char *tmk_formula_fault(const tmk_formula *f, int value, const tmk_point *point,
                        const double *state) {
    tmk_text text = {0};
    char *keys = tmk_formula_keys(f, value);
    tmk_text_add(&text, "%s", keys);
    free(keys);
    if (f && !(point && add_miss(f, value, point, state, &text)))
        for (int t = 0; t < f->set->tables.count; t++)
            add_range_if_used(f, &f->set->tables.at[t], &text);
    return text.at;
}

void tmk_formula_of_state(const tmk_formula *f, int worker, const tmk_point *point,
                          const double *state, double *values) {
    workspace *w = &f->workspaces[worker];
    if (!w->values) /* with a margin, so that workers share no cache line */
        w->values = TMK_NEW(double, f->code.count + TMK_SLACK);
    run_steps(f, point, state, w->values);
    for (int v = 0; v < f->count; v++)
        values[v] = w->values[f->results[v]];
}

void tmk_formula_evaluate(const tmk_formula *f, int worker, const tmk_point *point,
                          double *values) {
    tmk_formula_of_state(f, worker, point, NULL, values);
}

void tmk_formula_of_row(const tmk_formula *f, int worker, const tmk_row *points,
                        const double *const *state, const double **values) {
    workspace *w = &f->workspaces[worker];
    if (!w->rows)
        w->rows = tmk_rows_create(&f->code);
    const double *const *rows = tmk_rows_run(w->rows, points, state);
    for (int v = 0; v < f->count; v++)
        values[v] = rows[f->results[v]];
}
