/* The key table: the case's own rows, and those of the systems, the methods and the modules.
 *
 * Which rows a case has depends on its system and its method. So the table is read in parts, each
 * of which is known once those before it have been read. */
#ifndef TMK_CASE_KEYS_H
#define TMK_CASE_KEYS_H

#include "case/case.h"

enum {
    TMK_PART_PROBLEM, /* definitions, the domain, and the choice of system and method */
    TMK_PART_SYSTEM,
    TMK_PART_METHOD,
    TMK_PART_ENGINE, /* the scheme is fitted to the case just before this */
    TMK_PART_MODULES /* one for each, in turn; the output's is the last */
};

/* The tables of the case's own, whose options are the tmk_case, and whose size is zero. */
extern const tmk_key_table tmk_problem_keys, tmk_engine_keys, tmk_output_keys;

/* For a case with this scheme. NULL beyond the last part. */
const tmk_key_table *tmk_keys_part(int part, const tmk_scheme *scheme);

/* One row of each part of each scheme, in the order of the manual. Shared rows come once. */
typedef TMK_LIST(const tmk_key *) tmk_key_list;
tmk_key_list tmk_keys_all(void);

/* Where a section comes in the manual and in a resolved case. */
int tmk_section_rank(const char *section);

/* Whether a case with this scheme reads a key of this one's name; with `alike`, also of its
 * meaning and default. */
bool tmk_scheme_reads(const tmk_scheme *scheme, const tmk_key *key, bool alike);

/* The names, between spaces, of the systems or else the methods that read a key; NULL if all do.
 * `system`, if given, is the user's: then it is that one's methods, if it has any that read it. */
char *tmk_key_readers(const tmk_key *key, const char *system, bool *by_system);

/* The keys as plain text for --help, or as the manual's tables. */
void tmk_keys_describe(bool markdown, tmk_text *text);

/* For the functions of the case's own rows. */
char *tmk_number_text(double value);
void tmk_read_start_file(tmk_reader *reader, const tmk_key *key, void *options);

#endif
