#ifndef TMK_BASE_CLOCK_H
#define TMK_BASE_CLOCK_H

#include <time.h>

static inline double tmk_clock_read(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Wall-clock seconds from an arbitrary origin. */
static inline double tmk_now(void) {
    return tmk_clock_read(CLOCK_MONOTONIC);
}

/* Processor seconds used by the calling thread. */
static inline double tmk_thread_seconds(void) {
    return tmk_clock_read(CLOCK_THREAD_CPUTIME_ID);
}

static inline void tmk_nap(long microseconds) {
    const struct timespec span = {.tv_nsec = 1000 * microseconds};
    nanosleep(&span, NULL);
}

#endif
