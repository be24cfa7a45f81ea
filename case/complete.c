/* What follows from a case once all its keys are read: the rest of the set-up, and the notes. */
#include "case/medium.h"
#include "case/rules.h"
#include "io/plot.h"

#include <string.h>

static void complete_gridding(tmk_case *c) {
    tmk_gridding *g = &c->setup.gridding;
    /* The keys list one block for each refined level; level 0 takes the first too. */
    memmove(g->block + 1, g->block, (TMK_MAX_LEVELS - 1) * sizeof(int));
    if (g->max_level > 0)
        g->ratio[g->max_level] = g->ratio[g->max_level - 1];
    g->ghost = tmk_tagging_ghost(&c->setup);
    for (int l = 0; l <= g->max_level; l++) {
        g->buffer[l]++; /* tags are taken one step early */
        g->domain[l].dim = c->setup.dim;
        for (int d = 0; d < 3; d++) {
            g->domain[l].n[d] =
                l > 0 && d < c->setup.dim ? g->domain[l - 1].n[d] * g->ratio[l - 1] : c->cells[d];
            g->domain[l].periodic[d] = d < c->setup.dim && c->setup.boundary[d][0] == TMK_PERIODIC;
        }
    }
}

static void note_viewers(tmk_case *c) {
    const bool chombo = c->output.plot && c->output.format != TMK_VTKHDF;
    if (c->output.plot && c->setup.scheme->system->lagrangian)
        tmk_text_add(&c->notes, "yt and ParaView will draw these cells where they started; the "
                                "fields node_lo and node_hi say where they are\n");
    else if (chombo && c->setup.formulas.given[TMK_FORMULA_MAPPING])
        tmk_text_add(&c->notes, "yt will misread these plot files, because it knows only the "
                                "computational grid; open mapped_*.hdf in ParaView\n");
    else if (chombo && tmk_plot_caveat(&c->setup))
        tmk_text_add(&c->notes,
                     "yt will misread these plot files, because %s; ParaView reads those of "
                     "output.format = vtkhdf rightly\n",
                     tmk_plot_caveat(&c->setup));
}

void tmk_complete_case(tmk_case *c) {
    complete_gridding(c);
    for (int d = 0; d < c->setup.dim; d++)
        c->setup.options.physics.spacing[d] = tmk_spacing(&c->setup, 0, d);
    for (int f = 0; f < TMK_FORMULA_COUNT; f++) {
        c->setup.formulas.uniform[f] = true;
        for (int v = 0; v < c->formulas[f].count; v++)
            c->setup.formulas.uniform[f] &= c->formulas[f].values[v].constant;
    }
    c->output.case_text = tmk_entries_text(&c->resolved);
    if (c->setup.gridding.max_level > 0 && c->setup.criteria.count == 0 &&
        c->setup.richardson == 0 && c->setup.multiresolution == 0 &&
        !c->setup.formulas.given[TMK_FORMULA_WHERE])
        tmk_text_add(&c->notes,
                     "amr.max_level is above 0, but [refine] has nothing that tags a cell\n");
    if (c->setup.gridding.max_level == 0 && tmk_has_section(c, "refine"))
        tmk_text_add(&c->notes, "[refine] has no effect, as there are no finer levels; set "
                                "amr.max_level above 0\n");
    note_viewers(c);
}
