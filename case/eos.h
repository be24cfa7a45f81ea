/* The keys that choose a gas's equation of state. */
#ifndef TMK_CASE_EOS_H
#define TMK_CASE_EOS_H

#include "case/case.h"

enum { TMK_IDEAL, TMK_STIFFENED };

/* The functions of their rows of the key table, which come once the method is chosen. */
void tmk_check_eos(tmk_reader *reader, const tmk_key *key, void *options);
void tmk_apply_pressure_offset(tmk_reader *reader, const tmk_key *key, void *options);

/* For the second's `applies`. */
bool tmk_may_be_stiffened(const void *scheme);

#endif
