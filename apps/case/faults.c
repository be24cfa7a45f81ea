#include "apps/case/faults.h"

#include "base/memory.h"

#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { ROOM = 3000, LINE = 700, LONGEST_WORD = 64 };

/* Quotations are cut to a length in bytes, which may fall inside a character. */
static void drop_cut_characters(char *text) {
    char *to = text;
    for (const char *from = text; *from;) {
        const unsigned char lead = (unsigned char)*from;
        const size_t wanted = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
        size_t found = 1;
        while (found < wanted && ((unsigned char)from[found] & 0xc0) == 0x80)
            found++;
        if (found == wanted)
            to = (char *)memmove(to, from, found) + found;
        from += found;
    }
    *to = '\0';
}

void tmk_fault(tmk_faults *faults, const char *format, ...) {
    faults->count++;
    if (faults->text.length > ROOM)
        return;
    char line[LINE];
    va_list args;
    va_start(args, format);
    vsnprintf(line, sizeof line, format, args);
    va_end(args);
    drop_cut_characters(line);
    /* A file's own control characters must not reach the terminal. */
    for (char *c = line; *c; c++)
        if (iscntrl((unsigned char)*c))
            *c = '?';
    tmk_text_add(&faults->text, "%s%s", faults->text.at ? "\n" : "", line);
    if (faults->text.length > ROOM)
        tmk_text_add(&faults->text, "\n(any further errors are not shown)");
}

bool tmk_faults_finish(tmk_faults *faults, tmk_error *error) {
    const bool none = faults->count == 0;
    if (!none)
        tmk_error_set(error, TMK_REFUSED, "%s", faults->text.at);
    free(faults->text.at);
    *faults = (tmk_faults){0};
    return none;
}

/* Levenshtein's distance, blind to case, over the words' starts. */
static int edits(const char *a, const char *b) {
    const int na = (int)strnlen(a, LONGEST_WORD), nb = (int)strnlen(b, LONGEST_WORD);
    int row[LONGEST_WORD + 1] = {0};
    for (int j = 0; j <= nb; j++)
        row[j] = j;
    for (int i = 1; i <= na; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= nb; j++) {
            const int replace =
                diagonal + (tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = TMK_MIN(replace, 1 + TMK_MIN(row[j], row[j - 1]));
        }
    }
    return row[nb];
}

const char *tmk_nearest(const char *word, const char *const *words) {
    const char *nearest = NULL;
    for (int i = 0, least = INT_MAX; words[i]; i++) {
        const int distance = edits(word, words[i]);
        if (distance < least)
            nearest = words[i];
        least = TMK_MIN(least, distance);
    }
    return nearest;
}
