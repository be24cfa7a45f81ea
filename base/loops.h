/* Plain loops that the compiler turns into vector code, for work outside the methods' kernels.
 *
 * No operation is fused or reordered, so results do not depend on the width. */
#ifndef TMK_BASE_LOOPS_H
#define TMK_BASE_LOOPS_H

#include <stddef.h>

/* A loop whose passes do not depend on each other. */
#define TMK_EACH_LANE(i, count) _Pragma("omp simd") for (ptrdiff_t i = 0; (i) < (count); (i)++)

/* Compiles a static function for each instruction set. The loader chooses among them. */
#if defined __x86_64__ && defined __gnu_linux__ && (!defined __clang__ || __clang_major__ >= 14)
#define TMK_FOR_EACH_ISA __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define TMK_FOR_EACH_ISA
#endif

#endif
