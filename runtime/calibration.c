#include "runtime/calibration.h"

#include "base/clock.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 5, STAMP_BYTES = 128 };

/* Where StarPU will keep its calibration. */
static char *calibration_directory(void) {
    static const char *const homes[] = {"XDG_CACHE_HOME", "STARPU_HOME", "HOME"};
    const char *chosen = getenv("STARPU_PERF_MODEL_DIR");
    if (chosen)
        return tmk_format("%s", chosen);
    for (int i = 0; i < TMK_COUNT(homes); i++) {
        const char *home = getenv(homes[i]);
        if (!home)
            continue;
        char *parent = tmk_format("%s/.starpu", home),
             *directory = tmk_format("%s/sampling", parent);
        mkdir(parent, 0700);
        free(parent);
        return directory;
    }
    return tmk_format("%s", "");
}

/* StarPU names its files for the host, without the domain. */
static char *host_file(const char *directory, const char *folder, const char *ending) {
    char host[256] = "";
    const char *chosen = getenv("STARPU_HOSTNAME");
    gethostname(host, sizeof host - 1);
    host[strcspn(host, ".")] = '\0';
    return tmk_format("%s/%s%s%s", directory, folder, chosen && *chosen ? chosen : host, ending);
}

/* The lock file holds the stamp of the last calibration that was completed. */
static bool is_calibrated(const tmk_calibration *c) {
    char stamp[STAMP_BYTES] = "", *config = host_file(c->directory, "bus/", ".config");
    const bool calibrated = pread(c->lock, stamp, sizeof stamp - 1, 0) > 0 &&
                            strcmp(stamp, c->stamp) == 0 && access(config, R_OK) == 0 &&
                            !getenv("STARPU_BUS_CALIBRATE");
    free(config);
    return calibrated;
}

/* Returns zero, or the cause of failure: EWOULDBLOCK if another process is in the way. */
static int try_lock(tmk_calibration *c) {
    if (flock(c->lock, LOCK_SH | LOCK_NB) != 0)
        return errno;
    c->first = !is_calibrated(c);
    if (!c->first)
        return 0;
    flock(c->lock, LOCK_UN);
    return flock(c->lock, LOCK_EX | LOCK_NB) == 0 && ftruncate(c->lock, 0) == 0 ? 0 : errno;
}

static bool lock_host(tmk_calibration *c, const atomic_bool *interrupted, tmk_text *notes) {
    mkdir(c->directory, 0700);
    if (access(c->directory, W_OK) != 0)
        return false;
    char *path = host_file(c->directory, "tamarack.", ".lock");
    c->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    const double deadline = tmk_now() + PATIENCE_SECONDS;
    int cause = try_lock(c);
    for (; cause == EWOULDBLOCK && !(interrupted && *interrupted); cause = try_lock(c)) {
        if (tmk_now() > deadline) {
            tmk_text_add(notes,
                         "another process held %s for %d s, so StarPU was calibrated afresh\n",
                         path, PATIENCE_SECONDS);
            break;
        }
        tmk_nap(2000 + getpid() % 1000); /* out of step with the others that wait */
    }
    free(path);
    if (cause != 0 && c->lock >= 0)
        close(c->lock);
    return cause == 0;
}

bool tmk_calibration_begin(tmk_calibration *c, char *stamp, const atomic_bool *interrupted,
                           tmk_text *notes, tmk_error *error) {
    *c = (tmk_calibration){.directory = calibration_directory(), .stamp = stamp};
    if (lock_host(c, interrupted, notes))
        return true;
    const char *temporary = getenv("TMPDIR");
    free(c->directory);
    c->lock = -1;
    c->directory = tmk_format("%s/tamarack-XXXXXX",
                              temporary && access(temporary, W_OK) == 0 ? temporary : "/tmp");
    if (mkdtemp(c->directory))
        return setenv("STARPU_PERF_MODEL_DIR", c->directory, 1) == 0;
    *c->directory = '\0'; /* not ours to remove */
    return TMK_FAIL(error, "StarPU needs a writable directory: set STARPU_HOME to one");
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void tmk_calibration_end(tmk_calibration *c, bool started) {
    if (c->lock < 0) {
        nftw(c->directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    } else {
        /* Should this fail, the next start is merely taken for a first one. */
        if (started && c->first)
            dprintf(c->lock, "%s", c->stamp);
        close(c->lock);
    }
    free(c->directory);
    free(c->stamp);
}
