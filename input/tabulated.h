/* A function that a table gives: linear between its rows, and not a number beyond them. */
#ifndef TMK_INPUT_TABULATED_H
#define TMK_INPUT_TABULATED_H

#include "base/error.h"
#include "base/memory.h"

enum { TMK_TABLE_BYTES = 1 << 24 };

typedef struct {
    char *name;
    tmk_doubles pairs; /* x and y of each of two or more rows, with x rising */
} tmk_tabulated;

typedef TMK_LIST(tmk_tabulated) tmk_tabulated_list;

/* The pairs in a file, which are the caller's to free. There are none after a refusal. */
tmk_doubles tmk_tabulated_read(const char *path, tmk_error *error);

/* An argument that rounding has taken just beyond an end counts as that end. */
double tmk_tabulated_at(const tmk_tabulated *table, double x);

/* For errors, and for the caller to free: the table's range, and that `x` lies outside it. */
char *tmk_tabulated_range(const tmk_tabulated *table);
char *tmk_tabulated_miss(const tmk_tabulated *table, double x);

/* An exact spelling wins; otherwise letter case is free if that leaves one. NULL for none. */
const tmk_tabulated *tmk_tabulated_find(const tmk_tabulated_list *list, const char *name);

/* For a checkpoint, the tables follow one another, each after its number of values. Unpacking takes
 * the one at `*place` and moves that on. It gives no pairs if they make no sense. */
tmk_doubles tmk_tabulated_pack(const tmk_tabulated_list *list);
tmk_doubles tmk_tabulated_unpack(const tmk_doubles *packed, int *place);

void tmk_tabulated_destroy(tmk_tabulated_list *list);

#endif
