/* Preloaded into a run, this plays a faulty machine. FAULTY_RANK, or every rank if that is unset,
 * gets ENOSPC from its writes to a named file: those from number FAULTY_WRITE on, or only those to
 * the start of the file, where HDF5's structure lies, if that is "structure".
 *
 * With FAULTY_THREADS, MPI gives full thread safety only if the environment allows it, as Cray's.
 */
#include <dlfcn.h>
#include <errno.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

static bool fails(int file, off_t offset) {
    static _Atomic long writes;
    const char *name = getenv("FAULTY_FILE"), *first = getenv("FAULTY_WRITE"),
               *wanted = getenv("FAULTY_RANK"), *rank = getenv("OMPI_COMM_WORLD_RANK");
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    if (!name || !first || (wanted && rank && strcmp(wanted, rank) != 0) ||
        readlink(link, path, sizeof path - 1) < 0 || !strstr(path, name))
        return false;
    if (strcmp(first, "structure") == 0 ? offset > 0 : writes++ < strtol(first, NULL, 10))
        return false;
    errno = ENOSPC;
    return true;
}

/* C has no cast from dlsym()'s result to a function. */
#define FIND_NEXT(function, name)                                                                  \
    memcpy(&(function), &(void *){dlsym(RTLD_NEXT, name)}, sizeof(function))

#define FAULTY_WRITE(name, data_type, count_type)                                                  \
    ssize_t name(int file, data_type data, count_type count, off_t offset) {                       \
        ssize_t (*next)(int, data_type, count_type, off_t) = NULL;                                 \
        FIND_NEXT(next, #name);                                                                    \
        return fails(file, offset) ? -1 : next(file, data, count, offset);                         \
    }

FAULTY_WRITE(pwrite, const void *, size_t)
FAULTY_WRITE(pwrite64, const void *, size_t)
FAULTY_WRITE(pwritev, const struct iovec *, int)

/* Open MPI seeks, and then writes. */
ssize_t writev(int file, const struct iovec *data, int count) {
    ssize_t (*next)(int, const struct iovec *, int) = NULL;
    FIND_NEXT(next, "writev");
    const int cause = errno;
    const off_t offset = lseek(file, 0, SEEK_CUR);
    errno = cause;
    return offset >= 0 && fails(file, offset) ? -1 : next(file, data, count);
}

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
    int (*next)(int *, char ***, int, int *) = NULL;
    FIND_NEXT(next, "MPI_Init_thread");
    const char *allowed = getenv("MPICH_MAX_THREAD_SAFETY");
    const int status = next(argc, argv, required, provided);
    if (getenv("FAULTY_THREADS") && !(allowed && strcmp(allowed, "multiple") == 0))
        *provided = MPI_THREAD_SERIALIZED;
    return status;
}
