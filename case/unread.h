/* What to tell the user about keys that a case gives and nothing has read. */
#ifndef TMK_CASE_UNREAD_H
#define TMK_CASE_UNREAD_H

#include "case/keys.h"

/* A key that only other systems or methods read gets a note. Any other is refused, with the one
 * that was probably meant. If reading `stopped` early, only a key that no case has is refused. */
void tmk_explain_unread_keys(tmk_reader *reader, const tmk_case *c, bool stopped);

#endif
