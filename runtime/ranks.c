#include "runtime/ranks.h"

#include "base/clock.h"
#include "base/fatal.h"
#include "base/memory.h"
#include "runtime/launcher.h"

#include <string.h>

static void describe(tmk_ranks *ranks) {
    MPI_Comm_rank(ranks->comm, &ranks->rank);
    MPI_Comm_size(ranks->comm, &ranks->size);
}

/* Not every launcher ends the other ranks when one merely exits. */
static void abort_all(void) {
    MPI_Abort(MPI_COMM_WORLD, TMK_FAILED);
}

/* The user's own variables stand. */
static void advise_open_mpi(void) {
    /* It would otherwise spin on cores that workers need. */
    setenv("OMPI_MCA_mpi_yield_when_idle", "1", 0);
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    const bool one_machine = all && here && strcmp(all, here) == 0;
    /* Loading the libraries for a network takes 0.2 s. */
    if (one_machine && !getenv("OMPI_MCA_mtl"))
        setenv("OMPI_MCA_pml", "ob1", 0);
    /* Over TCP it would ask before sending a halo, which trebles the latency. */
    if (!one_machine && !getenv("OMPI_MCA_btl_tcp_max_send_size") &&
        !getenv("OMPI_MCA_btl_tcp_eager_limit")) {
        setenv("OMPI_MCA_btl_tcp_max_send_size", "1048576", 0);
        setenv("OMPI_MCA_btl_tcp_eager_limit", "1048576", 0);
    }
}

bool tmk_ranks_start(tmk_ranks *ranks, tmk_error *error) {
    const tmk_launcher launcher = tmk_launcher_find();
    *ranks = (tmk_ranks){.size = 1, .launched = launcher.wants_mpi, .comm = MPI_COMM_NULL};
    if (!ranks->launched)
        return true;
    advise_open_mpi();
    /* Older Cray MPI gives no more thread safety than this allows. */
    setenv("MPICH_MAX_THREAD_SAFETY", "multiple", 0);
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_dup(MPI_COMM_WORLD, &ranks->comm);
    describe(ranks);
    MPI_Comm_split_type(ranks->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &ranks->machine);
    int here = 0;
    MPI_Comm_size(ranks->machine, &here);
    ranks->scattered = here < ranks->size;
    tmk_on_fatal(abort_all);
    ranks->copy_sign = ranks->size == 1 ? launcher.several : NULL;
    if (provided < MPI_THREAD_MULTIPLE)
        return TMK_FAIL(error, "this MPI library does not provide MPI_THREAD_MULTIPLE");
    return true;
}

void tmk_ranks_stop(tmk_ranks *ranks) {
    if (!ranks->launched)
        return;
    tmk_on_fatal(NULL);
    MPI_Comm_free(&ranks->machine);
    tmk_ranks_free(ranks);
    MPI_Finalize();
}

tmk_ranks tmk_ranks_copy(const tmk_ranks *ranks, bool local) {
    tmk_ranks copy = *ranks;
    if (!ranks->launched)
        return copy;
    MPI_Comm_dup(local ? ranks->machine : ranks->comm, &copy.comm);
    copy.scattered = ranks->scattered && !local;
    describe(&copy);
    return copy;
}

void tmk_ranks_free(tmk_ranks *copy) {
    if (copy->launched)
        MPI_Comm_free(&copy->comm);
}

static void wait_politely(MPI_Request *request) {
    int done = 0;
    for (int tries = 0; !done; tries++) {
        MPI_Request_get_status(*request, &done, MPI_STATUS_IGNORE);
        if (!done && tries > 2)
            tmk_nap(TMK_MIN(20L * tries, 500));
    }
    MPI_Wait(request, MPI_STATUS_IGNORE);
}

void tmk_ranks_barrier(const tmk_ranks *ranks) {
    uint64_t nothing = 0;
    tmk_ranks_sum_integers(ranks, &nothing, 1);
}

static MPI_Datatype item_type(size_t size) {
    MPI_Datatype item;
    MPI_Type_contiguous((int)size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    return item;
}

void *tmk_ranks_gather(const tmk_ranks *ranks, const void *items, int count, size_t size,
                       bool everywhere, int *total) {
    int *counts = TMK_NEW(int, ranks->size), *starts = TMK_NEW(int, ranks->size);
    MPI_Request request;
    counts[0] = count;
    if (ranks->size > 1) {
        MPI_Iallgather(&count, 1, MPI_INT, counts, 1, MPI_INT, ranks->comm, &request);
        wait_politely(&request);
    }
    *total = 0;
    for (int r = 0; r < ranks->size && (everywhere || ranks->rank == 0); r++) {
        starts[r] = *total;
        *total += counts[r];
    }
    void *all = tmk_resize(NULL, (size_t)*total, size);
    if (ranks->size > 1) {
        MPI_Datatype item = item_type(size);
        if (everywhere)
            MPI_Iallgatherv(items, count, item, all, counts, starts, item, ranks->comm, &request);
        else
            MPI_Igatherv(items, count, item, all, counts, starts, item, 0, ranks->comm, &request);
        wait_politely(&request);
        MPI_Type_free(&item);
    } else if (count > 0) {
        memcpy(all, items, (size_t)count * size);
    }
    free(counts);
    free(starts);
    return all;
}

void *tmk_ranks_exchange(const tmk_ranks *ranks, const void *items, const int *counts, size_t size,
                         int *total) {
    if (ranks->size == 1)
        return tmk_ranks_gather(ranks, items, counts[0], size, true, total);
    int *coming = TMK_NEW(int, 3L * ranks->size), *from = coming + ranks->size,
        *to = from + ranks->size;
    MPI_Request request;
    MPI_Ialltoall(counts, 1, MPI_INT, coming, 1, MPI_INT, ranks->comm, &request);
    wait_politely(&request);
    for (int r = 1; r < ranks->size; r++) {
        from[r] = from[r - 1] + counts[r - 1];
        to[r] = to[r - 1] + coming[r - 1];
    }
    *total = to[ranks->size - 1] + coming[ranks->size - 1];
    void *all = tmk_resize(NULL, (size_t)*total, size);
    MPI_Datatype item = item_type(size);
    MPI_Ialltoallv(items, counts, from, item, all, coming, to, item, ranks->comm, &request);
    wait_politely(&request);
    MPI_Type_free(&item);
    free(coming);
    return all;
}

static void reduce(const tmk_ranks *ranks, void *values, int count, MPI_Datatype type,
                   MPI_Op operation) {
    if (ranks->size == 1)
        return;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, type, operation, ranks->comm, &request);
    wait_politely(&request);
}

void tmk_ranks_sum(const tmk_ranks *ranks, double *values, int count) {
    reduce(ranks, values, count, MPI_DOUBLE, MPI_SUM);
}

void tmk_ranks_sum_integers(const tmk_ranks *ranks, uint64_t *values, int count) {
    reduce(ranks, values, count, MPI_UINT64_T, MPI_SUM);
}

void tmk_ranks_max(const tmk_ranks *ranks, double *values, int count) {
    reduce(ranks, values, count, MPI_DOUBLE, MPI_MAX);
}

double tmk_ranks_largest(const tmk_ranks *ranks, double value) {
    tmk_ranks_max(ranks, &value, 1);
    return value;
}

void tmk_ranks_combine(const tmk_ranks *ranks, void *value, size_t size,
                       MPI_User_function *combiner) {
    if (ranks->size == 1)
        return;
    MPI_Datatype item = item_type(size);
    MPI_Op operation;
    MPI_Op_create(combiner, true, &operation);
    reduce(ranks, value, 1, item, operation);
    MPI_Op_free(&operation);
    MPI_Type_free(&item);
}

static void pass(const tmk_ranks *ranks, bool send, int peer, void *items, int count, size_t size) {
    MPI_Datatype item = item_type(size);
    MPI_Request request;
    if (send)
        MPI_Isend(items, count, item, peer, 0, ranks->comm, &request);
    else
        MPI_Irecv(items, count, item, peer, 0, ranks->comm, &request);
    wait_politely(&request);
    MPI_Type_free(&item);
}

void tmk_ranks_fold(const tmk_ranks *ranks, tmk_items *list,
                    void (*merge)(tmk_items *list, const tmk_items *other)) {
    int bit = 1;
    for (; !(ranks->rank & bit) && bit < ranks->size; bit *= 2) {
        if (ranks->rank + bit >= ranks->size)
            continue;
        tmk_items other = {.size = list->size};
        pass(ranks, false, ranks->rank + bit, &other.count, 1, sizeof(int));
        other.items = tmk_alloc((size_t)other.count, other.size);
        pass(ranks, false, ranks->rank + bit, other.items, other.count, other.size);
        merge(list, &other);
        free(other.items);
    }
    if (ranks->rank == 0)
        return;
    pass(ranks, true, ranks->rank - bit, &list->count, 1, sizeof(int));
    pass(ranks, true, ranks->rank - bit, list->items, list->count, list->size);
}

bool tmk_ranks_agree(const tmk_ranks *ranks, tmk_error *error) {
    int first = error->status == TMK_OK ? ranks->size : ranks->rank;
    reduce(ranks, &first, 1, MPI_INT, MPI_MIN);
    if (first < ranks->size && ranks->size > 1)
        MPI_Bcast(error, sizeof *error, MPI_BYTE, first, ranks->comm);
    return first == ranks->size;
}
