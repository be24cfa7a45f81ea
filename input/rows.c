#include "input/rows.h"

#include "base/loops.h"

#include <string.h>

struct tmk_rows {
    const tmk_bytecode *code;
    tmk_row points;      /* of the last call */
    const double **rows; /* by step: its part of `values`, or a variable of the state */
    double (*values)[TMK_ROW];
};

tmk_rows *tmk_rows_create(const tmk_bytecode *code) {
    tmk_rows *r = TMK_NEW(tmk_rows, 1);
    r->code = code;
    r->rows = TMK_NEW(const double *, code->count);
    r->values = tmk_alloc((size_t)code->count, sizeof *r->values);
    for (int s = 0; s < code->count; s++) {
        r->rows[s] = r->values[s];
        for (int i = 0; i < TMK_ROW; i++)
            r->values[s][i] = code->at[s].constant;
    }
    return r;
}

void tmk_rows_destroy(tmk_rows *rows) {
    if (!rows)
        return;
    free((void *)rows->rows);
    free(rows->values);
    free(rows);
}

/* By their bits, as a formula can tell the two zeros apart. */
static bool differ(const double *a, const double *b, int count) {
    return memcmp((const void *)a, (const void *)b, (size_t)count * sizeof(double)) != 0;
}

static unsigned find_changes(const tmk_row *old, const tmk_row *now) {
    if (old->count != now->count)
        return ~0U;
    return TMK_VARIES_STATE | (differ(old->x, now->x, now->count) ? TMK_VARIES_X : 0) |
           (differ(old->first.x + 1, now->first.x + 1, 1) ? TMK_VARIES_Y : 0) |
           (differ(old->first.x + 2, now->first.x + 2, 1) ? TMK_VARIES_Z : 0) |
           (differ(&old->first.t, &now->first.t, 1) ? TMK_VARIES_T : 0) |
           (old->first.level != now->first.level ? TMK_VARIES_LEVEL : 0);
}

static inline double single_value(const tmk_rows *r, const tmk_instruction *step, ptrdiff_t i) {
    const tmk_point *point = &r->points.first;
    if (step->op == TMK_OP_INPUT)
        return step->input == TMK_INPUT_LEVEL ? point->level
               : step->input == TMK_INPUT_T   ? point->t
                                              : point->x[step->input];
    return step->wanted >= 0 && r->rows[step->wanted][i] == 0
               ? 0
               : tmk_instruction_apply(step, r->rows[step->a][i], r->rows[step->b][i],
                                       r->rows[step->c][i]);
}

static inline bool any_holds(const double *flags, ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i++)
        if (flags[i] != 0)
            return true;
    return false;
}

#define ROW_CASE(name, value)                                                                      \
    case TMK_OP_##name:                                                                            \
        TMK_EACH_LANE (i, count) {                                                                 \
            const double a = first[i], b = second[i], c = third[i];                                \
            (void)b, (void)c;                                                                      \
            out[i] = value;                                                                        \
        }                                                                                          \
        break;

TMK_FOR_EACH_ISA static void run_steps(tmk_rows *r, unsigned changes, const double *const *state) {
    const ptrdiff_t count = r->points.count;
    bool taken = true; /* whether any point takes the branch */
    for (int s = 0, branch = -1; s < r->code->count; s++) {
        const tmk_instruction *step = &r->code->at[s];
        double *out = r->values[s];
        if (!(step->varies & changes))
            continue;
        if (step->wanted >= 0 && step->wanted != branch)
            taken = any_holds(r->rows[branch = step->wanted], count);
        if (step->wanted >= 0 && !taken)
            continue;
        if (!(step->varies & (TMK_VARIES_X | TMK_VARIES_STATE))) {
            const double value = single_value(r, step, 0);
            TMK_EACH_LANE (i, count)
                out[i] = value;
            continue;
        }
        const double *first = r->rows[step->a], *second = r->rows[step->b],
                     *third = r->rows[step->c];
        switch (step->op) {
            TMK_EACH_OPERATION(ROW_CASE)
        case TMK_OP_INPUT:
            r->rows[s] = step->input == 0 ? r->points.x : state[step->input - TMK_INPUT_STATE];
            break;
        default:
            for (ptrdiff_t i = 0; i < count; i++)
                out[i] = single_value(r, step, i);
        }
    }
}

const double *const *tmk_rows_run(tmk_rows *rows, const tmk_row *points,
                                  const double *const *state) {
    const unsigned changes = find_changes(&rows->points, points);
    rows->points.first = points->first;
    if (changes & TMK_VARIES_X)
        rows->points = *points;
    run_steps(rows, changes, state);
    return rows->rows;
}
