/* What the table of keys cannot say by itself: defaults that depend on other keys, and the checks
 * and consequences that follow from reading one. */
#ifndef TMK_CASE_RULES_H
#define TMK_CASE_RULES_H

#include "case/keys.h"

char *tmk_default_system(const tmk_reader *reader);
char *tmk_default_order(const tmk_reader *reader);
char *tmk_default_method(const tmk_reader *reader);
char *tmk_default_riemann(const tmk_reader *reader);
char *tmk_default_reconstruction(const tmk_reader *reader);
char *tmk_default_cfl(const tmk_reader *reader);
char *tmk_default_initial_cfl(const tmk_reader *reader);
char *tmk_default_max_patch(const tmk_reader *reader);
char *tmk_default_directory(const tmk_reader *reader);

void tmk_after_hi(tmk_reader *reader, const tmk_key *key);
void tmk_after_scheme(tmk_reader *reader, const tmk_key *key);
void tmk_after_labels(tmk_reader *reader, const tmk_key *key);
void tmk_after_subgrid(tmk_reader *reader, const tmk_key *key);
void tmk_after_order(tmk_reader *reader, const tmk_key *key);
void tmk_after_max_level(tmk_reader *reader, const tmk_key *key);
void tmk_after_richardson(tmk_reader *reader, const tmk_key *key);
void tmk_after_riemann(tmk_reader *reader, const tmk_key *key);
void tmk_after_slopes(tmk_reader *reader, const tmk_key *key);
void tmk_after_omega(tmk_reader *reader, const tmk_key *key);
void tmk_after_max_steps(tmk_reader *reader, const tmk_key *key);
void tmk_after_cfl(tmk_reader *reader, const tmk_key *key);
void tmk_after_ratio(tmk_reader *reader, const tmk_key *key);
void tmk_after_simd(tmk_reader *reader, const tmk_key *key);

/* Makes the scheme that has been chosen suit [physics] and [scheme]. */
void tmk_fit_scheme(tmk_case *c);

/* Once all keys are read without fault: derives the rest of the set-up, and makes the notes. */
void tmk_complete_case(tmk_case *c);

#endif
