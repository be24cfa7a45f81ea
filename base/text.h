/* Strings that grow. Whatever these functions return or build belongs to the caller. */
#ifndef TMK_BASE_TEXT_H
#define TMK_BASE_TEXT_H

#include <stddef.h>

/* Empty when zeroed; `at` is NULL until something is added. */
typedef struct {
    char *at;
    size_t length, capacity;
} tmk_text;

void tmk_text_add(tmk_text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds the shortest decimal form that reads back as the same double. */
void tmk_text_add_number(tmk_text *text, double value);

char *tmk_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* The index of a word in a NULL-terminated list, or -1. */
int tmk_word_index(const char *const *words, const char *word);

/* "a, b, c" from a NULL-terminated list. */
char *tmk_word_list(const char *const *words);

#endif
