#include "operators/source/stiff.h"

#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>

enum { MOST_STEPS = 5000 };

struct tmk_stiff_solver {
    SUNContext context;
    N_Vector u;
    SUNMatrix jacobian;
    SUNLinearSolver linear;
    void *cvode;
};

/* A positive result has CVODE try a shorter step. */
static int find_rate(double time, N_Vector u, N_Vector rate, void *cell) {
    return !tmk_source_rate(cell, time, N_VGetArrayPointer(u), N_VGetArrayPointer(rate));
}

static int find_weights(N_Vector state, N_Vector weights, void *cell) {
    const tmk_system *system = ((const tmk_source_cell *)cell)->sources->system;
    const double *u = N_VGetArrayPointer(state);
    double *weight = N_VGetArrayPointer(weights);
    tmk_source_scales(system, u, tmk_source_pressure(system, u), weight);
    for (int c = 0; c < system->variables; c++)
        weight[c] = 1 / (TMK_SOURCE_TOLERANCE * weight[c]);
    return 0;
}

static tmk_stiff_solver *create(int variables) {
    tmk_stiff_solver *s = TMK_NEW(tmk_stiff_solver, 1);
#if SUNDIALS_VERSION_MAJOR < 7
    SUNContext_Create(NULL, &s->context);
#else
    if (SUNContext_Create(SUN_COMM_NULL, &s->context) == 0)
        SUNContext_ClearErrHandlers(s->context);
#endif
    s->u = N_VNew_Serial(variables, s->context);
    s->jacobian = SUNDenseMatrix(variables, variables, s->context);
    s->linear = s->u && s->jacobian ? SUNLinSol_Dense(s->u, s->jacobian, s->context) : NULL;
    s->cvode = s->linear ? CVodeCreate(CV_BDF, s->context) : NULL;
    if (s->cvode)
        N_VConst(0, s->u);
    if (!s->cvode || CVodeInit(s->cvode, find_rate, 0, s->u) != CV_SUCCESS ||
        CVodeSetLinearSolver(s->cvode, s->linear, s->jacobian) != CV_SUCCESS)
        tmk_out_of_memory(sizeof *s);
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(s->cvode, NULL);
#endif
    CVodeWFtolerances(s->cvode, find_weights);
    CVodeSetMaxNumSteps(s->cvode, MOST_STEPS);
    return s;
}

/* Where a rate switches, its Jacobian seems huge, and CVODE may then coast on at a rate that is not
 * the source's. So any defect in its last rate must be slight, or answer to a slight change of
 * state. */
static bool is_consistent(const tmk_stiff_solver *s, tmk_source_cell *cell, const double *u) {
    const tmk_system *system = cell->sources->system;
    const double slight = 30 * TMK_SOURCE_TOLERANCE, *slope = N_VGetArrayPointer(s->u);
    double scale[TMK_MAX_COMPONENTS], rate[TMK_MAX_COMPONENTS],
        moved[TMK_MAX_COMPONENTS] = {0}, probed[TMK_MAX_COMPONENTS], defect = 0, response = 0;
    if (CVodeGetDky(s->cvode, cell->dt, 1, s->u) != CV_SUCCESS ||
        !tmk_source_rate(cell, cell->dt, u, rate))
        return false;
    tmk_source_scales(system, u, cell->pressure, scale);
    for (int c = 0; c < system->variables; c++)
        defect = fmax(defect, fabs(rate[c] - slope[c]) / scale[c]);
    if (defect * cell->dt <= slight)
        return true;
    for (int c = 0; c < system->variables; c++)
        moved[c] = u[c] + slight / defect * (rate[c] - slope[c]);
    tmk_source_rate(cell, cell->dt, moved, probed);
    for (int c = 0; c < system->variables; c++)
        response = fmax(response, fabs(probed[c] - rate[c]) / scale[c]);
    return response > 0.5 * defect;
}

bool tmk_stiff_advance(tmk_stiff_solver **solver, tmk_source_cell *cell, double time, double *u) {
    const tmk_system *system = cell->sources->system;
    const size_t bytes = (size_t)system->variables * sizeof(double);
    tmk_stiff_solver *s = *solver = *solver ? *solver : create(system->variables);
    double state[TMK_MAX_COMPONENTS];
    memcpy(N_VGetArrayPointer(s->u), u, bytes);
    CVodeSetUserData(s->cvode, cell);
    CVodeReInit(s->cvode, time, s->u);
    CVodeSetStopTime(s->cvode, cell->dt);
    if (CVode(s->cvode, cell->dt, s->u, &time, CV_NORMAL) < 0)
        return false;
    memcpy(state, N_VGetArrayPointer(s->u), bytes);
    if (!is_consistent(s, cell, state) || !tmk_source_settle(system, state))
        return false;
    memcpy(u, state, bytes);
    return true;
}

void tmk_stiff_destroy(tmk_stiff_solver *s) {
    if (!s)
        return;
    CVodeFree(&s->cvode);
    SUNLinSolFree(s->linear);
    SUNMatDestroy(s->jacobian);
    N_VDestroy(s->u);
    SUNContext_Free(&s->context);
    free(s);
}
