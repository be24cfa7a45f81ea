#include "base/text.h"

#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 2, 0))) static void add(tmk_text *text, const char *format,
                                                      va_list args) {
    va_list copy;
    va_copy(copy, args);
    const size_t more = (size_t)vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    if (!text->at || text->length + more >= text->capacity) {
        text->capacity = 2 * text->length + more + 1;
        text->at = tmk_resize(text->at, text->capacity, 1);
    }
    vsnprintf(text->at + text->length, more + 1, format, args);
    text->length += more;
}

void tmk_text_add(tmk_text *text, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add(text, format, args);
    va_end(args);
}

void tmk_text_add_number(tmk_text *text, double value) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtod(digits, NULL) == value)
            break;
    }
    tmk_text_add(text, "%s", digits);
}

char *tmk_format(const char *format, ...) {
    tmk_text text = {0};
    va_list args;
    va_start(args, format);
    add(&text, format, args);
    va_end(args);
    return text.at;
}

int tmk_word_index(const char *const *words, const char *word) {
    for (int i = 0; words[i]; i++)
        if (strcmp(words[i], word) == 0)
            return i;
    return -1;
}

char *tmk_word_list(const char *const *words) {
    tmk_text text = {0};
    tmk_text_add(&text, "%s", words[0] ? words[0] : "");
    for (int i = 1; words[0] && words[i]; i++)
        tmk_text_add(&text, ", %s", words[i]);
    return text.at;
}
