/* The task graph of the record's first coarse steps, in Graphviz's DOT language. */
#include "runtime/record.h"

enum { STEPS_DRAWN = 2 };

/* Step 0 is the set-up. */
static int64_t first_step(const tmk_record *record) {
    int64_t first = INT64_MAX - STEPS_DRAWN;
    for (int i = 0; i < record->event_count; i++)
        if (record->events[i].step > 0)
            first = TMK_MIN(first, record->events[i].step);
    return first;
}

static bool drawn(const tmk_event *event, int64_t first) {
    return event->kind <= TMK_EVENT_RECEIVE && event->step >= first &&
           event->step < first + STEPS_DRAWN;
}

void tmk_record_write_graphviz(const tmk_record *record, FILE *file) {
    const int64_t first = first_step(record);
    fputs("strict digraph tasks {\n  node [shape=box, style=filled, colorscheme=pastel19, "
          "fontname=sans];\n",
          file);
    for (int i = 0; i < record->event_count; i++) {
        const tmk_event *e = &record->events[i];
        if (!drawn(e, first))
            continue;
        if (e->kind == TMK_EVENT_TASK)
            fprintf(file, "  e%d [label=\"%s\\nlevel %d, step %lld, rank %d\", fillcolor=%d];\n", i,
                    record->codelets[e->codelet], e->level, (long long)e->step, e->rank,
                    e->level % 9 + 1);
        else
            fprintf(file,
                    "  e%d [label=\"%s rank %d\\n%.0f bytes\", shape=ellipse, style=dashed];\n", i,
                    e->kind == TMK_EVENT_SEND ? "to" : "from", e->peer, e->bytes);
    }
    for (int i = 0; i < record->edge_count; i++) {
        const tmk_edge edge = record->edges[i];
        if (drawn(&record->events[edge.from], first) && drawn(&record->events[edge.to], first))
            fprintf(file, "  e%d -> e%d;\n", edge.from, edge.to);
    }
    fputs("}\n", file);
}
