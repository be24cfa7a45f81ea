#include "input/faults.h"

#include "base/memory.h"

#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { ROOM = 3000, LINE = 700, LONGEST_WORD = 64, MOST_EDITS = 3 };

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

static bool alike(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours (Damerau 1964), blind to case, over the
 * words' starts. */
static int edits(const char *a, const char *b) {
    const int na = (int)strnlen(a, LONGEST_WORD), nb = (int)strnlen(b, LONGEST_WORD);
    int d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {0};
    for (int i = 0; i <= na; i++)
        for (int j = 0; j <= nb; j++) {
            d[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            const int change = d[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]);
            d[i][j] = TMK_MIN(change, 1 + TMK_MIN(d[i - 1][j], d[i][j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                d[i][j] = TMK_MIN(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[na][nb];
}

/* A few slips of the fingers, or one word cut short by no more than half. */
static bool is_near(const char *a, const char *b, int distance) {
    const size_t shorter = TMK_MIN(strlen(a), strlen(b)), longer = TMK_MAX(strlen(a), strlen(b));
    return (distance <= MOST_EDITS && 3 * (size_t)distance <= longer) ||
           (strncasecmp(a, b, shorter) == 0 && 2 * shorter >= longer);
}

const char *tmk_nearest(const char *word, const char *const *words) {
    const char *nearest = NULL;
    for (int i = 0, least = INT_MAX; words[i]; i++) {
        const int distance = edits(word, words[i]);
        if (distance < least && is_near(word, words[i], distance)) {
            nearest = words[i];
            least = distance;
        }
    }
    return nearest;
}
