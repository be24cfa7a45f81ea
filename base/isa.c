#include "base/isa.h"

#include "base/text.h"

#include <string.h>

static const char *const names[] = {"baseline", "avx2", "avx512", NULL};

const char *tmk_isa_name(tmk_isa isa) {
    return names[isa];
}

int tmk_isa_lanes(tmk_isa isa) {
    return 2 << isa;
}

bool tmk_isa_available(tmk_isa isa) {
#ifdef __x86_64__
    if (isa == TMK_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (isa == TMK_ISA_AVX2)
        return __builtin_cpu_supports("avx2");
#endif
    return isa == TMK_ISA_BASELINE;
}

bool tmk_isa_choose(const char *name, tmk_isa *isa, tmk_error *error) {
    tmk_isa widest = TMK_ISA_AVX512;
    while (!tmk_isa_available(widest))
        widest--;
    const int index = strcmp(name, "auto") == 0 ? (int)widest : tmk_word_index(names, name);
    if (index < 0)
        return TMK_REFUSE(error, "'%s' is not one of: auto, avx512, avx2, baseline", name);
    *isa = (tmk_isa)index;
    if (!tmk_isa_available(*isa))
        return TMK_REFUSE(error, "this processor has no %s; its widest is %s", name, names[widest]);
    return true;
}
