/* What a user's program brings to a case. */
#ifndef TMK_CASE_PROGRAM_H
#define TMK_CASE_PROGRAM_H

#include "case/keys.h"

/* Refuses a description that breaks the rules of tamarack.h. */
bool tmk_program_check(const tmk_program *program, tmk_error *error);

void tmk_read_parameters(tmk_reader *reader, const tmk_key *key);

#endif
