/* A mild source, on a row of cells at once.
 *
 * This takes the first step that operators/source/integrate.h would, with the same bits, and leaves
 * to it the cells for which that will not do. It serves formulas, and leaves it every cell if the
 * program has a source. */
#ifndef TMK_OPERATORS_SOURCE_MILD_H
#define TMK_OPERATORS_SOURCE_MILD_H

#include "operators/source/cell.h"

/* The equations are those of a tmk_source_cell. */
typedef struct {
    const tmk_sources *sources;
    const tmk_patch_context *context;
    tmk_row points; /* with the time at the start */
    double dt;
    bool rough, forced;
    double forcing[TMK_MAX_COMPONENTS][TMK_ROW]; /* if forced */

    /* The results. A cell's count only where `done` is not zero. */
    double done[TMK_ROW], pressure[TMK_ROW]; /* the second is that of the start */
    double start[TMK_MAX_COMPONENTS][TMK_ROW], end[TMK_MAX_COMPONENTS][TMK_ROW];
    /* For the variables of tmk_sources.active: not zero where the source was not. */
    double changed[TMK_MAX_COMPONENTS][TMK_ROW];
    double last_pressure[TMK_ROW]; /* of the last evaluation */

    /* Scratch. */
    double rates[2][TMK_MAX_COMPONENTS][TMK_ROW], scales[TMK_MAX_COMPONENTS][TMK_ROW],
        slight[TMK_ROW];
} tmk_source_row;

/* For the first row of a strip, neither rough nor forced. */
void tmk_mild_start(tmk_source_row *row, const tmk_sources *sources,
                    const tmk_patch_context *context, tmk_box strip, double time, double dt);

/* Advances the whole states at `from`. Returns whether every cell is done. */
bool tmk_mild_integrate(tmk_source_row *row, const double *from, ptrdiff_t stride);

/* As tmk_source_store(), for the cells that are done. */
void tmk_mild_store(const tmk_source_row *row, double *to, ptrdiff_t stride);

/* Adds to those variables of theirs a share of the change. */
void tmk_mild_add(const tmk_source_row *row, double share, double *to, ptrdiff_t stride);

/* Whether tmk_pressure_has_moved() in any cell. */
bool tmk_mild_moves_pressure(const tmk_source_row *row);

/* Leaves undone the cells whose results differ from these variables by `share` of their scale.
 * Returns whether every cell is still done. */
bool tmk_mild_stays_near(tmk_source_row *row, const double *u, ptrdiff_t stride, double share);

#endif
