/* Errors travel up as values; only the driver prints them. */
#ifndef TMK_BASE_ERROR_H
#define TMK_BASE_ERROR_H

#include <stdbool.h>

/* The values are the programs' exit statuses. */
typedef enum { TMK_OK = 0, TMK_FAILED = 1, TMK_REFUSED = 2 } tmk_status;

typedef struct {
    tmk_status status;
    char message[4096];
} tmk_error;

/* Records an error unless one is there already, since the first is the cause. */
void tmk_error_set(tmk_error *error, tmk_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Puts context, such as a file and line, before the recorded message. */
void tmk_error_prefix(tmk_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Both are false, so that `return TMK_REFUSE(...)` ends a function that returns success. */
#define TMK_FAIL(error, ...) (tmk_error_set(error, TMK_FAILED, __VA_ARGS__), false)
#define TMK_REFUSE(error, ...) (tmk_error_set(error, TMK_REFUSED, __VA_ARGS__), false)

#endif
