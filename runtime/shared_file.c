#include "runtime/shared_file.h"

#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WAITING = 4 << 20, LARGEST_WRITE = 1 << 30 };

static void fail(const tmk_shared_file *file, const char *cause, tmk_error *error) {
    if (file->ranks->size > 1)
        tmk_error_set(error, TMK_FAILED, "cannot write %s from rank %d: %s", file->name,
                      file->ranks->rank, cause);
    else
        tmk_error_set(error, TMK_FAILED, "cannot write %s: %s", file->name, cause);
}

/* MPI's own account of a full disk is often just "I/O error". */
static bool check(const tmk_shared_file *file, int status, tmk_error *error) {
    if (status == MPI_SUCCESS)
        return true;
    const int cause = errno;
    char text[MPI_MAX_ERROR_STRING] = "";
    MPI_Error_string(status, text, &(int){0});
    text[strcspn(text, "\n")] = '\0';
    fail(file, cause == ENOSPC || cause == EDQUOT || cause == EFBIG ? strerror(cause) : text,
         error);
    return false;
}

/* ROMIO takes what precedes a colon for the name of a file system, so such a file is reached
 * through the descriptor of its directory. */
static void open_with_mpi(tmk_shared_file *file, const char *path, tmk_error *error) {
    const char *slash = strchr(path, ':') ? strrchr(path, '/') : NULL;
    char *parent = tmk_format("%.*s/", slash ? (int)(slash - path) : 0, path);
    const int directory = slash ? open(parent, O_PATH | O_CLOEXEC) : -1;
    char *plain =
        slash ? tmk_format("/proc/self/fd/%d%s", directory, slash) : tmk_format("%s", path);
    errno = 0;
    check(file,
          MPI_File_open(file->ranks->comm, plain, MPI_MODE_WRONLY, MPI_INFO_NULL, &file->handle),
          error);
    if (directory >= 0)
        close(directory);
    free(parent);
    free(plain);
}

bool tmk_shared_file_open(tmk_shared_file *file, const char *path, const char *name,
                          const tmk_ranks *ranks, tmk_error *error) {
    *file = (tmk_shared_file){ranks, name, -1, MPI_FILE_NULL};
    if (!tmk_ranks_agree(ranks, error))
        return false;
    /* MPI_File_open() may hang if it fails on some ranks only, so each tries by itself first. */
    file->descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (file->descriptor < 0)
        fail(file,
             errno == ENOENT && ranks->rank > 0 ? "output.dir must be shared by all ranks"
                                                : strerror(errno),
             error);
    if (tmk_ranks_agree(ranks, error) && ranks->scattered)
        open_with_mpi(file, path, error);
    if (tmk_ranks_agree(ranks, error))
        return true;
    if (file->descriptor >= 0)
        close(file->descriptor);
    return false;
}

/* Returns the bytes written, which are none only after an error. */
static int64_t write_some(tmk_shared_file *file, int64_t offset, int bytes, const char *data,
                          tmk_error *error) {
    errno = 0;
    if (!file->ranks->scattered) {
        const int64_t written = pwrite(file->descriptor, data, (size_t)bytes, offset);
        if (written <= 0)
            fail(file, strerror(errno), error);
        return TMK_MAX(written, 0);
    }
    MPI_Status status;
    int written = 0;
    if (!check(file, MPI_File_write_at(file->handle, offset, data, bytes, MPI_BYTE, &status),
               error))
        return 0;
    /* Open MPI reports a failed write only through its count. */
    MPI_Get_count(&status, MPI_BYTE, &written);
    return check(file, written > 0 && written <= bytes ? MPI_SUCCESS : MPI_ERR_IO, error) ? written
                                                                                          : 0;
}

static void write_now(tmk_shared_file *file, int64_t offset, int64_t bytes, const char *data,
                      tmk_error *error) {
    for (int64_t done = 0; done < bytes && error->status == TMK_OK;)
        done += write_some(file, offset + done, (int)TMK_MIN(bytes - done, LARGEST_WRITE),
                           data + done, error);
}

static void write_waiting(tmk_shared_file *file, tmk_error *error) {
    for (int i = 0; i < file->waiting.count; i++) {
        const tmk_stretch *s = &file->waiting.at[i];
        write_now(file, s->offset, s->bytes, s->data, error);
        free(s->data);
    }
    file->waiting.count = 0;
    file->waiting_bytes = 0;
}

static tmk_stretch *stretch_that_ends_at(tmk_shared_file *file, int64_t offset) {
    for (int i = file->waiting.count - 1; i >= 0; i--)
        if (file->waiting.at[i].offset + file->waiting.at[i].bytes == offset)
            return &file->waiting.at[i];
    TMK_PUSH(file->waiting, (tmk_stretch){.offset = offset});
    return &file->waiting.at[file->waiting.count - 1];
}

void tmk_shared_file_write(tmk_shared_file *file, int64_t offset, int64_t bytes, const void *data,
                           tmk_error *error) {
    if (!file->ranks->scattered || bytes == 0 || bytes >= MOST_WAITING) {
        write_now(file, offset, bytes, data, error);
        return;
    }
    tmk_stretch *s = stretch_that_ends_at(file, offset);
    if (s->bytes + bytes > s->capacity) {
        s->capacity = 2 * (s->bytes + bytes);
        s->data = tmk_resize(s->data, (size_t)s->capacity, 1);
    }
    memcpy(s->data + s->bytes, data, (size_t)bytes);
    s->bytes += bytes;
    file->waiting_bytes += bytes;
    if (file->waiting_bytes >= MOST_WAITING)
        write_waiting(file, error);
}

bool tmk_shared_file_close(tmk_shared_file *file, bool durable, tmk_error *error) {
    write_waiting(file, error);
    free(file->waiting.at);
    errno = 0;
    if (file->ranks->scattered)
        check(file, MPI_File_close(&file->handle), error);
    if (durable && error->status == TMK_OK && fsync(file->descriptor) != 0 && errno != EINVAL)
        fail(file, strerror(errno), error);
    if (close(file->descriptor) != 0)
        fail(file, strerror(errno), error);
    return tmk_ranks_agree(file->ranks, error);
}
