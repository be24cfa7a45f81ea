/* Files that appear whole or not at all. */
#ifndef TMK_BASE_FILE_H
#define TMK_BASE_FILE_H

#include "base/error.h"

#include <stddef.h>

/* A file is written under its name with this ending, then renamed. */
#define TMK_PARTIAL ".partial"

/* The path with a leading ~ or ~user made that home directory, for the caller to free. */
char *tmk_path_expand(const char *path);

/* Whether both paths lead to one existing file. Either may be NULL. */
bool tmk_same_file(const char *a, const char *b);

/* With its parents. */
bool tmk_directory_create(const char *path, tmk_error *error);

/* Waits until a file or directory is on the disk. */
bool tmk_file_sync(const char *path, tmk_error *error);

/* Gives `path` TMK_PARTIAL its real name, or removes it if there has been an error. */
bool tmk_file_commit(const char *path, bool durable, tmk_error *error);

bool tmk_file_write(const char *path, const char *text, tmk_error *error);

/* The whole file and a NUL, for the caller to free. Refuses one of more than `limit` bytes. */
char *tmk_file_read(const char *path, size_t limit, size_t *size, tmk_error *error);

#endif
