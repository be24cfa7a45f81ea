/* history.csv. Every rank keeps the rows, for checkpoints; rank 0 writes them as they come. */
#ifndef TMK_IO_HISTORY_H
#define TMK_IO_HISTORY_H

#include "amr/hierarchy.h"
#include "amr/tasks/coarse_step.h"
#include "io/table.h"
#include "physics/system.h"

typedef struct {
    tmk_doubles rows;
    int columns, integrals;
    tmk_table table;
    const tmk_variable *variables; /* conserved */
} tmk_history;

int tmk_history_columns(const tmk_system *system);

/* Starts with a copy of `earlier`. With a directory, replaces the file there by those rows. */
void tmk_history_open(tmk_history *history, const tmk_system *system, const tmk_doubles *earlier,
                      const char *directory, tmk_error *error);
void tmk_history_add(tmk_history *history, const tmk_hierarchy *hierarchy, const tmk_totals *totals,
                     tmk_error *error);
void tmk_history_close(tmk_history *history);

#endif
