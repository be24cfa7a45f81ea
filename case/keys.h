/* The one table of keys. It drives reading, defaults, restarts, --help and the manual's reference.
 */
#ifndef TMK_CASE_KEYS_H
#define TMK_CASE_KEYS_H

#include "case/case.h"

typedef enum {
    TMK_KEY_REAL,
    TMK_KEY_INTEGER,
    TMK_KEY_BOOLEAN,
    TMK_KEY_CHOICE,
    TMK_KEY_WORD,
    TMK_KEY_PATH,
    TMK_KEY_OWN
} tmk_key_type;

/* The list that gives the dimension is the one TMK_SETS_DIRECTIONS. */
typedef enum {
    TMK_SINGLE,
    TMK_BY_DIRECTION,
    TMK_BY_LEVEL,
    TMK_SETS_DIRECTIONS,
    TMK_BY_SPECIES,
    TMK_BY_SCALAR
} tmk_key_shape;

typedef struct tmk_key tmk_key;

typedef struct {
    tmk_case *c;
    const char *file;
    tmk_faults faults;
    TMK_LIST(char *) known; /* "section.name" of every key that this case could have */
    const char *stand_in;   /* if set, it is read in place of the key's value */
} tmk_reader;

struct tmk_key {
    const char *section, *name;
    tmk_key_type type;
    tmk_key_shape shape;
    size_t offset; /* in a tmk_case; choices are ints */

    const char *fallback; /* the default, or with `choose` its description; NULL for none */
    char *(*choose)(const tmk_reader *);
    bool required;

    double least, most; /* `most` is zero for no limit */
    bool above;         /* the least value is itself excluded */
    const char *const *choices;

    const char *only; /* the systems or methods to which it applies, between spaces; NULL for all */
    bool may_change;  /* at a restart */
    bool after_scheme; /* the first that needs the scheme fitted to all keys before it */
    bool essential;    /* later keys cannot be read without it */
    /* Values with which to look for the other keys' faults, should an essential one fail. */
    const char *const *stand_ins;

    /* Runs once the key is read. For TMK_KEY_OWN it does the reading, perhaps of many keys. */
    void (*then)(tmk_reader *, const tmk_key *);
    const char *help;
};

/* In the order of reading. The last has no section. */
extern const tmk_key tmk_keys[];

/* The keys as plain text for --help, or as the manual's tables. */
void tmk_keys_describe(bool markdown, tmk_text *text);

#endif
