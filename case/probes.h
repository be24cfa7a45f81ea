/* Readers and checks for what a run observes: statistics, gauges and pictures. */
#ifndef TMK_CASE_PROBES_H
#define TMK_CASE_PROBES_H

#include "case/keys.h"

void tmk_read_statistics(tmk_reader *reader, const tmk_key *key);
void tmk_read_gauges(tmk_reader *reader, const tmk_key *key);

void tmk_after_statistics_level(tmk_reader *reader, const tmk_key *key);
void tmk_after_picture(tmk_reader *reader, const tmk_key *key);
void tmk_after_picture_position(tmk_reader *reader, const tmk_key *key);
void tmk_after_picture_max(tmk_reader *reader, const tmk_key *key);

#endif
