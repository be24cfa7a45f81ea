#include "physics/fluid/boundaries.h"

#include "physics/fluid/gases.h"

#include <math.h>

enum { DENSITY, VELOCITY };

/* One state's mass fractions, in every lane. */
typedef struct {
    tmk_vec y[TMK_MAX_CARRIED];
} fractions;

static fractions fractions_of(const tmk_gases *gases, const double *y) {
    fractions f = {0};
    for (int s = 0; s < gases->species; s++)
        f.y[s] = v_set(y[s]);
    return f;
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
    const fractions f = fractions_of(&gases, w + pressure + 1);
    const double inside =
        eos_mixture_temperature(&gases, f.y, v_set(w[DENSITY]), v_set(w[pressure]))[0];
    w[DENSITY] *= inside / fmax(2 * wall->temperature - inside, 0.5 * wall->temperature);
}

static double gamma_of(const tmk_gases *gases, const double *y) {
    const fractions f = fractions_of(gases, y);
    return eos_mixture_gamma(gases, f.y)[0];
}

/* In subsonic flow the ghost state joins the inside by an entering sound wave, and the far state by
 * a leaving one. That wave's impedance is a shock's where it compresses, so shocks leave too.
 * With Z = rho c, the two meet at p = (Z_far p + Z p_far + Z Z_far (u - u_far)) / (Z + Z_far),
 * where u is the outward velocity. The jump conditions are those of an ideal gas. */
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
