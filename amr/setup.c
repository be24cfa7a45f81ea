#include "amr/setup.h"

#include "base/fatal.h"

void tmk_setup_add_field(tmk_setup *setup, tmk_field *field) {
    TMK_PUSH(setup->fields, field);
}

void tmk_setup_add_operator(tmk_setup *setup, tmk_operator op) {
    op.index = setup->operators.count;
    TMK_PUSH(setup->operators, op);
}

int tmk_setup_add_warning(tmk_setup *setup, tmk_warning warning) {
    if (setup->warning_count == TMK_MAX_WARNINGS)
        tmk_fatal("more than %d warnings are declared", TMK_MAX_WARNINGS);
    setup->warnings[setup->warning_count] = warning;
    return setup->warning_count++;
}

unsigned tmk_setup_add_stage(tmk_setup *setup, double time) {
    if (setup->stages == TMK_MAX_STAGES)
        tmk_fatal("a step may have at most %d stages", TMK_MAX_STAGES);
    setup->stage_time[setup->stages] = time;
    return 1U << setup->stages++;
}

bool tmk_setup_advances(const tmk_setup *setup, const tmk_field *field, int stage) {
    TMK_EACH_OPERATOR (op, setup)
        for (int i = 0; i < TMK_MAX_USES && tmk_operator_runs(op, TMK_ADVANCE, stage); i++)
            if (op->writes[i] == field)
                return true;
    return false;
}

static void lay_out_levels(tmk_setup *setup) {
    tmk_geometry *geometry = &setup->geometry;
    tmk_gridding *g = &setup->gridding;
    geometry->domain = g->domain;
    g->ghost = setup->tagging_ghost;
    for (int l = 0; l <= g->max_level; l++) {
        g->domain[l].dim = geometry->dim;
        for (int d = 0; d < 3; d++) {
            g->domain[l].n[d] = l > 0 && d < geometry->dim ? g->domain[l - 1].n[d] * g->ratio[l - 1]
                                                           : geometry->cells[d];
            g->domain[l].periodic[d] = geometry->periodic[d];
            geometry->dx[l][d] = (geometry->hi[d] - geometry->lo[d]) / g->domain[l].n[d];
        }
    }
}

/* Why the engine could not carry a field that has been given its place, or NULL. */
static const char *field_fault(const tmk_setup *setup, const tmk_field *f) {
    if (f->components < 1 || f->components > TMK_MAX_COMPONENTS ||
        f->first + f->arrays > TMK_MAX_ARRAYS)
        return "has too many components, or none";
    if (!f->evaluate && !f->prolong && (!f->saved || setup->gridding.max_level > 0))
        return "needs evaluate() or prolong()";
    if (f->evaluate && f->prolong && !f->saved)
        return "is not saved, so it takes only one of evaluate() and prolong()";
    if ((f->restriction == TMK_AVERAGE_DOWN || f->plot_names) &&
        !(f->saved && f->centring == TMK_CELL_CENTRED))
        return "must be saved and cell-centred to be averaged or plotted";
    if (f->conserved &&
        (f->first != setup->arrays.conserved || f->restriction != TMK_AVERAGE_DOWN ||
         f->first + f->arrays > TMK_MAX_COMPONENTS))
        return "is conserved, so it must be averaged down, and lie in the first 16 arrays";
    return NULL;
}

static int rank_of(const tmk_field *f) {
    return f->saved ? 0 : f->evaluate ? 1 : 2;
}

/* Saved fields come first, then evaluated ones, then the rest; each in the order of declaration. */
static void lay_out_fields(tmk_setup *setup) {
    tmk_field **fields = setup->fields.at;
    for (int i = 1; i < setup->fields.count; i++)
        for (int j = i; j > 0 && rank_of(fields[j]) < rank_of(fields[j - 1]); j--) {
            tmk_field *earlier = fields[j];
            fields[j] = fields[j - 1];
            fields[j - 1] = earlier;
        }
    const int dim = setup->geometry.dim, places[] = {1, 2 * dim, 1 << dim};
    for (int i = 0; i < setup->fields.count; i++) {
        tmk_field *f = fields[i];
        f->first = setup->arrays.padded;
        f->arrays = f->components * places[f->centring];
        if (field_fault(setup, f))
            tmk_fatal("the field %s %s", f->name, field_fault(setup, f));
        const int end = setup->arrays.padded += f->arrays;
        setup->arrays.conserved = f->conserved ? end : setup->arrays.conserved;
        setup->arrays.averaged = f->restriction == TMK_AVERAGE_DOWN ? end : setup->arrays.averaged;
        setup->arrays.saved = f->saved ? end : setup->arrays.saved;
        setup->arrays.filled = rank_of(f) < 2 ? end : setup->arrays.filled;
    }
}

/* A field that was never declared has no arrays. Only a saved one outlasts the ghost fill. */
static void check_uses(const tmk_operator *op) {
    for (int i = 0; i < TMK_MAX_USES; i++) {
        const tmk_field *read = op->reads[i], *written = op->writes[i];
        if ((read && !read->arrays) || (written && !written->arrays))
            tmk_fatal("the operator %s uses a field that is not declared", op->name);
        const bool no_padded =
            op->phase == TMK_SPLIT || op->phase == TMK_CHECK || op->phase == TMK_INITIAL;
        if ((read && !read->saved && no_padded) ||
            (written && !written->saved && op->phase > TMK_DIAGNOSE))
            tmk_fatal("the operator %s uses a field that is not saved, where it does not exist",
                      op->name);
    }
}

/* The update can be divided only if nothing but the predictor needs the padded patch. */
static const tmk_operator *find_divided(const tmk_setup *setup) {
    const tmk_operator *found = NULL;
    int readers = 0;
    TMK_EACH_OPERATOR (op, setup) {
        readers += op->phase == TMK_ADVANCE || op->phase == TMK_UNSPLIT;
        found = op->predict ? op : found;
    }
    TMK_EACH_OPERATOR (op, setup)
        for (int i = 0; i < TMK_MAX_USES && op->writes[i] && op->phase == TMK_PREPARE; i++)
            readers += op->writes[i]->saved && !tmk_setup_advances(setup, op->writes[i], 0);
    return !setup->fuse && readers == 1 && setup->stages == 1 ? found : NULL;
}

void tmk_setup_complete(tmk_setup *setup) {
    lay_out_fields(setup);
    TMK_EACH_OPERATOR (op, setup) {
        check_uses(op);
        if (op->sees_cuts) {
            if (setup->gridding.sees_cuts)
                tmk_fatal("the operator %s sees the cuts, and so does another", op->name);
            setup->gridding.sees_cuts = op->sees_cuts;
            setup->gridding.owner = op->owner;
        }
        setup->exchanger = op->exchange ? op : setup->exchanger;
        if (op->phase != TMK_TAG)
            setup->ghost = TMK_MAX(setup->ghost, op->ghost);
        setup->tagging_ghost = TMK_MAX(setup->tagging_ghost, op->ghost);
    }
    setup->divided = find_divided(setup);
    lay_out_levels(setup);
}

void tmk_setup_destroy(tmk_setup *setup) {
    free((void *)setup->fields.at);
    free(setup->operators.at);
}
