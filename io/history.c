#include "io/history.h"

enum { LEADING_COLUMNS = 4 };

static void format_rows(const tmk_history *history, int first, tmk_text *text) {
    for (int i = first; i < history->rows.count; i++) {
        tmk_text_add_number(text, history->rows.at[i]);
        tmk_text_add(text, "%c", (i + 1) % history->columns ? ',' : '\n');
    }
}

int tmk_history_columns(const tmk_system *system) {
    return LEADING_COLUMNS + tmk_visible(system) + (system->diagnostic != NULL);
}

void tmk_history_open(tmk_history *history, const tmk_system *system, const tmk_doubles *earlier,
                      const char *directory, tmk_error *error) {
    *history = (tmk_history){.columns = tmk_history_columns(system),
                             .integrals = tmk_visible(system),
                             .variables = system->conserved};
    for (int i = 0; i < earlier->count; i++)
        TMK_PUSH(history->rows, earlier->at[i]);
    if (!directory)
        return;
    tmk_text text = {0};
    tmk_text_add(&text, "step,time,dt,cells");
    for (int c = 0; c < tmk_visible(system); c++)
        tmk_text_add(&text, ",%s",
                     system->conserved[c].total ? system->conserved[c].total
                                                : system->conserved[c].name);
    if (system->diagnostic)
        tmk_text_add(&text, ",%s", system->diagnostic_name);
    tmk_text_add(&text, "\n");
    format_rows(history, 0, &text);
    tmk_table_open(&history->table, directory, "history.csv", text.at, error);
    free(text.at);
}

void tmk_history_add(tmk_history *history, const tmk_hierarchy *h, const tmk_totals *totals,
                     tmk_error *error) {
    const double leading[LEADING_COLUMNS] = {(double)h->progress.step, h->progress.time,
                                             h->progress.dt, (double)tmk_hierarchy_cells(h)};
    for (int c = 0; c < LEADING_COLUMNS; c++)
        TMK_PUSH(history->rows, leading[c]);
    for (int c = 0; c < history->integrals; c++)
        TMK_PUSH(history->rows,
                 totals->integrals[c] + history->variables[c].offset * totals->volume);
    if (history->columns > LEADING_COLUMNS + history->integrals)
        TMK_PUSH(history->rows, totals->diagnostic);
    tmk_text text = {0};
    format_rows(history, history->rows.count - history->columns, &text);
    tmk_table_add(&history->table, &text, error);
}

void tmk_history_close(tmk_history *history) {
    tmk_table_close(&history->table);
    free(history->rows.at);
}
