/* Ending the run from inside the library, for what can strike on any thread in the middle of a
 * graph that cannot be unwound: running out of memory, or a broken invariant. */
#ifndef TMK_BASE_FATAL_H
#define TMK_BASE_FATAL_H

/* Prints the message as an error, and exits with status 1. */
_Noreturn void tmk_fatal(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Names a function for tmk_fatal() to call before it exits, or NULL for none. */
void tmk_on_fatal(void (*end_other_ranks)(void));

#endif
