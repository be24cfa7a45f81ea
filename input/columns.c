#include "input/columns.h"

#include "input/decode.h"
#include "input/delimited.h"

#include <stdint.h>
#include <string.h>

/* One reading of the lines, in one dialect. */
typedef struct {
    const tmk_lines *lines;
    tmk_dialect dialect;
    int model;      /* the line that shows which columns hold numbers */
    int width;      /* its items */
    int columns[2]; /* of x and y */
    int header;     /* the last line before the rows that is not empty, or -1 */
    tmk_column_rows rows;
    tmk_error error;
} reading;

static void read_line(const reading *r, int index, tmk_line *line) {
    tmk_line_read(r->lines->at[index], r->dialect, line);
}

/* A line with two numbers or more, and a bit for each column that has one. */
typedef struct {
    int line;
    uint64_t shape;
} candidate;

typedef TMK_LIST(candidate) candidates;

static uint64_t shape_of(const tmk_line *line) {
    uint64_t shape = 0;
    for (int column = 0; column < line->count; column++)
        shape |= (uint64_t)(line->at[column].kind >= TMK_ITEM_NUMBER) << column;
    return shape;
}

/* The last line of the commonest shape. */
static int choose_model(const candidates *rows) {
    int model = -1, most = 0;
    for (int i = 0; i < rows->count; i++) {
        int alike = 0;
        for (int j = 0; j < rows->count; j++)
            alike += rows->at[j].shape == rows->at[i].shape;
        model = alike >= most ? rows->at[i].line : model;
        most = TMK_MAX(most, alike);
    }
    return model;
}

/* The separator that gives most lines two numbers, and nothing that is almost one. The start of a
 * long file is enough to tell. The model is -1 if no line has two. */
static reading choose_separator(const tmk_lines *lines, tmk_separator first) {
    enum { ENOUGH = 1000 };
    reading best = {.lines = lines, .model = -1};
    int most = 0, end = lines->count;
    for (tmk_separator separator = first; separator <= TMK_COMMAS; separator++) {
        candidates rows = {0};
        int score = 0;
        for (int i = 0; i < end; i++) {
            tmk_line line;
            tmk_line_read(lines->at[i], (tmk_dialect){separator}, &line);
            if (line.numbers < 2)
                continue;
            score += line.near_numbers > 0 ? 1 : 2;
            TMK_PUSH(rows, (candidate){i, shape_of(&line)});
            end = rows.count == ENOUGH ? i + 1 : end;
        }
        if (score > most) {
            most = score;
            best.dialect.separator = separator;
            best.model = choose_model(&rows);
        }
        free(rows.at);
    }
    return best;
}

static int next_numeric(const tmk_line *line, int column) {
    while (column < line->count && line->at[column].kind < TMK_ITEM_NUMBER)
        column++;
    return column;
}

static tmk_item_kind kind_of(const reading *r, const tmk_line *line, int which) {
    return tmk_line_at(line, r->columns[which]).kind;
}

/* Whether a line that lacks one of its numbers is meant as a row, rather than as text. A word and a
 * number may be a total after the rows, and between blanks a title before them. */
static bool is_broken_row(const reading *r, const tmk_line *line, bool after) {
    return kind_of(r, line, 0) == TMK_ITEM_NUMBER ||
           (kind_of(r, line, 1) == TMK_ITEM_NUMBER &&
            (kind_of(r, line, 0) != TMK_ITEM_WORD ||
             (!after && line->filled == r->width && r->dialect.separator != TMK_BLANKS)));
}

static bool is_row(const reading *r, const tmk_line *line) {
    return kind_of(r, line, 0) == TMK_ITEM_NUMBER && kind_of(r, line, 1) == TMK_ITEM_NUMBER;
}

static bool is_row_with_either_mark(const reading *r, int index) {
    tmk_line line;
    tmk_line_read(r->lines->at[index], (tmk_dialect){r->dialect.separator}, &line);
    return is_row(r, &line);
}

static bool refuse_line(reading *r, int index) {
    tmk_line line;
    read_line(r, index, &line);
    const int column = r->columns[kind_of(r, &line, 0) == TMK_ITEM_NUMBER];
    const tmk_line_item item = tmk_line_at(&line, column);
    if (item.kind == TMK_ITEM_EMPTY)
        return TMK_REFUSE(&r->error,
                          "line %d has no number in column %d; give one, or start the line with #",
                          index + 1, column + 1);
    return TMK_REFUSE(&r->error,
                      "line %d: '%.*s' in column %d is not a plain number like the others; mend "
                      "it, or start the line with #",
                      index + 1, TMK_MIN(item.length, 40), item.text, column + 1);
}

/* Between blanks or commas, a missing value or a decimal comma would shift the columns. */
static bool check_shape(reading *r, const tmk_line *line, const tmk_line *model, int index) {
    const int count = line->numbers + line->near_numbers,
              usual = model->numbers + model->near_numbers;
    bool shifted =
        count != usual && (r->dialect.separator == TMK_BLANKS ||
                           (r->dialect.separator == TMK_COMMAS && line->count != model->count));
    for (int column = 0; column < r->columns[1]; column++)
        shifted = shifted || (line->at[column].kind == TMK_ITEM_NUMBER &&
                              model->at[column].kind < TMK_ITEM_NUMBER);
    return !shifted ||
           TMK_REFUSE(&r->error,
                      "line %d has %d numbers and line %d has %d, so the columns are unclear; give "
                      "every row the same, and if decimals take a comma, separate by semicolons",
                      index + 1, count, r->model + 1, usual);
}

/* Programs often write the number of rows before them, which can be checked only at the `end`. */
static bool check_header(reading *r, bool end) {
    tmk_line line;
    if (r->header < 0)
        return true;
    read_line(r, r->header, &line);
    return !is_broken_row(r, &line, false) ||
           (line.filled == 1 && (!end || line.at[0].value == r->rows.count)) ||
           refuse_line(r, r->header);
}

/* `note` is the first line of text since the last row, or -1. */
static bool add_row(reading *r, const tmk_line *line, const tmk_line *model, int index, int note) {
    if (note >= 0)
        return refuse_line(r, note);
    if ((r->rows.count == 0 && !check_header(r, false)) || !check_shape(r, line, model, index))
        return false;
    TMK_PUSH(r->rows, (tmk_column_row){line->at[r->columns[0]].value, line->at[r->columns[1]].value,
                                       index + 1});
    return true;
}

static bool read_block(reading *r, const tmk_line *model) {
    r->rows.count = 0;
    r->header = -1;
    for (int i = 0, note = -1; i < r->lines->count; i++) {
        tmk_line line;
        read_line(r, i, &line);
        if (line.filled == 0)
            continue;
        if (is_row(r, &line)) {
            if (!add_row(r, &line, model, i, note))
                return false;
        } else if (i == r->model || is_row_with_either_mark(r, i) ||
                   (r->rows.count > 0 && is_broken_row(r, &line, true))) {
            return refuse_line(r, i);
        } else if (r->rows.count == 0) {
            r->header = i;
        } else if (note < 0 &&
                   (r->header < 0 || strcmp(r->lines->at[i], r->lines->at[r->header]) != 0)) {
            note = i;
        }
    }
    return check_header(r, true);
}

static bool counts_rows(const tmk_column_rows *rows) {
    for (int i = 0; i < rows->count; i++)
        if (rows->at[i].x != i + (rows->at[0].x != 0))
            return false;
    return true;
}

static bool has_only_integers(const reading *r) {
    for (int i = 0; i < r->rows.count; i++)
        if (strpbrk(r->lines->at[r->rows.at[i].line - 1], ".\"eE"))
            return false;
    return true;
}

/* pandas and R write the rows' numbers first, in a column with no name. */
static bool read_rows(reading *r) {
    tmk_line model, header = {0};
    read_line(r, r->model, &model);
    r->width = model.filled;
    r->columns[0] = next_numeric(&model, 0);
    r->columns[1] = next_numeric(&model, r->columns[0] + 1);
    if (!read_block(r, &model))
        return false;
    if (r->header >= 0)
        read_line(r, r->header, &header);
    const int third = next_numeric(&model, r->columns[1] + 1);
    const bool numbered = third < model.count && header.filled > 1 && counts_rows(&r->rows);
    if (numbered && kind_of(r, &header, 0) == TMK_ITEM_EMPTY) {
        r->columns[0] = r->columns[1];
        r->columns[1] = third;
        return read_block(r, &model);
    }
    if (numbered && header.filled == model.filled - 1)
        return TMK_REFUSE(&r->error,
                          "line %d names one column too few, and the first may only count the "
                          "rows; remove that column, or name it",
                          r->header + 1);
    if (r->dialect.separator == TMK_COMMAS &&
        (header.filled > 1 ? model.numbers > header.count
                           : model.numbers > 3 && has_only_integers(r)))
        return TMK_REFUSE(&r->error,
                          "line %d has %d numbers, so some commas may lie within numbers; separate "
                          "by semicolons, or name every column in a header",
                          r->model + 1, model.numbers);
    return r->rows.count > 2 || model.numbers < 4 ||
           TMK_REFUSE(&r->error, "the table seems to lie in rows; it must be in two columns");
}

/* Both readings are whole. A point alone is taken for a decimal one, except beside semicolons. */
static void refuse_if_ambiguous(reading *points, const reading *commas) {
    for (int i = 0; i < TMK_MIN(points->rows.count, commas->rows.count); i++) {
        const tmk_column_row *a = &points->rows.at[i], *b = &commas->rows.at[i];
        const double one = a->x != b->x ? a->x : a->y, other = a->x != b->x ? b->x : b->y;
        const bool by_comma = one * one > other * other;
        if (one != other && (by_comma || points->dialect.separator == TMK_SEMICOLONS))
            tmk_error_set(&points->error, TMK_REFUSED,
                          "line %d has a number that may be %.15g or %.15g; write numbers without "
                          "marks for thousands, and one of them with more or fewer than three "
                          "decimals",
                          a->line, one, other);
    }
}

/* With whichever decimal mark serves, or gets further. */
static reading read_with_either_mark(reading points) {
    reading commas = points;
    points.dialect.decimal = '.';
    commas.dialect.decimal = ',';
    const bool by_points = read_rows(&points), by_commas = read_rows(&commas);
    if (by_points && by_commas)
        refuse_if_ambiguous(&points, &commas);
    const bool take_commas = !by_points && (by_commas || commas.rows.count > points.rows.count);
    free(take_commas ? points.rows.at : commas.rows.at);
    return take_commas ? commas : points;
}

/* People also use tabs as blanks, to line columns up. */
static reading read_lines(const tmk_lines *lines) {
    reading r = choose_separator(lines, TMK_TABS);
    if (r.model < 0) {
        tmk_error_set(&r.error, TMK_REFUSED,
                      "no line has two plain numbers, between commas, semicolons, tabs or blanks");
        return r;
    }
    r = read_with_either_mark(r);
    if (r.error.status == TMK_OK || r.dialect.separator != TMK_TABS)
        return r;
    reading other = choose_separator(lines, TMK_BLANKS);
    if (other.dialect.separator != TMK_BLANKS)
        return r;
    other = read_with_either_mark(other);
    free(other.error.status == TMK_OK ? r.rows.at : other.rows.at);
    return other.error.status == TMK_OK ? other : r;
}

tmk_column_rows tmk_columns_read(const char *bytes, size_t size, tmk_error *error) {
    char *text = tmk_decode(bytes, size, &(tmk_error){0});
    if (!text) {
        tmk_error_set(error, TMK_REFUSED, "this is not a text file; save it as CSV");
        return (tmk_column_rows){0};
    }
    tmk_lines lines = tmk_lines_create(text);
    const reading r = read_lines(&lines);
    tmk_lines_destroy(&lines);
    free(text);
    if (r.error.status == TMK_OK)
        return r.rows;
    free(r.rows.at);
    tmk_error_set(error, TMK_REFUSED, "%s", r.error.message);
    return (tmk_column_rows){0};
}
