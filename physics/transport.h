/* The transport coefficients of a gas. operators/diffusion.c reads them from the case. */
#ifndef TMK_PHYSICS_TRANSPORT_H
#define TMK_PHYSICS_TRANSPORT_H

#include "physics/system.h"

enum { TMK_NO_SUBGRID, TMK_STRETCHED_VORTEX };

typedef struct tmk_transport {
    double viscosity, conductivity;
    double diffusivity[TMK_MAX_CARRIED]; /* of the species, then of the passive scalars */
    double most_diffusive;               /* the largest of those */
    int subgrid;
} tmk_transport;

static inline bool tmk_transport_diffuses(const tmk_transport *t) {
    return t->viscosity > 0 || t->conductivity > 0 || t->most_diffusive > 0;
}

#endif
