#include "case/evaluator.h"

#include "input/compile.h"

typedef struct {
    double values[TMK_MAX_NAMES];
    tmk_bytecode *names[TMK_MAX_NAMES];
    tmk_bytecode *formulas[TMK_FORMULA_COUNT][TMK_MAX_COMPONENTS]; /* NULL for constants */
} workspace;

struct tmk_evaluator {
    const tmk_case *c;
    tmk_ints needs[TMK_FORMULA_COUNT]; /* the definitions to evaluate first, in order */
    int workers;
    workspace *by_worker;
};

static void evaluate_group(const tmk_evaluator *e, workspace *p, tmk_formula formula,
                           double *values) {
    for (int i = 0; i < e->needs[formula].count; i++) {
        const int name = e->needs[formula].at[i];
        p->values[name] = tmk_bytecode_run(p->names[name]);
    }
    const tmk_formula_group *group = &e->c->formulas[formula];
    for (int v = 0; v < group->count; v++)
        values[v] = p->formulas[formula][v] ? tmk_bytecode_run(p->formulas[formula][v])
                                            : group->values[v].value;
}

static void evaluate(void *context, int worker, tmk_formula formula, const tmk_point *point,
                     double *values) {
    const tmk_evaluator *e = context;
    const tmk_formulas *formulas = &e->c->setup.formulas;
    workspace *p = &e->by_worker[worker];
    for (int d = 0; d < 3; d++)
        p->values[TMK_NAME_X + d] = point->x[d];
    p->values[TMK_NAME_T] = point->t;
    p->values[TMK_NAME_LEVEL] = point->level;
    if (formulas->given[TMK_FORMULA_MAPPING]) {
        for (int d = 0; d < 2; d++)
            p->values[TMK_NAME_XI + d] = point->x[d];
        if (formula != TMK_FORMULA_MAPPING && !formulas->uniform[formula])
            evaluate_group(e, p, TMK_FORMULA_MAPPING, &p->values[TMK_NAME_X]);
    }
    evaluate_group(e, p, formula, values);
    if (formula == TMK_FORMULA_INITIAL && e->c->program->initial)
        e->c->program->initial(e->c->program->context, &p->values[TMK_NAME_X], values);
}

static void of_state(void *context, int worker, tmk_formula formula, const tmk_point *point,
                     const double *state, double *values) {
    const tmk_evaluator *e = context;
    const tmk_program *program = e->c->program;
    workspace *p = &e->by_worker[worker];
    for (int i = 0; i < 2 * tmk_variables(&e->c->setup); i++)
        if (e->c->state_names[i] >= 0)
            p->values[e->c->state_names[i]] = state[i];
    evaluate(context, worker, formula, point, values);
    if (formula == TMK_FORMULA_SOURCE && program->source)
        program->source(program->context, &p->values[TMK_NAME_X], point->t, state, values);
}

static void boundary(void *context, int worker, const tmk_point *point, int dir, int side,
                     double *w) {
    const tmk_evaluator *e = context;
    evaluate(context, worker, TMK_FORMULA_CUSTOM, point, w); /* which only finds the place */
    e->c->program->boundary(e->c->program->context, &e->by_worker[worker].values[TMK_NAME_X],
                            point->t, dir, side, w);
}

static tmk_bytecode *compile(const tmk_case *c, const tmk_expression *expression, workspace *p) {
    if (!expression->text || expression->constant)
        return NULL;
    return tmk_compile(&c->scope, expression->text, p->values, &(tmk_error){0});
}

tmk_evaluator *tmk_evaluator_create(tmk_case *c, int workers) {
    const tmk_program *program = c->program;
    tmk_evaluator *e = TMK_NEW(tmk_evaluator, 1);
    *e = (tmk_evaluator){.c = c, .workers = workers, .by_worker = TMK_NEW(workspace, workers)};
    for (int f = 0; f < TMK_FORMULA_COUNT; f++)
        for (int name = 0; name < c->scope.count; name++) {
            bool needed = false;
            for (int v = 0; v < c->formulas[f].count; v++)
                needed = needed || tmk_uses(&c->formulas[f].values[v].uses, name);
            if (needed && c->scope.at[name].expression.text)
                TMK_PUSH(e->needs[f], name);
        }
    for (workspace *p = e->by_worker; p < e->by_worker + workers; p++) {
        for (int name = 0; name < c->scope.count; name++)
            p->names[name] = compile(c, &c->scope.at[name].expression, p);
        for (int f = 0; f < TMK_FORMULA_COUNT; f++)
            for (int v = 0; v < c->formulas[f].count; v++)
                p->formulas[f][v] = compile(c, &c->formulas[f].values[v], p);
    }
    c->setup.formulas.context = e;
    c->setup.formulas.evaluate = evaluate;
    c->setup.formulas.of_state = of_state;
    c->setup.formulas.boundary = boundary;
    c->setup.formulas.given[TMK_FORMULA_SOURCE] |= program->source != NULL;
    /* The program's functions may use the place. */
    c->setup.formulas.uniform[TMK_FORMULA_SOURCE] = c->setup.formulas.uniform[TMK_FORMULA_INITIAL] =
        c->setup.formulas.uniform[TMK_FORMULA_CUSTOM] = false;
    for (int i = 0; program->parameters && program->parameters[i].name; i++)
        *program->parameters[i].value = c->parameters[i];
    return e;
}

void tmk_evaluator_destroy(tmk_evaluator *e) {
    if (!e)
        return;
    for (workspace *p = e->by_worker; p < e->by_worker + e->workers; p++) {
        for (int name = 0; name < TMK_MAX_NAMES; name++)
            tmk_bytecode_destroy(p->names[name]);
        for (int f = 0; f < TMK_FORMULA_COUNT; f++)
            for (int v = 0; v < TMK_MAX_COMPONENTS; v++)
                tmk_bytecode_destroy(p->formulas[f][v]);
    }
    for (int f = 0; f < TMK_FORMULA_COUNT; f++)
        free(e->needs[f].at);
    free(e->by_worker);
    free(e);
}
