/* The section [table]: functions that files give, and that checkpoints keep. */
#ifndef TMK_CASE_TABLES_H
#define TMK_CASE_TABLES_H

#include "case/case.h"

/* The function of its row of the key table. */
void tmk_read_tables(tmk_reader *reader, const tmk_key *key, void *options);

/* Adds a fault for each table that differs from its namesake in the checkpoint `file`. */
void tmk_compare_tables(const tmk_case *saved, const tmk_case *c, const char *file,
                        tmk_faults *faults);

#endif
