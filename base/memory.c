#include "base/memory.h"

#include "base/fatal.h"

#include <stdint.h>

void tmk_out_of_memory(size_t bytes) {
    tmk_fatal("out of memory, asking for %zu more bytes", bytes);
}

void *tmk_alloc(size_t count, size_t size) {
    void *memory = calloc(TMK_MAX(count, 1), TMK_MAX(size, 1));
    if (!memory)
        tmk_out_of_memory(count * size);
    return memory;
}

void *tmk_resize(void *memory, size_t count, size_t size) {
    if (size > 0 && count > SIZE_MAX / size)
        tmk_out_of_memory(SIZE_MAX);
    void *resized = realloc(memory, TMK_MAX(count * size, 1));
    if (!resized)
        tmk_out_of_memory(count * size);
    return resized;
}
