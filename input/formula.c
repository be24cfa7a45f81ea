#include "input/formula.h"

#include "base/text.h"
#include "input/compile.h"

/* One worker's values of the scope's names, and its code for the definitions among them. */
typedef struct tmk_workspace {
    double values[TMK_MAX_NAMES];
    tmk_bytecode *definitions[TMK_MAX_NAMES];
} workspace;

tmk_formula *tmk_formula_create(tmk_formulas *set, int count) {
    tmk_formula *formula = TMK_NEW(tmk_formula, 1);
    formula->set = set;
    formula->count = count;
    TMK_PUSH(set->all, formula);
    return formula;
}

void tmk_formulas_name_variable(tmk_formulas *set, const char *name) {
    const bool named =
        name && tmk_scope_add(&set->scope, name, (tmk_expression){0}, &(tmk_error){0});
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

static tmk_bytecode *compile(const tmk_formulas *set, const tmk_expression *expression,
                             int worker) {
    if (!expression->text || expression->constant)
        return NULL;
    return tmk_compile(&set->scope, expression->text, set->workspaces[worker].values,
                       &(tmk_error){0});
}

static void compile_formula(const tmk_formulas *set, tmk_formula *f) {
    for (int name = 0; name < set->scope.count; name++)
        if (set->scope.at[name].expression.text && tmk_formula_uses(f, name))
            TMK_PUSH(f->needs, name);
    f->code = TMK_NEW(tmk_bytecode *, set->workers * f->count);
    f->uniform = true;
    for (int i = 0; i < set->workers * f->count; i++) {
        f->code[i] = compile(set, &f->values[i % f->count], i / f->count);
        f->uniform = f->uniform && !f->code[i];
    }
}

void tmk_formulas_compile(tmk_formulas *set, int workers) {
    set->workers = workers;
    set->workspaces = TMK_NEW(workspace, workers);
    for (int worker = 0; worker < workers; worker++)
        for (int name = 0; name < set->scope.count; name++)
            set->workspaces[worker].definitions[name] =
                compile(set, &set->scope.at[name].expression, worker);
    for (int i = 0; i < set->all.count; i++)
        compile_formula(set, set->all.at[i]);
}

static void destroy_formula(tmk_formula *f) {
    for (int v = 0; v < TMK_MAX_COMPONENTS; v++) {
        free(f->values[v].text);
        free(f->keys[v]);
    }
    for (int i = 0; i < f->set->workers * f->count; i++)
        tmk_bytecode_destroy(f->code[i]);
    free((void *)f->code);
    free(f->needs.at);
    free(f);
}

void tmk_formulas_destroy(tmk_formulas *set) {
    for (int i = 0; i < set->all.count; i++)
        destroy_formula(set->all.at[i]);
    for (int worker = 0; worker < set->workers; worker++)
        for (int name = 0; name < set->scope.count; name++)
            tmk_bytecode_destroy(set->workspaces[worker].definitions[name]);
    free((void *)set->all.at);
    free(set->workspaces);
    tmk_scope_destroy(&set->scope);
}

static void run(const tmk_formula *f, int worker, double *values) {
    workspace *w = &f->set->workspaces[worker];
    for (int i = 0; i < f->needs.count; i++)
        w->values[f->needs.at[i]] = tmk_bytecode_run(w->definitions[f->needs.at[i]]);
    tmk_bytecode *const *code = f->code + (ptrdiff_t)worker * f->count;
    for (int v = 0; v < f->count; v++)
        values[v] = code[v] ? tmk_bytecode_run(code[v]) : f->values[v].value;
}

void tmk_formula_evaluate(const tmk_formula *f, int worker, const tmk_point *point,
                          double *values) {
    const tmk_formula *mapping = f->set->mapping;
    double *inputs = f->set->workspaces[worker].values;
    for (int d = 0; d < 3; d++)
        inputs[TMK_NAME_X + d] = point->x[d];
    inputs[TMK_NAME_T] = point->t;
    inputs[TMK_NAME_LEVEL] = point->level;
    if (mapping) {
        for (int d = 0; d < 2; d++)
            inputs[TMK_NAME_XI + d] = point->x[d];
        if (f != mapping && !f->uniform)
            run(mapping, worker, &inputs[TMK_NAME_X]);
    }
    run(f, worker, values);
}

void tmk_formula_of_state(const tmk_formula *f, int worker, const tmk_point *point,
                          const double *state, double *values) {
    const tmk_formulas *set = f->set;
    for (int i = 0; i < set->state_count; i++)
        if (set->state_names[i] >= 0)
            set->workspaces[worker].values[set->state_names[i]] = state[i];
    tmk_formula_evaluate(f, worker, point, values);
}
