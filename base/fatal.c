#include "base/fatal.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void (*_Atomic before_exit)(void);

void tmk_on_fatal(void (*end_other_ranks)(void)) {
    before_exit = end_other_ranks;
}

void tmk_fatal(const char *format, ...) {
    char message[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    fprintf(stderr, "error: %s\n", message);
    void (*const end_other_ranks)(void) = before_exit;
    if (end_other_ranks)
        end_other_ranks();
    _Exit(1);
}
