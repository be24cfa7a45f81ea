/* Gravity, as a potential phi: the case's formula, less g.x for a uniform acceleration g.
 * The methods take it from the padded patch, as schemes/gravity.h describes. */
#ifndef TMK_OPERATORS_GRAVITY_GRAVITY_H
#define TMK_OPERATORS_GRAVITY_GRAVITY_H

#include "operators/problem.h"

typedef struct tmk_gravity {
    double uniform[3];
    const tmk_formula *formula; /* NULL if the case has none */
    const tmk_problem *problem;
    tmk_field field; /* phi at the cells' centres */
    bool along[3];   /* whether it may vary in each direction */
    bool steady;
    bool periodic; /* where the domain is; otherwise there is no total energy to conserve */
    int keeper;    /* the operator whose plans hold a steady formula's values, or -1 */
} tmk_gravity;

/* At the centre of any cell of a level, inside the domain or not. */
double tmk_potential(const tmk_gravity *gravity, const tmk_patch_context *context, int level,
                     const int cell[3], double time);

/* A steady formula's potential, over the context's patch and its ghost cells. */
const tmk_array *tmk_kept_potential(const tmk_gravity *gravity, const tmk_patch_context *context);

/* Takes a gas's primitive variables, `stride` apart, up by `rise` in the potential, through an
 * atmosphere at rest in which d(p / rho) = lapse d(phi). */
void tmk_lift_gas(const tmk_system *system, double rise, double lapse, double *w, ptrdiff_t stride);

/* reflux.c. Total energy is conserved at level boundaries if the registers of energy also count the
 * potential energy that crosses them. The first function goes around the method's update, with a
 * sense of -1 and then 1. The second takes out what stays potential, as an operator's
 * adjust_reflux(). */
void tmk_weigh_registers(const tmk_problem *problem, const tmk_patch *patch, double sense);
void tmk_unweigh_reflux(const tmk_operator *op, const tmk_patch_context *context,
                        const tmk_boundary_faces *faces, const double *coarse, double *fine);

#endif
