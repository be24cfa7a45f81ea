#include "input/delimited.h"

#include "base/text.h"
#include "input/decode.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* Lines hold tabs as this, which tmk_plain_text() leaves alone. */
#define TAB "\v"
static const char blanks[] = " " TAB, digits[] = "0123456789";

/* The length of the unbreakable space here, if it groups the thousands of a number. */
static size_t grouping_space(const char *start, const char *c) {
    static const char *const spaces[] = {"\u00a0", "\u202f", "\u2009"};
    for (int i = 0; i < TMK_COUNT(spaces) && c > start && isdigit((unsigned char)c[-1]); i++) {
        const size_t length = strlen(spaces[i]);
        if (strncmp(c, spaces[i], length) == 0 && strspn(c + length, digits) == 3)
            return length;
    }
    return 0;
}

/* Such as #N/A or #DIV/0!, which a spreadsheet writes in place of a value. */
static bool is_failed_value(const char *c) {
    const size_t length = strspn(c + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(c, "#N/A", 4) == 0 ||
           (length > 2 && (c[1 + length] == '!' || c[1 + length] == '?'));
}

static void cut_comment(char *line) {
    char *first = line + strspn(line, blanks);
    if (*first == '%' || (*first == ';' && first[1] == ' '))
        *first = '\0';
    bool quoted = false;
    for (char *c = first; *c; c++) {
        const bool apart = c == first || strchr(blanks, c[-1]);
        quoted = quoted != (*c == '"');
        if (!quoted && ((*c == '#' && !is_failed_value(c)) ||
                        (apart && (*c == '!' || (*c == '/' && c[1] == '/'))))) {
            *c = '\0';
            return;
        }
    }
}

tmk_lines tmk_lines_create(const char *utf8) {
    char *marked = TMK_NEW(char, strlen(utf8) + 1), *out = marked;
    for (const char *c = utf8; *c;) {
        const size_t space = (unsigned char)*c < 0x80 ? 0 : grouping_space(utf8, c);
        *out++ = *(space ? "'" : *c == '\t' ? TAB : c);
        c += TMK_MAX(space, 1);
    }
    tmk_lines lines = {0};
    for (char *rest = tmk_plain_text(marked); rest;) {
        TMK_PUSH(lines, strsep(&rest, "\n"));
        cut_comment(lines.at[lines.count - 1]);
    }
    free(marked);
    return lines;
}

void tmk_lines_destroy(tmk_lines *lines) {
    free(lines->count > 0 ? lines->at[0] : NULL);
    free((void *)lines->at);
}

enum { LONGEST_NUMBER = 100 };

/* Copies a number from one text to another, in the form that strtod() reads. */
typedef struct {
    const char *in;
    char *out;
} copier;

static size_t copy_digits(copier *c) {
    const size_t count = strspn(c->in, digits);
    c->out = mempcpy(c->out, c->in, count);
    c->in += count;
    return count;
}

static bool take(copier *c, const char *any) {
    const bool found = *c->in && strchr(any, *c->in);
    c->in += found;
    return found;
}

static void copy_sign(copier *c) {
    if (take(c, "+-"))
        *c->out++ = c->in[-1];
}

static bool read_number(const char *text, char decimal, double *value) {
    char plain[LONGEST_NUMBER + 1];
    copier c = {text, plain};
    copy_sign(&c);
    const bool zero_first = *c.in == '0';
    const size_t whole = copy_digits(&c);
    size_t grouped = 0, fraction = 0;
    while (whole >= 1 && whole <= 3 && !zero_first && *c.in && strspn(c.in + 1, digits) == 3 &&
           take(&c, decimal == '.' ? ", '" : ". '"))
        grouped += copy_digits(&c);
    if (take(&c, decimal == '.' ? "." : ",")) {
        *c.out++ = '.';
        fraction = copy_digits(&c);
        if (decimal == ',' && whole * fraction == 0)
            return false;
    }
    if (grouped == 0 && take(&c, "eEdD")) {
        *c.out++ = 'e';
        copy_sign(&c);
        if (copy_digits(&c) == 0)
            return false;
    }
    *c.out = '\0';
    *value = strtod(plain, NULL);
    return whole + fraction > 0 && !*c.in && isfinite(*value);
}

static tmk_line_item classify(const char *start, const char *end, char decimal) {
    while (start < end && strchr(blanks, *start))
        start++;
    while (start < end && strchr(blanks, end[-1]))
        end--;
    tmk_line_item item = {.text = start, .length = (int)(end - start)};
    if (item.length == 0 || item.length > LONGEST_NUMBER) {
        item.kind = item.length ? TMK_ITEM_WORD : TMK_ITEM_EMPTY;
        return item;
    }
    char text[LONGEST_NUMBER + 1], *rest = NULL;
    *(char *)mempcpy(text, start, (size_t)item.length) = '\0';
    if ((decimal != ',' && read_number(text, '.', &item.value)) ||
        (decimal != '.' && read_number(text, ',', &item.value)))
        item.kind = TMK_ITEM_NUMBER;
    else if ((!isalpha((unsigned char)*text) && strpbrk(text, digits)) ||
             (!isfinite(strtod(text, &rest)) && !*rest))
        item.kind = TMK_ITEM_NEAR_NUMBER;
    else
        item.kind = TMK_ITEM_WORD;
    return item;
}

/* Of the quotes that open here, within which a quote is written twice; or NULL. */
static const char *closing_quote(const char *c) {
    if (*c != '"')
        return NULL;
    for (c = strchr(c + 1, '"'); c && c[1] == '"';)
        c = strchr(c + 2, '"');
    return c;
}

void tmk_line_read(const char *text, tmk_dialect dialect, tmk_line *line) {
    const char *marks = (const char *const[]){TAB, ";", "|", blanks, ","}[dialect.separator];
    line->count = line->filled = line->numbers = line->near_numbers = 0;
    for (const char *c = text; line->count < TMK_MOST_ITEMS; c++) {
        c += strspn(c, dialect.separator == TMK_TABS ? " " : blanks);
        const char *closing = closing_quote(c), *from = closing ? closing + 1 : c,
                   *end = from + strcspn(from, marks);
        const bool quoted = closing && from + strspn(from, blanks) >= end;
        const tmk_line_item item = classify(c + quoted, quoted ? closing : end, dialect.decimal);
        line->at[line->count++] = item;
        line->filled = item.kind == TMK_ITEM_EMPTY ? line->filled : line->count;
        line->numbers += item.kind == TMK_ITEM_NUMBER;
        line->near_numbers += item.kind == TMK_ITEM_NEAR_NUMBER;
        c = end;
        if (!*c)
            return;
    }
}
