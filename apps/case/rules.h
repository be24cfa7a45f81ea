/* What the table of keys cannot say by itself: defaults that depend on other keys, and the checks
 * and consequences that follow from reading one. */
#ifndef TMK_APPS_CASE_RULES_H
#define TMK_APPS_CASE_RULES_H

#include "apps/case/keys.h"

char *tmk_default_method(const tmk_reader *reader);
char *tmk_default_riemann(const tmk_reader *reader);
char *tmk_default_reconstruction(const tmk_reader *reader);
char *tmk_default_cfl(const tmk_reader *reader);
char *tmk_default_initial_cfl(const tmk_reader *reader);
char *tmk_default_max_patch(const tmk_reader *reader);
char *tmk_default_directory(const tmk_reader *reader);

void tmk_after_hi(tmk_reader *reader, const tmk_key *key);
void tmk_after_system(tmk_reader *reader, const tmk_key *key);
void tmk_after_method(tmk_reader *reader, const tmk_key *key);
void tmk_after_riemann(tmk_reader *reader, const tmk_key *key);
void tmk_after_slopes(tmk_reader *reader, const tmk_key *key);
void tmk_after_omega(tmk_reader *reader, const tmk_key *key);
void tmk_after_max_steps(tmk_reader *reader, const tmk_key *key);
void tmk_after_cfl(tmk_reader *reader, const tmk_key *key);
void tmk_after_ratio(tmk_reader *reader, const tmk_key *key);
void tmk_after_simd(tmk_reader *reader, const tmk_key *key);

/* Once all keys are read without fault: derives the rest of the set-up, and makes the notes. */
void tmk_complete_case(tmk_case *c);

#endif
