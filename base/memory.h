/* Allocation that never returns NULL, and growable lists.
 *
 * Running out of memory is the one error that ends the process from inside the library: it can
 * strike on any thread, in the middle of a graph that cannot be unwound. */
#ifndef TMK_BASE_MEMORY_H
#define TMK_BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

_Noreturn void tmk_out_of_memory(size_t bytes);

/* Zeroed memory, to be given to free(). */
void *tmk_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *tmk_resize(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

#define TMK_NEW(type, count) ((type *)tmk_alloc((size_t)(count), sizeof(type)))
#define TMK_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define TMK_MIN(a, b) ((a) < (b) ? (a) : (b))
#define TMK_MAX(a, b) ((a) > (b) ? (a) : (b))

/* A list is empty when zeroed, and is destroyed by free(list.at). */
#define TMK_LIST(type)                                                                             \
    struct {                                                                                       \
        type *at;                                                                                  \
        int count, capacity;                                                                       \
    }

// NOLINTBEGIN(bugprone-sizeof-expression): the items may be pointers
#define TMK_PUSH(list, ...)                                                                        \
    do {                                                                                           \
        if ((list).count == (list).capacity) {                                                     \
            (list).capacity = 2 * (list).capacity + 8;                                             \
            (list).at = tmk_resize((list).at, (size_t)(list).capacity, sizeof *(list).at);         \
        }                                                                                          \
        (list).at[(list).count] = (__VA_ARGS__);                                                   \
        (list).count++;                                                                            \
    } while (0)
// NOLINTEND(bugprone-sizeof-expression)

typedef TMK_LIST(int) tmk_ints;
typedef TMK_LIST(double) tmk_doubles;

#endif
