#include "input/entries.h"

#include "input/decode.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>
#include <string.h>

static char *trim(char *text) {
    while (isspace((unsigned char)*text))
        text++;
    for (size_t n = strlen(text); n > 0 && isspace((unsigned char)text[n - 1]); n--)
        text[n - 1] = '\0';
    return text;
}

/* Lower case, up to a point after which the user's own spelling counts. */
static char *normal_name(const char *name, const char *section) {
    char *plain = tmk_plain_text(name), *normal = tmk_format("%s", trim(plain));
    free(plain);
    const bool invented = strcmp(section, "define") == 0 || strcmp(section, "table") == 0;
    for (char *c = normal; *c && !invented && (*c != '.' || strcmp(section, "output") != 0); c++)
        *c = (char)tolower((unsigned char)*c);
    return normal;
}

/* Within quotes, the quote itself is written twice. */
static char *unquote(char *value) {
    const size_t n = strlen(value);
    const char quote = value[0];
    if (n < 2 || (quote != '"' && quote != '\'') || value[n - 1] != quote)
        return value;
    char *out = value;
    for (size_t i = 1; i < n - 1; i += value[i] == quote && value[i + 1] == quote ? 2 : 1)
        *out++ = value[i];
    *out = '\0';
    return value;
}

void tmk_entries_add(tmk_entries *entries, const char *section, const char *name, const char *value,
                     const char *origin) {
    tmk_entry entry = {.section = normal_name(section, ""),
                       .value = tmk_format("%s", value),
                       .origin = tmk_format("%s", origin)};
    entry.name = normal_name(name, entry.section);
    TMK_PUSH(*entries, entry);
}

tmk_entry *tmk_entries_find(const tmk_entries *entries, const char *section, const char *name) {
    for (int i = 0; i < entries->count; i++)
        if (strcmp(entries->at[i].section, section) == 0 && strcmp(entries->at[i].name, name) == 0)
            return &entries->at[i];
    return NULL;
}

static void remove_entry(tmk_entries *entries, tmk_entry *entry) {
    free(entry->section);
    free(entry->name);
    free(entry->value);
    free(entry->origin);
    memmove(entry, entry + 1, (size_t)(&entries->at[--entries->count] - entry) * sizeof *entry);
}

/* The entry that the last one repeats, or NULL. */
static tmk_entry *repeated(const tmk_entries *entries) {
    const tmk_entry *last = &entries->at[entries->count - 1];
    tmk_entry *first = tmk_entries_find(entries, last->section, last->name);
    return first == last ? NULL : first;
}

typedef struct {
    tmk_entries *entries;
    tmk_faults *faults;
    const char *file;
    char *rest;
    bool saved, in_tables;
    int line;
    char *value;      /* of the last line */
    char *unanswered; /* the last line, if it should have held a key and inih has not said so */
} parser;

/* A comment starts a line or follows a space, outside a value's quotes. */
static void cut_comment(char *line) {
    char *value = strpbrk(line, "=:#;");
    value = value && (*value == '=' || *value == ':') ? value + 1 + strspn(value + 1, " \t") : NULL;
    char quote = '\0';
    for (char *c = line; *c; c++) {
        if (c == value && (*c == '"' || *c == '\''))
            quote = *c;
        else if (*c == quote && c[1] == quote)
            c++;
        else if (*c == quote)
            quote = '\0';
        else if (!quote && (*c == '#' || *c == ';') &&
                 (c == line || isspace((unsigned char)c[-1]) || strchr("]\"", c[-1])))
            c[0] = c[1] = '\0';
    }
}

/* inih names only a file's first error, and how it treats long lines, indentation and comments is
 * fixed when it is built. So it is given each line trimmed, and only up to its value. */
static char *next_line(char *out, int room, void *stream) {
    parser *p = stream;
    if (p->unanswered)
        tmk_fault(p->faults, "%s:%d: expected 'key = value' or '[section]', not '%.80s'", p->file,
                  p->line, p->unanswered);
    free(p->unanswered);
    p->unanswered = NULL;
    const char *raw = strsep(&p->rest, "\n");
    if (!raw)
        return NULL;
    p->line++;
    /* The spare byte is for cut_comment(). A path keeps its typography, which may be meant. */
    char *spaced = tmk_format("%s ", raw), *plain = tmk_plain_text(spaced);
    char *line = trim(plain);
    if (*line == '[')
        p->in_tables = strncasecmp(line + 1 + strspn(line + 1, " "), "table", 5) == 0;
    else if (p->in_tables || strncasecmp(line, "dir", 3) == 0 ||
             (strncasecmp(line, "from", 4) == 0 && strchr(" =:", line[4])))
        line = *line && !strchr("#;", *line) ? spaced : line;
    cut_comment(line);
    line = trim(line);
    const size_t key = *line == '[' ? strlen(line) : strcspn(line, "=:");
    snprintf(out, (size_t)room, "%.*s%.1s\n", (int)TMK_MIN(key, (size_t)room - 8), line,
             line + key);
    free(p->value);
    p->value = tmk_format("%s", line[key] ? trim(line + key + 1) : "");
    if (*line && (*line != '[' || strchr(line, ']') != line + strlen(line) - 1))
        p->unanswered = tmk_format("%s", line);
    free(spaced);
    free(plain);
    return out;
}

static int take_entry(void *context, const char *section, const char *name, const char *value) {
    (void)value;
    parser *p = context;
    free(p->unanswered);
    p->unanswered = NULL;
    char *origin = tmk_format("%s:%d", p->file, p->line);
    if (p->entries->count >= TMK_CASE_KEYS && !p->saved) {
        tmk_fault(p->faults, "%s: a case may have at most %d keys", origin, TMK_CASE_KEYS);
        p->rest = NULL;
    } else if (!*section) {
        tmk_fault(p->faults, "%s: '%.80s' comes before any [section]", origin, name);
    } else {
        tmk_entries_add(p->entries, section, name, p->value, origin);
        tmk_entry *last = &p->entries->at[p->entries->count - 1];
        unquote(last->value);
        const tmk_entry *first = repeated(p->entries);
        if (first) {
            tmk_fault(p->faults, "%s: %s.%s: repeated; it was first given at %s", origin,
                      last->section, last->name, first->origin);
            remove_entry(p->entries, last);
        }
    }
    free(origin);
    return 1;
}

void tmk_entries_parse(tmk_entries *entries, const char *file, const char *bytes, size_t size,
                       bool saved, tmk_faults *faults) {
    tmk_error error = {0};
    char *text = tmk_decode(bytes, size, &error);
    if (!text) {
        tmk_fault(faults, "%s: %s", file, error.message);
        return;
    }
    parser p = {.entries = entries, .faults = faults, .file = file, .rest = text, .saved = saved};
    ini_parse_stream(next_line, &p, take_entry, &p);
    free(p.value);
    free(text);
}

void tmk_entries_override(tmk_entries *entries, const char *assignment, tmk_faults *faults) {
    char *section = tmk_format("%s", assignment), *dot = strchr(section, '.'),
         *equals = strchr(section, '=');
    if (!dot || !equals || dot > equals || strpbrk(section, "\r\n")) {
        tmk_fault(faults, "--set: expected section.key=value on one line, not '%.80s'", assignment);
        free(section);
        return;
    }
    *dot = *equals = '\0';
    tmk_entries_add(entries, section, dot + 1, unquote(trim(equals + 1)), "--set");
    free(section);
    /* The new value takes the old one's place, since the order of [define] matters. */
    tmk_entry *last = &entries->at[entries->count - 1], *first = repeated(entries);
    if (!first)
        return;
    const tmk_entry old = *first;
    *first = *last;
    *last = old;
    remove_entry(entries, last);
    if (!*first->value)
        remove_entry(entries, first);
}

char *tmk_entries_text(const tmk_entries *entries) {
    tmk_text text = {0};
    tmk_text_add(&text, "%s", "");
    for (int i = 0; i < entries->count; i++) {
        const tmk_entry *e = &entries->at[i];
        if (i == 0 || strcmp(e->section, e[-1].section) != 0)
            tmk_text_add(&text, "%s[%s]\n", i ? "\n" : "", e->section);
        const bool quoted = strpbrk(e->value, "#;\"'") || isspace((unsigned char)e->value[0]) ||
                            (*e->value && isspace((unsigned char)e->value[strlen(e->value) - 1]));
        tmk_text_add(&text, "%s = %s", e->name, quoted ? "\"" : "");
        for (const char *c = e->value; *c; c++)
            tmk_text_add(&text, *c == '"' ? "%c\"" : "%c", *c);
        tmk_text_add(&text, "%s\n", quoted ? "\"" : "");
    }
    return text.at;
}

void tmk_entries_destroy(tmk_entries *entries) {
    while (entries->count > 0)
        remove_entry(entries, &entries->at[entries->count - 1]);
    free(entries->at);
    *entries = (tmk_entries){0};
}
