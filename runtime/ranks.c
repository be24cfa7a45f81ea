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

bool tmk_ranks_start(tmk_ranks *ranks, tmk_error *error) {
    const tmk_launcher launcher = tmk_launcher_find();
    *ranks = (tmk_ranks){.size = 1, .launched = launcher.wants_mpi, .comm = MPI_COMM_NULL};
    if (!ranks->launched)
        return true;
    /* Open MPI would otherwise spin on cores that workers need. */
    setenv("OMPI_MCA_mpi_yield_when_idle", "1", 0);
    /* Older Cray MPI gives no more thread safety than this allows. */
    setenv("MPICH_MAX_THREAD_SAFETY", "multiple", 0);
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided);
    MPI_Comm_dup(MPI_COMM_WORLD, &ranks->comm);
    describe(ranks);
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
    tmk_ranks_free(ranks);
    MPI_Finalize();
}

tmk_ranks tmk_ranks_copy(const tmk_ranks *ranks, bool local) {
    tmk_ranks copy = *ranks;
    if (!ranks->launched)
        return copy;
    if (local)
        MPI_Comm_split_type(ranks->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &copy.comm);
    else
        MPI_Comm_dup(ranks->comm, &copy.comm);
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
    void *all = tmk_alloc((size_t)*total, size);
    if (ranks->size > 1) {
        MPI_Datatype item;
        MPI_Type_contiguous((int)size, MPI_BYTE, &item);
        MPI_Type_commit(&item);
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

double tmk_ranks_largest(const tmk_ranks *ranks, double value) {
    reduce(ranks, &value, 1, MPI_DOUBLE, MPI_MAX);
    return value;
}

bool tmk_ranks_agree(const tmk_ranks *ranks, tmk_error *error) {
    int first = error->status == TMK_OK ? ranks->size : ranks->rank;
    reduce(ranks, &first, 1, MPI_INT, MPI_MIN);
    if (first < ranks->size && ranks->size > 1)
        MPI_Bcast(error, sizeof *error, MPI_BYTE, first, ranks->comm);
    return first == ranks->size;
}
