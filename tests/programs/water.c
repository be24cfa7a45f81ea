/* A user's program for water in SI units, whose three functions all read the state. */
#include "tamarack.h"

enum { PRESSURE = 2, ENERGY = 2 };

static void double_pressure(const void *context, const double x[3], double *state) {
    (void)context, (void)x;
    state[PRESSURE] *= 2;
}

static void halve_pressure(const void *context, const double x[3], double t, int dir, int side,
                           double *state) {
    (void)context, (void)x, (void)t, (void)dir, (void)side;
    state[PRESSURE] /= 2;
}

static void heat(const void *context, const double x[3], double t, const double *state,
                 double *rate) {
    (void)context, (void)x, (void)t;
    rate[ENERGY] += state[ENERGY];
}

int main(int argc, char **argv) {
    return tmk_main(argc, argv,
                    &(tmk_program){.name = "water",
                                   .initial = double_pressure,
                                   .boundary = halve_pressure,
                                   .source = heat});
}
