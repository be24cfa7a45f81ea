/* Everything that is wrong with a case, so that the user hears it all at once. */
#ifndef TMK_INPUT_FAULTS_H
#define TMK_INPUT_FAULTS_H

#include "base/error.h"
#include "base/text.h"

typedef struct {
    tmk_text text;
    int count;
} tmk_faults;

void tmk_fault(tmk_faults *faults, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* True if there are none; otherwise they become a refusal, one to a line. Frees them. */
bool tmk_faults_finish(tmk_faults *faults, tmk_error *error);

/* The word in a NULL-terminated list that is the fewest edits away, or NULL if none is near enough
 * to have been meant. */
const char *tmk_nearest(const char *word, const char *const *words);

#endif
