/* The contract that every system keeps: its variables. It follows GodunovPhysics in Colella et al.
 * (2008), section 2.3.4. physics/burgers/ is the least system that keeps this and all the others.
 *
 * A system is a header of pointwise functions on vectors of cells, and is compiled into each method
 * that takes it. Lanes are independent. Directional functions always work along x: the method
 * presents the components as sys_rotate() says. U is a conserved state, and W a primitive one.
 *
 * The system's variables.h defines these, and so needs no vector type:
 *
 *   SYS_NAME           its physics.system
 *   SYS_KEYS           its tmk_key_table, or NULL
 *   SYS_COMPONENTS     how many variables it has
 *   SYS_VECTORS        how many vectors are among them; they follow one another
 *   SYS_VECTOR_SIZE    the components of each
 *   SYS_VELOCITY       the first component of the first
 *   SYS_CAPACITIES, SYS_FACE_VALUES, sys_capacities[]
 *                      its medium, as in physics/system.h; only wave takes one
 *   sys_conserved_variables[], sys_primitive_variables[]
 *   SYS_INADMISSIBLE   what is wrong with a state that is not admissible
 *
 * These macros are optional. Each names a member of tmk_system: SYS_FIELD with sys_strong_field(),
 * SYS_FLOOR, SYS_CHARACTERISTIC, SYS_OUTFLOW, SYS_HIDDEN with SYS_LAGRANGIAN, and SYS_DIAGNOSTIC,
 * whose function is sys_diagnostic(). A gas also defines SYS_DENSITY, SYS_PRESSURE and SYS_ENERGY,
 * and includes physics/gas.h. It then has gravity, flattening and artificial viscosity. */
#ifndef TMK_PHYSICS_CONTRACTS_STATE_H
#define TMK_PHYSICS_CONTRACTS_STATE_H

#include "base/simd.h"
#include "physics/system.h"

typedef struct tmk_state tmk_state;   /* physics/state.h */
typedef struct tmk_medium tmk_medium; /* physics/medium.h */

/* Whatever its functions need of the case, passed by value. The signal speed is that of a
 * tmk_patch, or zero outside a step. */
typedef struct sys_constants sys_constants;
TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed);

/* W(U) and U(W), without capacities. Neither may trap on a state that is not admissible. */
TMK_INLINE tmk_state sys_primitive(sys_constants k, tmk_state u);
TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w);

/* The states that pass must form a convex set. NaN must fail. */
TMK_INLINE tmk_mask sys_admissible(tmk_state u);

/* The largest absolute wave speed in each direction of the grid, from U with its capacities. */
TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]);

#endif
