#include "runtime/limits.h"

#include "base/file.h"
#include "base/text.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static char *read_text(const char *root, const char *name) {
    size_t size = 0;
    char *path = tmk_format("%s%s", root, name),
         *text = tmk_file_read(path, 1 << 16, &size, &(tmk_error){0});
    free(path);
    return text;
}

/* Shortens `group` as it climbs. A group is known by its inode, as a container may rename it. */
static void add_groups(tmk_limits *limits, const char *mount, char *group, const char *file) {
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char *path = tmk_format("%s%s/%s", mount, group, file), *text = read_text("", path);
        const double bytes = text ? strtod(text, NULL) : 0;
        struct stat status;
        if (bytes > 0 && stat(path, &status) == 0)
            TMK_PUSH(*limits, (tmk_limit){status.st_ino, bytes});
        free(path);
        free(text);
    }
}

/* Each line of /proc/self/cgroup is "number:controllers:path", with no controllers in version 2. */
tmk_limits tmk_group_limits(const char *root) {
    tmk_limits limits = {0};
    char *text = read_text(root, "/proc/self/cgroup");
    for (char *rest = text, *line; (line = strsep(&rest, "\n"));) {
        strsep(&line, ":");
        const char *controllers = strsep(&line, ":");
        if (!line || (*controllers && !strstr(controllers, "memory")))
            continue;
        char *mount = tmk_format("%s/sys/fs/cgroup/%s", root, controllers);
        line[strcmp(line, "/") == 0 ? 0 : strlen(line)] = '\0';
        add_groups(&limits, mount, line, *controllers ? "memory.limit_in_bytes" : "memory.max");
        free(mount);
    }
    free(text);
    return limits;
}

double tmk_limits_share(const tmk_limits *limits, const tmk_limits *all) {
    double share = INFINITY;
    for (int i = 0; i < limits->count; i++) {
        int sharers = 0;
        for (int other = 0; other < all->count; other++)
            sharers += all->at[other].id == limits->at[i].id;
        share = fmin(share, limits->at[i].bytes / sharers);
    }
    return share;
}

/* `field` is the line of /proc/self/status that counts against the limit, in kilobytes. */
static double room_under(int resource, const char *field) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    char *status = read_text("", "/proc/self/status");
    const char *line = status ? strstr(status, field) : NULL;
    const double used = line ? 1024 * strtod(line + strlen(field), NULL) : 0;
    free(status);
    return fmax((double)limit.rlim_cur - used, 0);
}

double tmk_memory_available(const tmk_ranks *ranks) {
    tmk_limits limits = tmk_group_limits("");
    TMK_PUSH(limits,
             (tmk_limit){0, (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE)});
    tmk_ranks local = tmk_ranks_copy(ranks, true);
    tmk_limits all = {0};
    all.at = tmk_ranks_gather(&local, limits.at, limits.count, sizeof(tmk_limit), true, &all.count);
    double bytes = fmin(tmk_limits_share(&limits, &all),
                        fmin(room_under(RLIMIT_AS, "VmSize:"), room_under(RLIMIT_DATA, "VmData:")));
    tmk_ranks_free(&local);
    free(limits.at);
    free(all.at);
    bytes = floor(bytes); /* whole numbers add exactly, so every rank gets the same sum */
    tmk_ranks_sum(ranks, &bytes, 1);
    return bytes;
}
