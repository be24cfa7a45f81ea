#include "apps/case/evaluator.h"

typedef struct {
    double values[TMK_MAX_NAMES];
    tmk_parser *names[TMK_MAX_NAMES];
    tmk_parser *formulas[TMK_FORMULA_COUNT][TMK_MAX_COMPONENTS]; /* NULL for constants */
} parsers;

struct tmk_evaluator {
    const tmk_case *c;
    tmk_ints needs[TMK_FORMULA_COUNT]; /* the definitions to evaluate first, in order */
    int workers;
    parsers *by_worker;
};

static void evaluate(void *context, int worker, tmk_formula formula, const tmk_point *point,
                     double *values) {
    const tmk_evaluator *e = context;
    parsers *p = &e->by_worker[worker];
    for (int d = 0; d < 3; d++)
        p->values[TMK_NAME_X + d] = point->x[d];
    p->values[TMK_NAME_T] = point->t;
    p->values[TMK_NAME_LEVEL] = point->level;
    for (int i = 0; i < e->needs[formula].count; i++) {
        const int name = e->needs[formula].at[i];
        p->values[name] = tmk_parser_evaluate(p->names[name]);
    }
    const tmk_formula_group *group = &e->c->formulas[formula];
    for (int v = 0; v < group->count; v++)
        values[v] = p->formulas[formula][v] ? tmk_parser_evaluate(p->formulas[formula][v])
                                            : group->values[v].value;
}

static tmk_parser *parser_for(const tmk_case *c, const tmk_expression *expression, parsers *p) {
    if (!expression->text || expression->constant)
        return NULL;
    tmk_parser *parser = tmk_parser_create(&c->scope, expression, p->values);
    tmk_parser_evaluate(parser); /* compiling, which the first call does, is not thread-safe */
    return parser;
}

tmk_evaluator *tmk_evaluator_create(tmk_case *c, int workers) {
    tmk_evaluator *e = TMK_NEW(tmk_evaluator, 1);
    *e = (tmk_evaluator){.c = c, .workers = workers, .by_worker = TMK_NEW(parsers, workers)};
    for (int f = 0; f < TMK_FORMULA_COUNT; f++)
        for (int name = 0; name < c->scope.count; name++) {
            bool needed = false;
            for (int v = 0; v < c->formulas[f].count; v++)
                needed = needed || tmk_uses(&c->formulas[f].values[v].uses, name);
            if (needed && c->scope.at[name].expression.text)
                TMK_PUSH(e->needs[f], name);
        }
    for (parsers *p = e->by_worker; p < e->by_worker + workers; p++) {
        for (int name = 0; name < c->scope.count; name++)
            p->names[name] = parser_for(c, &c->scope.at[name].expression, p);
        for (int f = 0; f < TMK_FORMULA_COUNT; f++)
            for (int v = 0; v < c->formulas[f].count; v++)
                p->formulas[f][v] = parser_for(c, &c->formulas[f].values[v], p);
    }
    c->setup.formulas.context = e;
    c->setup.formulas.evaluate = evaluate;
    return e;
}

void tmk_evaluator_destroy(tmk_evaluator *e) {
    if (!e)
        return;
    for (parsers *p = e->by_worker; p < e->by_worker + e->workers; p++) {
        for (int name = 0; name < TMK_MAX_NAMES; name++)
            tmk_parser_destroy(p->names[name]);
        for (int f = 0; f < TMK_FORMULA_COUNT; f++)
            for (int v = 0; v < TMK_MAX_COMPONENTS; v++)
                tmk_parser_destroy(p->formulas[f][v]);
    }
    for (int f = 0; f < TMK_FORMULA_COUNT; f++)
        free(e->needs[f].at);
    free(e->by_worker);
    free(e);
}
