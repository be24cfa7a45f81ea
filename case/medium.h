/* Readers for [mapping], [medium] and [source]. */
#ifndef TMK_CASE_MEDIUM_H
#define TMK_CASE_MEDIUM_H

#include "case/keys.h"

/* Whether the case gives any key in a section. */
bool tmk_has_section(const tmk_case *c, const char *section);

void tmk_read_mapping(tmk_reader *reader, const tmk_key *key);
void tmk_read_medium(tmk_reader *reader, const tmk_key *key);
void tmk_read_source(tmk_reader *reader, const tmk_key *key);

#endif
