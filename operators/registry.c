#include "operators/problem.h"
#include "registered.h"

#define DECLARE(name) extern const tmk_module tmk_##name##_module;
#define ADDRESS(name) &tmk_##name##_module,

TMK_EACH_MODULE(DECLARE)
const tmk_module *const tmk_modules[] = {TMK_EACH_MODULE(ADDRESS) NULL};
