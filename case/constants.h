/* The numbers of [physics], such as gamma, as names in formulas.
 *
 * Definitions may use them, and they may use definitions. So each is named as soon as all that it
 * needs has been, long before its key is read. */
#ifndef TMK_CASE_CONSTANTS_H
#define TMK_CASE_CONSTANTS_H

#include "case/keys.h"

/* The keys of this system that the case mentions, but for names that the user has taken. The list
 * is the caller's to free. */
tmk_key_list tmk_constants_find(const tmk_reader *reader, const char *system);

/* Adds to the scope those whose values are now known, and takes them off the list. */
void tmk_constants_name(tmk_reader *reader, tmk_key_list *waiting);

#endif
