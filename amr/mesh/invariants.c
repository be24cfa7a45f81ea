#include "amr/mesh/invariants.h"

bool tmk_mesh_is_valid(const tmk_gridding *g, tmk_layout *const layouts[], tmk_error *error) {
    for (int l = 0; l < TMK_MAX_LEVELS && layouts[l]; l++) {
        if (!tmk_layout_is_valid(layouts[l]))
            return TMK_FAIL(error, "patches of level %d overlap or leave the domain", l);
        if (l == 0 && tmk_layout_cells(layouts[0]) != tmk_box_cells(tmk_domain_box(&g->domain[0])))
            return TMK_FAIL(error, "level 0 does not cover the domain");
        if (l > 0 && !tmk_gridding_is_nested(g, l, layouts[l], layouts[l - 1]))
            return TMK_FAIL(error, "level %d is not properly nested", l);
    }
    return true;
}

static bool is_refined(const tmk_gridding *g, const tmk_layout *finer, int level, tmk_box cells,
                       tmk_overlaps *scratch) {
    const tmk_box children = tmk_box_refine(cells, g->domain[0].dim, g->ratio[level]);
    return finer && tmk_layout_overlaps(finer, children, scratch) == tmk_box_cells(children);
}

bool tmk_mesh_refines(const tmk_gridding *g, tmk_layout *const layouts[], int base, int level,
                      const tmk_boxes *tagged, tmk_error *error) {
    tmk_overlaps scratch = {0};
    for (int i = 0; i < tagged->count && error->status == TMK_OK; i++) {
        if (is_refined(g, layouts[level + 1], level, tagged->at[i], &scratch))
            continue;
        TMK_EACH_CELL (cell, tagged->at[i])
            if (!is_refined(g, layouts[level + 1], level, tmk_box_of_cell(cell), &scratch) &&
                tmk_gridding_may_refine(g, base, layouts[base], level, cell))
                tmk_error_set(error, TMK_FAILED,
                              "cell (%d, %d, %d) of level %d is tagged but not refined", cell[0],
                              cell[1], cell[2], level);
    }
    free(scratch.at);
    return error->status == TMK_OK;
}
