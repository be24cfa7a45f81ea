#include "base/isa.h"

#include "base/text.h"
#include "config.h"

#include <string.h>

static const char *const names[] = {"baseline", "avx2", "avx512", NULL};

const char *tmk_isa_name(tmk_isa isa) {
    return names[isa];
}

int tmk_isa_lanes(tmk_isa isa) {
    return 2 << isa;
}

static bool processor_has(tmk_isa isa) {
#ifdef __x86_64__
    if (isa == TMK_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (isa == TMK_ISA_AVX2)
        return __builtin_cpu_supports("avx2");
#endif
    return isa == TMK_ISA_BASELINE;
}

static bool is_built(tmk_isa isa) {
    return (bool[]){TMK_WITH_BASELINE, TMK_WITH_AVX2, TMK_WITH_AVX512}[isa];
}

tmk_isa tmk_isa_widest(void) {
    tmk_isa widest = TMK_ISA_COUNT;
    for (tmk_isa isa = TMK_ISA_BASELINE; isa < TMK_ISA_COUNT; isa++)
        if (is_built(isa) && (widest == TMK_ISA_COUNT || processor_has(isa)))
            widest = isa;
    return widest;
}

bool tmk_isa_choose(const char *name, tmk_isa *isa, tmk_error *error) {
    const tmk_isa widest = tmk_isa_widest();
    const int index = strcmp(name, "auto") == 0 ? (int)widest : tmk_word_index(names, name);
    *isa = widest;
    if (index < 0)
        return TMK_REFUSE(error, "'%s' is not one of: auto, avx512, avx2, baseline", name);
    if (!processor_has(widest))
        return TMK_REFUSE(error,
                          "this program was built for %s alone, which this processor lacks; build "
                          "it again without --with-simd",
                          names[widest]);
    if (!processor_has((tmk_isa)index))
        return TMK_REFUSE(error, "this processor has no %s; use %s", name, names[widest]);
    if (!is_built((tmk_isa)index))
        return TMK_REFUSE(error,
                          "this program was built for %s alone; for %s, build it again "
                          "without --with-simd",
                          names[widest], name);
    *isa = (tmk_isa)index;
    return true;
}
