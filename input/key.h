/* A row of the key table. Each system, method and module declares its own rows, beside the
 * structure that they fill. They drive reading, defaults, restarts, --help and the manual's
 * reference. */
#ifndef TMK_INPUT_KEY_H
#define TMK_INPUT_KEY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct tmk_reader tmk_reader; /* input/reader.h */
typedef struct tmk_key tmk_key;

typedef enum {
    TMK_KEY_REAL,
    TMK_KEY_INTEGER,
    TMK_KEY_BOOLEAN,
    TMK_KEY_CHOICE,
    TMK_KEY_WORD,
    TMK_KEY_PATH,
    TMK_KEY_OWN
} tmk_key_type;

typedef enum {
    TMK_SINGLE,
    TMK_BY_DIRECTION,
    TMK_BY_LEVEL,
    TMK_BY_ITEM,        /* of the list that another key gives; single if that is empty */
    TMK_SETS_DIRECTIONS /* the list that gives the dimension */
} tmk_key_shape;

/* The functions are given the structure that the key's table fills, as `options`. */
struct tmk_key {
    const char *section, *name;
    tmk_key_type type;
    tmk_key_shape shape;
    size_t offset; /* of the value in the options; choices are ints */

    const char *fallback; /* the default, or with `choose` its description; NULL for none */
    char *(*choose)(const tmk_reader *, const void *options);
    /* For a key that older checkpoints lack: the value that their runs had in effect. A restart
     * that does not give such a key keeps the checkpoint's. */
    const char *formerly;
    bool required;

    double least, most; /* `most` is zero for no limit */
    bool above;         /* the least value is itself excluded */
    const char *const *choices;

    const char *list; /* for TMK_BY_ITEM: the other key, and the length of its list */
    int (*items)(const tmk_reader *, const void *options);

    /* If given, whether the key means anything to a case, from its tmk_scheme. Where it does
     * not, it is not read, and a user who gives it is told. */
    bool (*applies)(const void *scheme);
    bool may_change; /* at a restart */

    /* Given for a key without which later ones cannot be read: values with which to look for their
     * errors, should this one fail. */
    const char *const *stand_ins;

    /* Runs once the key is read. For TMK_KEY_OWN it does the reading, perhaps of many keys. */
    void (*then)(tmk_reader *, const tmk_key *, void *options);
    const char *help;
};

typedef struct {
    const tmk_key *rows; /* in the order of reading, ending with one that has no section; or NULL */
    size_t size;         /* of the options */
    const void *defaults; /* what they hold before any key is read, if not zeros */
} tmk_key_table;

/* The type and the place of a row's value, which is a member of the structure `owner`. */
#define TMK_REAL(owner, member) .type = TMK_KEY_REAL, .offset = offsetof(owner, member)
#define TMK_INTEGER(owner, member) .type = TMK_KEY_INTEGER, .offset = offsetof(owner, member)
#define TMK_BOOLEAN(owner, member) .type = TMK_KEY_BOOLEAN, .offset = offsetof(owner, member)
#define TMK_WORD(owner, member) .type = TMK_KEY_WORD, .offset = offsetof(owner, member)
#define TMK_PATH(owner, member) .type = TMK_KEY_PATH, .offset = offsetof(owner, member)
#define TMK_CHOICE(owner, member, ...)                                                             \
    .type = TMK_KEY_CHOICE, .offset = offsetof(owner, member), .choices = TMK_WORDS(__VA_ARGS__)
#define TMK_OWN(reader) .type = TMK_KEY_OWN, .then = (reader)
#define TMK_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

#endif
