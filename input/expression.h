/* Expressions: reading them as people type them, and the names that they may use. */
#ifndef TMK_INPUT_EXPRESSION_H
#define TMK_INPUT_EXPRESSION_H

#include "input/tabulated.h"

#include <stdint.h>

enum {
    TMK_FORMULA_LENGTH = 4000,
    TMK_FORMULA_DEPTH = 64,
    TMK_NAME_LENGTH = 64,
    TMK_MAX_NAMES = 320
};

/* A set of a scope's names. */
typedef struct {
    uint64_t bits[TMK_MAX_NAMES / 64];
} tmk_name_set;

typedef struct {
    char *text;        /* in the one spelling that input/compile.h reads; NULL for none */
    tmk_name_set uses; /* the varying names, also those used through other names */
    unsigned kinds;    /* a bit for each kind of side that it names, also through other names */
    bool constant;
    double value; /* if constant */
} tmk_expression;

/* An input has no text and is not constant. */
typedef struct {
    char *name;
    tmk_expression expression;
} tmk_name;

/* Tables are called, so one may share its name with a value. */
typedef struct {
    TMK_LIST(tmk_name);
    const tmk_tabulated_list *tables; /* may be NULL */
} tmk_scope;

/* Where the first inputs are in every scope. */
enum { TMK_NAME_X, TMK_NAME_T = 3, TMK_NAME_LEVEL, TMK_NAME_XI = 6 /* if mapped */ };

static inline bool tmk_uses(const tmk_name_set *set, int name) {
    return set->bits[name / 64] >> name % 64 & 1;
}

/* x, y, z, t, level and pi; on a mapped grid, also xi and eta. */
tmk_scope tmk_scope_create(bool mapped);
void tmk_scope_destroy(tmk_scope *scope);

/* The index of exactly this name, or -1. */
int tmk_scope_find(const tmk_scope *scope, const char *name);

/* Takes over the expression, even on refusing the name. */
bool tmk_scope_add(tmk_scope *scope, const char *name, tmk_expression expression, tmk_error *error);

/* Refuses what cannot be the name of a table. */
bool tmk_check_table_name(const char *name, tmk_error *error);

/* The text of the result is the caller's to free, and is NULL on failure. */
bool tmk_expression_read(const tmk_scope *scope, const char *typed, tmk_expression *expression,
                         tmk_error *error);

/* How many characters at the start of the text make a name. */
size_t tmk_name_length(const char *text);

#endif
