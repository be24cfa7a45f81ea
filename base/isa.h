/* The instruction sets for which kernels are compiled, and the choice among them. */
#ifndef TMK_BASE_ISA_H
#define TMK_BASE_ISA_H

#include "base/error.h"

typedef enum { TMK_ISA_BASELINE, TMK_ISA_AVX2, TMK_ISA_AVX512, TMK_ISA_COUNT } tmk_isa;

const char *tmk_isa_name(tmk_isa isa);
int tmk_isa_lanes(tmk_isa isa);

/* The widest set that was built and that this processor has. If it has none of them, the one that
 * was built. */
tmk_isa tmk_isa_widest(void);

/* The named set, or the widest for "auto". Refuses one that was not built or that this processor
 * lacks, and then gives the widest. */
bool tmk_isa_choose(const char *name, tmk_isa *isa, tmk_error *error);

#endif
