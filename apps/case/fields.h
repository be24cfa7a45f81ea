/* Readers for the keys whose names depend on the case: definitions, variables, sides, criteria. */
#ifndef TMK_APPS_CASE_FIELDS_H
#define TMK_APPS_CASE_FIELDS_H

#include "apps/case/keys.h"

void tmk_read_definitions(tmk_reader *reader, const tmk_key *key);
void tmk_read_initial(tmk_reader *reader, const tmk_key *key);
void tmk_read_boundaries(tmk_reader *reader, const tmk_key *key);
void tmk_read_inflow(tmk_reader *reader, const tmk_key *key);
void tmk_read_criteria(tmk_reader *reader, const tmk_key *key);
void tmk_read_region(tmk_reader *reader, const tmk_key *key);

extern const char *const tmk_side_names[6];

#endif
