/* The system that a method is being compiled for: the one that its build has included first.
 * With none it is Burgers' equation, so that each of the method's headers compiles alone. */
#ifndef TMK_PHYSICS_CHOSEN_H
#define TMK_PHYSICS_CHOSEN_H

#ifndef SYS_NAME
#include "physics/burgers/burgers.h"
#endif

#endif
