/* Taking the cells of a patch through the source, and reporting what comes of it. */
#ifndef TMK_OPERATORS_SOURCE_PASS_H
#define TMK_OPERATORS_SOURCE_PASS_H

#include "operators/source/integrate.h"

/* The last two members are made when first needed. */
typedef struct {
    const tmk_sources *sources;
    const tmk_patch_context *context;
    bool *inactive;
    tmk_stiff_solver *solver;
} tmk_source_pass;

void tmk_pass_end(tmk_source_pass *pass);

tmk_source_cell tmk_pass_cell(const tmk_source_pass *pass, const int cell[3], double time,
                              double dt);

void tmk_pass_report(tmk_source_pass *pass, const int cell[3], const tmk_source_cell *ode,
                     tmk_integration result, const double *u);

/* Integrates a cell's variables, and reports any failure if the cell is given. Returns the change
 * in pressure. */
double tmk_pass_integrate(tmk_source_pass *pass, const int cell[3], tmk_source_cell *ode,
                          double *u);

/* Has the step follow a source that changes the pressure by so much in `dt`. */
void tmk_pass_follow(tmk_source_pass *pass, const int cell[3], double change, double dt);

void tmk_source_load(const tmk_system *system, const double *from, ptrdiff_t stride, double *u);

/* Stores the variables that the source has changed, so that the others keep their bits. */
void tmk_source_store(const tmk_source_cell *ode, double *u, double *to, ptrdiff_t stride);

#endif
