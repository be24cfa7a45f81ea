#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void tmk_error_set(tmk_error *error, tmk_status status, const char *format, ...) {
    if (error->status != TMK_OK)
        return;
    error->status = status;
    va_list args;
    va_start(args, format);
    vsnprintf(error->message, sizeof error->message, format, args);
    va_end(args);
}

void tmk_error_prefix(tmk_error *error, const char *format, ...) {
    const tmk_error cause = *error;
    va_list args;
    va_start(args, format);
    const size_t used = (size_t)vsnprintf(error->message, sizeof error->message, format, args);
    va_end(args);
    if (used < sizeof error->message)
        snprintf(error->message + used, sizeof error->message - used, "%s", cause.message);
}
