/* A case as text: its keys and values, and where each was given. Nothing here knows what they mean.
 */
#ifndef TMK_INPUT_ENTRIES_H
#define TMK_INPUT_ENTRIES_H

#include "base/memory.h"
#include "input/faults.h"

enum { TMK_CASE_BYTES = 1 << 20, TMK_CASE_KEYS = 5000 };

typedef struct {
    char *section, *name; /* in lower case, apart from the names that the user invents */
    char *value;          /* without its comment or enclosing quotes */
    char *origin;         /* "file:line" or "--set" */
    bool used;
} tmk_entry;

typedef TMK_LIST(tmk_entry) tmk_entries;

/* Adds the entries of INI text in any encoding. `file` is for messages. Text that a run has
 * `saved` may have any number of keys, as defaults and --set have added to it. */
void tmk_entries_parse(tmk_entries *entries, const char *file, const char *bytes, size_t size,
                       bool saved, tmk_faults *faults);

/* Applies "section.key=value". An empty value removes the key. */
void tmk_entries_override(tmk_entries *entries, const char *assignment, tmk_faults *faults);

/* Copies the strings. */
void tmk_entries_add(tmk_entries *entries, const char *section, const char *name, const char *value,
                     const char *origin);
tmk_entry *tmk_entries_find(const tmk_entries *entries, const char *section, const char *name);

/* INI text that parses back to the same entries, for the caller to free. */
char *tmk_entries_text(const tmk_entries *entries);
void tmk_entries_destroy(tmk_entries *entries);

#endif
