#include "physics/fluid/boundaries.h"

#include "physics/fluid/gases.h"

#include <math.h>

enum { DENSITY, VELOCITY };

/* The mean of a constant over the species of a state. */
static double mixed(const tmk_gases *gases, const double *constants, const double *fractions) {
    double sum = gases->species == 0 ? constants[0] : 0;
    for (int s = 0; s < gases->species; s++)
        sum += constants[s] * fractions[s];
    return sum;
}

/* The ghost cell keeps the pressure. Against a very cold wall its temperature is held positive. */
void tmk_gas_no_slip(const tmk_system *system, int dir, const tmk_wall *wall, double *w) {
    const int pressure = VELOCITY + system->dim;
    for (int d = 0; d < system->dim; d++)
        if (d != dir)
            w[VELOCITY + d] = 2 * wall->velocity[d] - w[VELOCITY + d];
    if (wall->temperature == 0)
        return;
    const tmk_gases gases = tmk_gases_of(system->options);
    const double inside =
        w[pressure] / (w[DENSITY] * mixed(&gases, gases.gas_constant, w + pressure + 1));
    w[DENSITY] *= inside / fmax(2 * wall->temperature - inside, 0.5 * wall->temperature);
}

static double gamma_of(const tmk_gases *gases, const double *fractions) {
    return 1 + mixed(gases, gases->gas_constant, fractions) /
                   mixed(gases, gases->heat_capacity, fractions);
}

/* In subsonic flow the ghost state joins the inside by an entering sound wave, and the far state by
 * a leaving one. That wave's impedance is a shock's where it compresses, so shocks leave too. */
void tmk_gas_characteristic(const tmk_system *system, int dir, int side, const double *far,
                            double *w) {
    const int pressure = VELOCITY + system->dim, normal = VELOCITY + dir;
    const tmk_gases gases = tmk_gases_of(system->options);
    const double outward = side ? 1 : -1, p = w[pressure],
                 gamma = gamma_of(&gases, w + pressure + 1),
                 far_gamma = gamma_of(&gases, far + pressure + 1);
    const double z = sqrt(gamma * p * w[DENSITY]), mach = outward * w[normal] * w[DENSITY] / z;
    if (mach >= 1)
        return;
    const double far_z =
        sqrt(0.5 * far[DENSITY] * ((far_gamma + 1) * p + (far_gamma - 1) * far[pressure]));
    const bool supersonic = mach <= -1;
    const double closing = outward * (w[normal] - far[normal]);
    const double joined = fmax((far_z * p + z * far[pressure] + z * far_z * closing) / (z + far_z),
                               0.1 * fmin(p, far[pressure]));
    const double velocity = w[normal] - outward * (joined - p) / z;
    const bool entering = outward * velocity < 0;
    for (int c = 0; c < system->variables && (entering || supersonic); c++)
        w[c] = far[c];
    if (supersonic)
        return;
    /* Along the shock adiabat, which for a weak wave is the isentrope. */
    const double g = entering ? far_gamma : gamma, ratio = joined / w[pressure];
    w[DENSITY] *= ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1);
    w[normal] = velocity;
    w[pressure] = joined;
}
