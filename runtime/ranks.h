/* The processes of a run, and the few collectives that the engine needs.
 *
 * Every function is collective, and sleeps while it waits so that
 * workers keep their cores. One thread at a time may use a tmk_ranks; others need a copy. */
#ifndef TMK_RUNTIME_RANKS_H
#define TMK_RUNTIME_RANKS_H

#include "base/error.h"

#include <mpi.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int rank, size;
    bool launched; /* by mpirun or the like; if not, MPI is never started */
    MPI_Comm comm;
    MPI_Comm machine; /* of the ranks on this one; all copies share it */
    bool scattered;   /* over several machines */
    /* If the launcher started several processes but MPI did not join them, the variable that shows
     * it; otherwise NULL. */
    const char *copy_sign;
} tmk_ranks;

bool tmk_ranks_start(tmk_ranks *ranks, tmk_error *error);
void tmk_ranks_stop(tmk_ranks *ranks);

/* A copy with a communicator of its own; with `local`, only of the ranks on this machine. */
tmk_ranks tmk_ranks_copy(const tmk_ranks *ranks, bool local);
void tmk_ranks_free(tmk_ranks *copy);

void tmk_ranks_barrier(const tmk_ranks *ranks);

/* Every rank's `count` items of `size` bytes, in rank order, for the caller to free. With
 * `everywhere` false only rank 0 gets them, and the others get none. */
void *tmk_ranks_gather(const tmk_ranks *ranks, const void *items, int count, size_t size,
                       bool everywhere, int *total);

/* In-place sums. Keep doubles exact by letting only one rank give each a value other than zero. */
void tmk_ranks_sum(const tmk_ranks *ranks, double *values, int count);
void tmk_ranks_sum_integers(const tmk_ranks *ranks, uint64_t *values, int count);
void tmk_ranks_max(const tmk_ranks *ranks, double *values, int count);
double tmk_ranks_largest(const tmk_ranks *ranks, double value);

/* Sends counts[r] of the items to each rank r in turn. Returns what came, for the caller to free.
 */
void *tmk_ranks_exchange(const tmk_ranks *ranks, const void *items, const int *counts, size_t size,
                         int *total);

/* Defines `name` for tmk_ranks_combine(), from a function that adds its second `type` to its first.
 * The order in which it is applied must not matter. */
#define TMK_COMBINER(name, type, add)                                                              \
    static void name(void *other, void *sum, int *count, MPI_Datatype *unused) {                   \
        (void)unused;                                                                              \
        for (int i = 0; i < *count; i++)                                                           \
            add((type *)sum + i, (const type *)other + i);                                         \
    }

/* One reduction, in place, of a value of `size` bytes. */
void tmk_ranks_combine(const tmk_ranks *ranks, void *value, size_t size,
                       MPI_User_function *combiner);

/* A list that is reduced up a binary tree. merge() takes in another rank's items. */
typedef struct {
    void *items;
    int count;
    size_t size;
} tmk_items;

/* Afterwards rank 0's list holds all. */
void tmk_ranks_fold(const tmk_ranks *ranks, tmk_items *list,
                    void (*merge)(tmk_items *list, const tmk_items *other));

/* True if no rank has an error. Otherwise all take the error of the lowest rank that has one. */
bool tmk_ranks_agree(const tmk_ranks *ranks, tmk_error *error);

#endif
