/* Reading the value of one key. */
#ifndef TMK_CASE_READER_H
#define TMK_CASE_READER_H

#include "case/keys.h"

/* The entry, if the case has it, marked as used. */
const tmk_entry *tmk_reader_take(tmk_reader *reader, const char *section, const char *name);

/* A fault that starts with the key and the place where it was given. */
void tmk_reader_fault(tmk_reader *reader, const char *section, const char *name, const char *format,
                      ...) __attribute__((format(printf, 4, 5)));

/* Records a key's value in the resolved case, and returns that lasting copy. */
const char *tmk_reader_resolve(tmk_reader *reader, const char *section, const char *name,
                               const char *value);

/* Reads a key of any type but TMK_KEY_OWN into `to`. False after a fault. */
bool tmk_reader_value(tmk_reader *reader, const tmk_key *key, void *to);

/* Reads a formula key, or else the fallback, if not NULL. False if there is none, or after a fault.
 */
bool tmk_reader_formula(tmk_reader *reader, const char *section, const char *name,
                        const char *fallback, tmk_expression *to);

/* Whether a name can stand in any output as it is: lower-case letters, digits and _, a letter
 * first. */
bool tmk_is_plain_name(const char *name, size_t longest);

#endif
