/* Readers for the keys whose names depend on the case: definitions, variables, criteria. */
#ifndef TMK_CASE_FIELDS_H
#define TMK_CASE_FIELDS_H

#include "case/keys.h"

void tmk_read_definitions(tmk_reader *reader, const tmk_key *key);
void tmk_read_initial(tmk_reader *reader, const tmk_key *key);
void tmk_read_criteria(tmk_reader *reader, const tmk_key *key);
void tmk_read_region(tmk_reader *reader, const tmk_key *key);

/* A section of primitive variables. One that is not needed is only checked. */
void tmk_read_state(tmk_reader *reader, const char *section, tmk_formula formula, bool needed);

#endif
