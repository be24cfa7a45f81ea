#include "io/h5.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* Cluster file systems often have no locks. Older versions do without only if the environment says
 * so. */
#define HAS_LOCKING_PROPERTY                                                                       \
    (H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0)))

void tmk_h5_start(void) {
#if !HAS_LOCKING_PROPERTY
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
    H5dont_atexit();
    H5open();
}

/* A thread-safe HDF5 keeps this setting for each thread. */
static void prepare_library(void) {
    tmk_h5_start();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    errno = 0;
}

static hid_t check(tmk_h5 *h5, hid_t result, const char *what) {
    if (result >= 0)
        return result;
    const bool no_room = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    if (!h5->ranks)
        tmk_error_set(h5->error, TMK_REFUSED, "%s is damaged: cannot read its %s", h5->path, what);
    else if (no_room)
        tmk_error_set(h5->error, TMK_FAILED, "cannot write %s: %s", h5->path, strerror(errno));
    else
        tmk_error_set(h5->error, TMK_FAILED, "cannot write %s: HDF5 failed on its %s", h5->path,
                      what);
    return result;
}

/* Asking first spares writing most of a file that cannot fit. */
static void probe_disk(tmk_h5 *h5, const char *partial, int64_t bytes) {
    const int file = open(partial, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    const bool room = file >= 0 && (fallocate(file, 0, 0, bytes) == 0 ||
                                    (errno != ENOSPC && errno != EDQUOT && errno != EFBIG));
    if (!room)
        tmk_error_set(h5->error, TMK_FAILED, "cannot write %s (%.1f MB): %s", h5->path,
                      1e-6 * (double)bytes, strerror(errno));
    if (file >= 0)
        close(file);
    unlink(partial);
    errno = 0;
}

static hid_t access_list(void) {
    const hid_t list = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fclose_degree(list, H5F_CLOSE_STRONG);
#if HAS_LOCKING_PROPERTY
    H5Pset_file_locking(list, false, true);
#endif
    return list;
}

/* Whether this rank is to make the structure. */
static bool builds(const tmk_h5 *h5) {
    return h5->file >= 0 && h5->error->status == TMK_OK;
}

static void create_structure(tmk_h5 *h5, const char *partial, bool guarded) {
    const hid_t list = access_list();
    if (guarded)
        H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V18);
    h5->file = check(h5, H5Fcreate(partial, H5F_ACC_TRUNC, H5P_DEFAULT, list), "creation");
    H5Pclose(list);
}

/* On rank 0: the structure goes to the disk, and the file gets its name or is removed. */
static void finish_structure(tmk_h5 *h5, bool durable) {
    errno = 0;
    if (h5->file >= 0)
        check(h5, H5Fclose(h5->file), "closing");
    char *partial = tmk_format("%s" TMK_PARTIAL, h5->path);
    if (durable && h5->error->status == TMK_OK)
        tmk_file_sync(partial, h5->error);
    free(partial);
    tmk_file_commit(h5->path, durable, h5->error);
}

bool tmk_h5_create(tmk_h5 *h5, const char *path, const tmk_ranks *ranks, int64_t bytes,
                   bool guarded, tmk_error *error) {
    prepare_library();
    *h5 = (tmk_h5){.file = H5I_INVALID_HID, .path = path, .ranks = ranks, .error = error};
    char *partial = tmk_format("%s" TMK_PARTIAL, path);
    if (ranks->rank == 0)
        probe_disk(h5, partial, bytes + (1 << 16));
    if (ranks->rank == 0 && error->status == TMK_OK)
        create_structure(h5, partial, guarded);
    const bool opened = tmk_shared_file_open(&h5->values, partial, path, ranks, error);
    if (!opened && ranks->rank == 0)
        finish_structure(h5, false);
    free(partial);
    return opened;
}

bool tmk_h5_commit(tmk_h5 *h5, bool durable) {
    tmk_shared_file_close(&h5->values, durable, h5->error);
    if (h5->ranks->rank == 0)
        finish_structure(h5, durable);
    return tmk_ranks_agree(h5->ranks, h5->error);
}

hid_t tmk_h5_group(tmk_h5 *h5, hid_t parent, const char *name) {
    return builds(h5)
               ? check(h5, H5Gcreate2(parent, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), name)
               : H5I_INVALID_HID;
}

void tmk_h5_end(tmk_h5 *h5, hid_t group) {
    if (group >= 0)
        check(h5, H5Oclose(group), "structure");
}

/* Only rank 0 learns the offset. It is zero, where no dataset lies, on the others and on failure.
 */
static tmk_h5_array reserve(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t rows,
                            int columns) {
    tmk_h5_array array = {.row_bytes = (int64_t)H5Tget_size(type) * TMK_MAX(columns, 1)};
    if (!builds(h5))
        return array;
    const hid_t domain = H5Screate_simple(columns ? 2 : 1,
                                          (hsize_t[]){(hsize_t)rows, (hsize_t)columns}, NULL),
                list = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_alloc_time(list, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(list, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(list, false);
    const hid_t dataset =
        check(h5, H5Dcreate2(parent, name, type, domain, H5P_DEFAULT, list, H5P_DEFAULT), name);
    const haddr_t offset = H5Dget_offset(dataset);
    if (rows > 0 && check(h5, offset == HADDR_UNDEF ? -1 : 0, name) == 0)
        array.offset = (int64_t)offset;
    tmk_h5_end(h5, dataset);
    H5Pclose(list);
    H5Sclose(domain);
    return array;
}

tmk_h5_array tmk_h5_table(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t rows,
                          int columns) {
    tmk_h5_array array = reserve(h5, parent, name, type, rows, columns);
    uint64_t offset = (uint64_t)array.offset;
    tmk_ranks_sum_integers(h5->ranks, &offset, 1);
    array.offset = (int64_t)offset;
    return array;
}

tmk_h5_array tmk_h5_dataset(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t count) {
    return tmk_h5_table(h5, parent, name, type, count, 0);
}

void tmk_h5_set(tmk_h5 *h5, hid_t object, const char *name, hid_t type, int count,
                const void *values) {
    if (!builds(h5))
        return;
    const hid_t domain =
        count ? H5Screate_simple(1, &(hsize_t){(hsize_t)count}, NULL) : H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(object, name, type, domain, H5P_DEFAULT, H5P_DEFAULT);
    check(h5, H5Awrite(attribute, type, values), name);
    H5Aclose(attribute);
    H5Sclose(domain);
}

void tmk_h5_set_int(tmk_h5 *h5, hid_t object, const char *name, int value) {
    tmk_h5_set(h5, object, name, H5T_NATIVE_INT, 0, &value);
}

void tmk_h5_set_double(tmk_h5 *h5, hid_t object, const char *name, double value) {
    tmk_h5_set(h5, object, name, H5T_NATIVE_DOUBLE, 0, &value);
}

void tmk_h5_set_text(tmk_h5 *h5, hid_t object, const char *name, const char *text) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, strlen(text));
    tmk_h5_set(h5, object, name, type, 0, text);
    H5Tclose(type);
}

void tmk_h5_write(tmk_h5 *h5, tmk_h5_array array, int64_t first, int64_t count,
                  const void *values) {
    if (array.offset > 0)
        tmk_shared_file_write(&h5->values, array.offset + first * array.row_bytes,
                              count * array.row_bytes, values, h5->error);
}

void tmk_h5_store(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t count,
                  const void *values) {
    tmk_h5_write(h5, reserve(h5, parent, name, type, count, 0), 0, count, values);
}

bool tmk_h5_open(tmk_h5 *h5, const char *path, tmk_error *error) {
    prepare_library();
    *h5 = (tmk_h5){.file = H5I_INVALID_HID, .path = path, .error = error};
    if (access(path, R_OK) != 0)
        return TMK_REFUSE(error, "cannot read %s: %s", path, strerror(errno));
    const hid_t list = access_list();
    h5->file = H5Fopen(path, H5F_ACC_RDONLY, list);
    H5Pclose(list);
    return h5->file >= 0 || TMK_REFUSE(error, "%s is damaged, or is not an HDF5 file", path);
}

void tmk_h5_close(tmk_h5 *h5) {
    if (h5->file >= 0)
        H5Fclose(h5->file);
    h5->file = H5I_INVALID_HID;
}

hid_t tmk_h5_find(tmk_h5 *h5, hid_t parent, const char *name) {
    return check(h5, H5Oopen(parent, name, H5P_DEFAULT), name);
}

static int64_t points_in(hid_t domain) {
    const int64_t points = H5Sget_simple_extent_npoints(domain);
    H5Sclose(domain);
    return points;
}

bool tmk_h5_get(tmk_h5 *h5, hid_t object, const char *name, hid_t type, int count, void *values) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const bool read =
        check(h5,
              points_in(H5Aget_space(attribute)) == count ? H5Aread(attribute, type, values) : -1,
              name) >= 0;
    H5Aclose(attribute);
    return read;
}

bool tmk_h5_get_text(tmk_h5 *h5, hid_t object, const char *name, char *text, size_t size) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    const bool read = tmk_h5_get(h5, object, name, type, 1, text);
    H5Tclose(type);
    return read;
}

bool tmk_h5_read(tmk_h5 *h5, hid_t dataset, hid_t type, int64_t first, int64_t count,
                 void *values) {
    const hsize_t start = (hsize_t)first, extent = (hsize_t)count;
    const hid_t file = H5Dget_space(dataset), memory = H5Screate_simple(1, &extent, NULL);
    if (H5Sget_simple_extent_ndims(file) == 1)
        H5Sselect_hyperslab(file, H5S_SELECT_SET, &start, NULL, &extent, NULL);
    const bool read =
        check(h5, H5Dread(dataset, type, memory, file, H5P_DEFAULT, values), "data") >= 0;
    H5Sclose(file);
    H5Sclose(memory);
    return read;
}

void *tmk_h5_load(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t *count) {
    const hid_t dataset = tmk_h5_find(h5, parent, name);
    hsize_t file_size = 0;
    H5Fget_filesize(h5->file, &file_size);
    *count = points_in(H5Dget_space(dataset));
    void *values = *count >= 0 && (hsize_t)*count <= file_size
                       ? tmk_alloc((size_t)*count + 1, H5Tget_size(type))
                       : NULL;
    if (check(h5, values ? H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) : -1,
              name) < 0) {
        free(values);
        values = NULL;
    }
    H5Oclose(dataset);
    return values;
}
