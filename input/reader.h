/* Reading the value of one key. */
#ifndef TMK_INPUT_READER_H
#define TMK_INPUT_READER_H

#include "input/entries.h"
#include "input/formula.h"
#include "input/key.h"

struct tmk_reader {
    const char *file;
    tmk_entries *given, *resolved;
    const tmk_entries *continued; /* at a restart, the checkpoint's; otherwise NULL */
    tmk_formulas *formulas;
    tmk_text *notes; /* about what is allowed but probably not meant, one to a line */
    void *context;   /* for the keys' own functions */
    int dim, levels; /* the lengths of lists by direction and by level, once they are known */

    tmk_faults faults;
    TMK_LIST(char *) known; /* "section.name" of every key that this case could have */
    const char *stand_in;   /* if set, it is read in place of the key's value */
};

/* Whether the case gives any key in a section. */
bool tmk_reader_has_section(const tmk_reader *reader, const char *section);

/* The entry, if the case has it, marked as used. */
const tmk_entry *tmk_reader_take(tmk_reader *reader, const char *section, const char *name);

/* A fault that starts with the key and the place where it was given. */
void tmk_reader_fault(tmk_reader *reader, const char *section, const char *name, const char *format,
                      ...) __attribute__((format(printf, 4, 5)));

/* Records a key's value in the resolved case, and returns that lasting copy. */
const char *tmk_reader_resolve(tmk_reader *reader, const char *section, const char *name,
                               const char *value);

/* The file that an entry names, for the caller to free. A relative path starts at the case file.
 * After --set it may also start at the working directory, if only that gives a file. */
char *tmk_reader_input_path(const tmk_reader *reader, const tmk_entry *entry);

/* Reads a key of any type but TMK_KEY_OWN into its place in `options`. False after a fault. */
bool tmk_reader_value(tmk_reader *reader, const tmk_key *key, void *options);

/* Reads a key as an expression, or else the fallback, if that is not NULL. False if there is none,
 * or after a fault. */
bool tmk_reader_expression(tmk_reader *reader, const char *section, const char *name,
                           const char *fallback, tmk_expression *to);

/* The same, as one value of a formula. The second may also use the variables of the state. */
bool tmk_reader_formula(tmk_reader *reader, const char *section, const char *name,
                        const char *fallback, tmk_formula *formula, int value);
bool tmk_reader_formula_of_state(tmk_reader *reader, const char *section, const char *name,
                                 tmk_formula *formula, int value);

/* Notes that errors in a formula's value are to name this key, if the case gives it. */
void tmk_reader_attribute(const tmk_reader *reader, const char *section, const char *name,
                          tmk_formula *formula, int value);

/* The names that any formula may use. The scope is the set's, and must not be changed. */
tmk_scope tmk_reader_scope(const tmk_reader *reader);

/* Whether a name can stand in any output as it is: lower-case letters, digits and _, a letter
 * first. */
bool tmk_is_plain_name(const char *name, size_t longest);

#endif
