/* The keys of the equation of state, for the systems that have one. */
#ifndef TMK_PHYSICS_EOS_KEYS_H
#define TMK_PHYSICS_EOS_KEYS_H

#include "input/key.h"

/* The row of the key table, for a system of one gas. */
#define TMK_GAMMA_KEY(owner, member)                                                               \
    "physics", "gamma", TMK_REAL(owner, member), .fallback = "1.4", .least = 1, .above = true,     \
                                                 .help = "The ratio of specific heats."

#endif
