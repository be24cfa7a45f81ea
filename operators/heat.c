#include "operators/heat.h"

#include <math.h>

double tmk_magnetic_energy(const tmk_system *system, const double *u, ptrdiff_t stride) {
    const double *b = u + system->field * stride;
    return 0.5 * (b[0] * b[0] + b[stride] * b[stride] + b[2 * stride] * b[2 * stride]);
}

static double squared_momentum(const tmk_system *system, const double *u, ptrdiff_t stride) {
    double sum = 0;
    for (int c = TMK_MOMENTUM; c < system->field; c++)
        sum += u[c * stride] * u[c * stride];
    return sum;
}

double tmk_internal_energy(const tmk_system *system, const double *u, ptrdiff_t stride) {
    return u[system->energy * stride] - tmk_magnetic_energy(system, u, stride) -
           0.5 * squared_momentum(system, u, stride) / u[TMK_DENSITY];
}

static double minmod(double a, double b) {
    return a * b > 0 ? (fabs(a) < fabs(b) ? a : b) : 0;
}

/* A variable's value, with the internal energy in the total's place. */
static double value_of(const tmk_system *system, int c, const double *u, ptrdiff_t stride) {
    return c == system->energy ? tmk_internal_energy(system, u, stride) : u[c * stride];
}

double tmk_prolong_heat(const tmk_system *system, const tmk_prolongation *task,
                        const int parent[3]) {
    const tmk_view coarse = tmk_array_view(task->coarse, tmk_box_of_cell(parent), 0);
    const ptrdiff_t step[3] = {1, coarse.row, coarse.plane},
                    stride = tmk_box_cells(task->fine->box);
    const int count = system->variables, energy = system->energy;
    double centre[TMK_MAX_COMPONENTS] = {0}, slope[TMK_MAX_COMPONENTS][3] = {0}, gain = 0;
    for (int c = 0; c < count; c++) {
        centre[c] = value_of(system, c, coarse.at, coarse.component);
        for (int d = 0; d < system->dim && d < 3; d++)
            slope[c][d] =
                minmod(centre[c] - value_of(system, c, coarse.at - step[d], coarse.component),
                       value_of(system, c, coarse.at + step[d], coarse.component) - centre[c]);
        /* Three steep slopes together could overdraw a positive variable. */
        const double reach = 0.5 * (fabs(slope[c][0]) + fabs(slope[c][1]) + fabs(slope[c][2]));
        for (int d = 0; d < 3 && (c == TMK_DENSITY || c == energy) && reach > centre[c]; d++)
            slope[c][d] *= centre[c] / reach;
    }
    const tmk_box children = tmk_box_intersection(
        tmk_box_refine(tmk_box_of_cell(parent), system->dim, task->ratio), task->part);
    TMK_EACH_CELL (child, children) {
        double offset[3], *u = tmk_array_at(task->fine, 0, child);
        for (int d = 0; d < 3; d++)
            offset[d] = (child[d] - task->ratio * parent[d] + 0.5) / task->ratio - 0.5;
        for (int c = 0; c < count; c++)
            u[c * stride] = centre[c] + (offset[0] * slope[c][0] + offset[1] * slope[c][1] +
                                         offset[2] * slope[c][2]);
        u[energy * stride] += tmk_magnetic_energy(system, u, stride) +
                              0.5 * squared_momentum(system, u, stride) / u[TMK_DENSITY];
        gain += u[energy * stride] - coarse.at[energy * coarse.component];
    }
    return gain / (double)tmk_box_cells(children);
}
