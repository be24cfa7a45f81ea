/* Readers for what bounds the flow: [boundary], [inflow], [wall] and [body]. */
#ifndef TMK_CASE_SIDES_H
#define TMK_CASE_SIDES_H

#include "case/keys.h"

extern const char *const tmk_side_names[6];

/* Gives formulas the names of the kinds of side. A case may take those beyond inflow for its own
 * use, so this is called before its definitions are read and again after. */
void tmk_name_side_kinds(tmk_case *c, bool after_definitions);

void tmk_read_boundaries(tmk_reader *reader, const tmk_key *key);
void tmk_read_inflow(tmk_reader *reader, const tmk_key *key);
void tmk_read_wall(tmk_reader *reader, const tmk_key *key);
void tmk_read_body(tmk_reader *reader, const tmk_key *key);

#endif
