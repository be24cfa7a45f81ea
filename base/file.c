#include "base/file.h"

#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *tmk_path_expand(const char *path) {
    if (*path != '~')
        return tmk_format("%s", path);
    const char *rest = path + strcspn(path, "/");
    char *name = tmk_format("%.*s", (int)(rest - path - 1), path + 1);
    const char *home = *name ? NULL : getenv("HOME");
    if (!home || !*home) {
        const struct passwd *user = *name ? getpwnam(name) : getpwuid(getuid());
        home = user ? user->pw_dir : NULL;
    }
    free(name);
    return home ? tmk_format("%s%s", home, rest) : tmk_format("%s", path);
}

bool tmk_same_file(const char *a, const char *b) {
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool tmk_directory_create(const char *path, tmk_error *error) {
    char *partial = tmk_format("%s/", path);
    int cause = 0;
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST)
            cause = errno;
        *slash = '/';
    }
    /* The final slash makes this fail on anything but a directory. */
    const bool usable = access(partial, W_OK | X_OK) == 0;
    if (!usable)
        tmk_error_set(error, TMK_FAILED, "cannot write to the directory %s: %s", path,
                      strerror(cause ? cause : errno));
    free(partial);
    return usable;
}

bool tmk_file_sync(const char *path, tmk_error *error) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    /* Some file systems cannot sync a directory. */
    const bool synced = file >= 0 && (fsync(file) == 0 || errno == EINVAL);
    if (!synced)
        tmk_error_set(error, TMK_FAILED, "cannot write %s: %s", path, strerror(errno));
    if (file >= 0)
        close(file);
    return synced;
}

bool tmk_file_commit(const char *path, bool durable, tmk_error *error) {
    char *partial = tmk_format("%s" TMK_PARTIAL, path);
    if (error->status == TMK_OK && rename(partial, path) != 0)
        tmk_error_set(error, TMK_FAILED, "cannot write %s: %s", path, strerror(errno));
    if (error->status != TMK_OK)
        unlink(partial);
    else if (durable)
        tmk_file_sync(dirname(partial), error);
    free(partial);
    return error->status == TMK_OK;
}

bool tmk_file_write(const char *path, const char *text, tmk_error *error) {
    char *partial = tmk_format("%s" TMK_PARTIAL, path);
    FILE *file = fopen(partial, "w");
    const bool written = file && fputs(text, file) >= 0;
    tmk_error own = {0};
    if ((file && fclose(file) != 0) || !written)
        tmk_error_set(&own, TMK_FAILED, "cannot write %s: %s", path, strerror(errno));
    free(partial);
    return tmk_file_commit(path, false, &own) || TMK_FAIL(error, "%s", own.message);
}

char *tmk_file_read(const char *path, size_t limit, size_t *size, tmk_error *error) {
    FILE *file = fopen(path, "rb");
    char *bytes = TMK_NEW(char, limit + 2);
    *size = file ? fread(bytes, 1, limit + 1, file) : 0;
    const bool read = file && !ferror(file);
    if (!read)
        tmk_error_set(error, TMK_REFUSED, "cannot read %s: %s", path, strerror(errno));
    else if (*size > limit)
        tmk_error_set(error, TMK_REFUSED, "%s is over the limit of %zu bytes", path, limit);
    if (file)
        fclose(file);
    if (read && *size <= limit)
        return bytes;
    free(bytes);
    return NULL;
}
