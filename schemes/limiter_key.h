/* The choice of scheme.limiter, for the methods that have it; schemes/limiter.h has the formulas.
 */
#ifndef TMK_SCHEMES_LIMITER_KEY_H
#define TMK_SCHEMES_LIMITER_KEY_H

#include "input/key.h"

enum { TMK_MC, TMK_MINMOD, TMK_SUPERBEE, TMK_VAN_LEER, TMK_VAN_ALBADA, TMK_NO_LIMITER };

#define TMK_LIMITER_KEY(owner)                                                                     \
    "scheme", "limiter",                                                                           \
        TMK_CHOICE(owner, limiter, "mc", "minmod", "superbee", "van_leer", "van_albada", "none"),  \
        .fallback = "mc", .help = "How waves or slopes are limited."

#endif
