#include "input/reader.h"

#include "base/file.h"
#include "input/decode.h"

#include <ctype.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_LIST = 32 }; /* that any key keeps */

bool tmk_reader_has_section(const tmk_reader *r, const char *section) {
    for (int i = 0; i < r->given->count; i++)
        if (strcmp(r->given->at[i].section, section) == 0)
            return true;
    return false;
}

tmk_scope tmk_reader_scope(const tmk_reader *r) {
    tmk_scope scope = r->formulas->scope;
    scope.count -= r->formulas->names_of_state;
    return scope;
}

const tmk_entry *tmk_reader_take(tmk_reader *r, const char *section, const char *name) {
    TMK_PUSH(r->known, tmk_format("%s.%s", section, name));
    tmk_entry *entry = tmk_entries_find(r->given, section, name);
    if (entry)
        entry->used = true;
    /* "--set key=" asks for the default. */
    return entry && (*entry->value || strcmp(entry->origin, "--set") != 0) ? entry : NULL;
}

void tmk_reader_fault(tmk_reader *r, const char *section, const char *name, const char *format,
                      ...) {
    char cause[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    const tmk_entry *entry = tmk_entries_find(r->given, section, name);
    tmk_fault(&r->faults, "%s: %.64s.%.80s: %s", entry ? entry->origin : r->file, section, name,
              cause);
}

const char *tmk_reader_resolve(tmk_reader *r, const char *section, const char *name,
                               const char *value) {
    tmk_entries_add(r->resolved, section, name, value, r->file);
    return r->resolved->at[r->resolved->count - 1].value;
}

char *tmk_reader_input_path(const tmk_reader *r, const tmk_entry *entry) {
    char *given = tmk_path_expand(entry->value), *file = tmk_format("%s", r->file),
         *beside =
             *given == '/' ? tmk_format("%s", given) : tmk_format("%s/%s", dirname(file), given),
         *whole = realpath(beside, NULL);
    if (!whole && strcmp(entry->origin, "--set") == 0)
        whole = realpath(given, NULL);
    free(given);
    free(file);
    free(whole ? beside : NULL);
    return whole ? whole : beside;
}

static bool read_number(const tmk_reader *r, const tmk_key *key, const char *text, double *value,
                        tmk_error *error) {
    const tmk_scope scope = tmk_reader_scope(r);
    tmk_expression e;
    if (!tmk_expression_read(&scope, text, &e, error))
        return false;
    free(e.text);
    if (!e.constant)
        return TMK_REFUSE(error, "'%.80s' must be a constant", text);
    const bool integer = key->type == TMK_KEY_INTEGER;
    const double most = key->most != 0 ? key->most : integer ? INT_MAX : HUGE_VAL;
    *value = integer ? round(e.value) : e.value;
    if (fabs(*value - e.value) > 1e-9)
        return TMK_REFUSE(error, "%.15g is not a whole number", e.value);
    if (*value < key->least || (key->above && *value == key->least))
        return TMK_REFUSE(error, "%.15g must be %s %g", *value, key->above ? "above" : "at least",
                          key->least);
    return *value <= most || TMK_REFUSE(error, "%.15g must be at most %.15g", *value, most);
}

/* Whether a space before `next` ends an item. It does not in "2 * pi" or "1 - a"; it does in "1
 * -1". */
static bool ends_item(char before, const char *next) {
    if (strchr("+-*/^<>=?:&|", before) || strchr("*/^<>=!?:&|,", *next))
        return false;
    return (*next != '+' && *next != '-') || next[1] != ' ';
}

/* Cuts the next item off a list, or returns NULL at its end. */
static char *next_item(char **rest) {
    char *item = *rest + strspn(*rest, " "), *c = item;
    for (int depth = 0; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        if (depth == 0 && *c == ',' && (c[1] == ' ' || !c[1]))
            break;
        if (depth == 0 && *c == ' ' && c[-1] != ' ' &&
            (!c[strspn(c, " ")] || ends_item(c[-1], c + strspn(c, " "))))
            break;
    }
    *rest = *c ? c + 1 : c;
    const bool found = *item;
    *c = '\0';
    return found ? item : NULL;
}

/* Returns how many values to keep, or zero after an error. */
static int read_list(const tmk_reader *r, const tmk_key *key, int items, const char *text,
                     double *values, tmk_error *error) {
    char *plain = tmk_plain_text(text), *rest = plain;
    int count = 0;
    for (const char *item; error->status == TMK_OK && (item = next_item(&rest)); count++)
        read_number(r, key, item, &values[TMK_MIN(count, LONGEST_LIST - 1)], error);
    free(plain);
    const int dim = r->dim, levels = TMK_MAX(r->levels, 1);
    if (count == 0)
        tmk_error_set(error, TMK_REFUSED, "there is no value");
    else if (key->shape == TMK_SETS_DIRECTIONS && count > 3)
        tmk_error_set(error, TMK_REFUSED, "%d items, but there are at most 3 directions", count);
    else if (key->shape == TMK_BY_DIRECTION && count != 1 && count != dim)
        tmk_error_set(error, TMK_REFUSED, "%d items, but domain.cells has %d", count, dim);
    else if (key->shape == TMK_BY_LEVEL && count != 1 && count < levels)
        tmk_error_set(error, TMK_REFUSED, "%d items, but amr.max_level needs one or %d", count,
                      levels);
    else if (key->shape == TMK_BY_ITEM && count != 1 && count != items)
        tmk_error_set(error, TMK_REFUSED, "%d items, but %s has %d", count, key->list, items);
    if (error->status != TMK_OK)
        return 0;
    const int kept = key->shape == TMK_BY_DIRECTION ? dim
                     : key->shape == TMK_BY_LEVEL   ? levels
                     : key->shape == TMK_BY_ITEM    ? items
                                                    : count;
    for (int i = count; i < kept; i++)
        values[i] = values[0];
    return kept;
}

static void read_numbers(tmk_reader *r, const tmk_key *key, const char *text, void *options,
                         tmk_text *shown, tmk_error *error) {
    void *to = (char *)options + key->offset;
    const int items = key->items ? key->items(r, options) : 0;
    double values[LONGEST_LIST] = {0};
    const bool single = key->shape == TMK_SINGLE || (key->shape == TMK_BY_ITEM && items == 0);
    const int count = single ? read_number(r, key, text, values, error)
                             : read_list(r, key, items, text, values, error);
    bool uniform = key->shape != TMK_SETS_DIRECTIONS;
    for (int i = 0; i < count; i++) {
        uniform = uniform && values[i] == values[0];
        if (key->type == TMK_KEY_INTEGER)
            ((int *)to)[i] = (int)values[i];
        else
            ((double *)to)[i] = values[i];
    }
    for (int i = 0; i < (uniform ? TMK_MIN(count, 1) : count); i++) {
        tmk_text_add(shown, "%s", i ? " " : "");
        tmk_text_add_number(shown, values[i]);
    }
    if (key->shape == TMK_SETS_DIRECTIONS)
        r->dim = count;
}

static void read_word(const tmk_key *key, const char *text, void *to, tmk_text *shown,
                      tmk_error *error) {
    static const char *const booleans[] = {"false",   "true",   "no", "yes", "off", "on", "0", "1",
                                           ".false.", ".true.", "f",  "t",   "n",   "y",  NULL};
    char *word = tmk_plain_text(text);
    for (char *c = word; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    const int index = key->type == TMK_KEY_WORD
                          ? 0
                          : tmk_word_index(key->choices ? key->choices : booleans, word);
    if (index < 0) {
        char *choices = key->choices ? tmk_word_list(key->choices) : tmk_format("true, false");
        tmk_error_set(error, TMK_REFUSED, "'%.80s' is not one of: %s", text, choices);
        free(choices);
    }
    if (key->type == TMK_KEY_CHOICE)
        *(int *)to = index;
    if (key->type == TMK_KEY_BOOLEAN)
        *(bool *)to = index % 2;
    tmk_text_add(shown, "%s", key->type == TMK_KEY_BOOLEAN ? booleans[index & 1] : word);
    free(word);
}

static const char *inherited(const tmk_reader *r, const tmk_key *key) {
    if (!key->formerly || !r->continued)
        return NULL;
    const tmk_entry *saved = tmk_entries_find(r->continued, key->section, key->name);
    return saved ? saved->value : key->formerly;
}

bool tmk_reader_value(tmk_reader *r, const tmk_key *key, void *options) {
    void *to = (char *)options + key->offset;
    const tmk_entry *entry = tmk_reader_take(r, key->section, key->name);
    if (!entry && !key->fallback && !r->stand_in) {
        if (key->required)
            tmk_reader_fault(r, key->section, key->name, "this key is missing");
        return !key->required;
    }
    const char *given = r->stand_in ? r->stand_in : entry ? entry->value : inherited(r, key);
    char *text = !given && key->choose ? key->choose(r, options)
                                       : tmk_format("%s", given ? given : key->fallback);
    tmk_error error = {0};
    tmk_text shown = {0};
    if (!*text)
        tmk_error_set(&error, TMK_REFUSED, "there is no value");
    else if (key->type == TMK_KEY_REAL || key->type == TMK_KEY_INTEGER)
        read_numbers(r, key, text, options, &shown, &error);
    else if (key->type == TMK_KEY_PATH)
        shown.at = tmk_path_expand(text);
    else
        read_word(key, text, to, &shown, &error);

    if (error.status != TMK_OK) {
        tmk_reader_fault(r, key->section, key->name, "%s", error.message);
    } else {
        const char *kept = tmk_reader_resolve(r, key->section, key->name, shown.at);
        if (key->type == TMK_KEY_WORD || key->type == TMK_KEY_PATH)
            *(const char **)to = kept;
    }
    free(shown.at);
    free(text);
    return error.status == TMK_OK;
}

static bool read_expression(tmk_reader *r, tmk_scope scope, const char *section, const char *name,
                            const char *fallback, tmk_expression *to) {
    const tmk_entry *entry = tmk_reader_take(r, section, name);
    tmk_error error = {0};
    if (!entry && !fallback)
        return false;
    if (!tmk_expression_read(&scope, entry ? entry->value : fallback, to, &error)) {
        tmk_reader_fault(r, section, name, "%s", error.message);
        return false;
    }
    tmk_reader_resolve(r, section, name, to->text);
    return true;
}

bool tmk_reader_expression(tmk_reader *r, const char *section, const char *name,
                           const char *fallback, tmk_expression *to) {
    return read_expression(r, tmk_reader_scope(r), section, name, fallback, to);
}

void tmk_reader_attribute(const tmk_reader *r, const char *section, const char *name,
                          tmk_formula *formula, int value) {
    const tmk_entry *entry = tmk_entries_find(r->given, section, name);
    if (entry && !formula->keys[value])
        formula->keys[value] = tmk_format("%s: %s.%s: ", entry->origin, section, name);
}

bool tmk_reader_formula(tmk_reader *r, const char *section, const char *name, const char *fallback,
                        tmk_formula *formula, int value) {
    tmk_reader_attribute(r, section, name, formula, value);
    return tmk_reader_expression(r, section, name, fallback, &formula->values[value]);
}

bool tmk_reader_formula_of_state(tmk_reader *r, const char *section, const char *name,
                                 tmk_formula *formula, int value) {
    tmk_reader_attribute(r, section, name, formula, value);
    return read_expression(r, r->formulas->scope, section, name, NULL, &formula->values[value]);
}

bool tmk_is_plain_name(const char *name, size_t longest) {
    return *name >= 'a' && *name <= 'z' &&
           !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] && strlen(name) <= longest;
}
