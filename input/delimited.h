/* One line of a table of numbers, as spreadsheets, programs and people write it. */
#ifndef TMK_INPUT_DELIMITED_H
#define TMK_INPUT_DELIMITED_H

#include "base/memory.h"

#include <stdbool.h>

typedef enum { TMK_TABS, TMK_SEMICOLONS, TMK_BARS, TMK_BLANKS, TMK_COMMAS } tmk_separator;

typedef struct {
    tmk_separator separator;
    char decimal; /* the mark, or zero for either; the other may group thousands */
} tmk_dialect;

typedef enum {
    TMK_ITEM_EMPTY,
    TMK_ITEM_WORD,
    TMK_ITEM_NUMBER,
    TMK_ITEM_NEAR_NUMBER /* such as 5%, 12:30, 1.O or nan */
} tmk_item_kind;

typedef struct {
    tmk_item_kind kind;
    const char *text; /* in the line, without quotes or blanks around it */
    int length;
    double value;
} tmk_line_item;

enum { TMK_MOST_ITEMS = 64 }; /* later ones are not read */

typedef struct {
    int count, filled; /* all items, and those up to the last that is not empty */
    int numbers, near_numbers;
    tmk_line_item at[TMK_MOST_ITEMS];
} tmk_line;

/* They share one block of text, which starts with the first. */
typedef TMK_LIST(char *) tmk_lines;

/* All the lines of a text, without comments, and with typographic characters made plain. */
tmk_lines tmk_lines_create(const char *utf8);
void tmk_lines_destroy(tmk_lines *lines);

/* Of one of those. */
void tmk_line_read(const char *text, tmk_dialect dialect, tmk_line *line);

static inline tmk_line_item tmk_line_at(const tmk_line *line, int column) {
    return column < line->count ? line->at[column] : (tmk_line_item){.text = ""};
}

#endif
