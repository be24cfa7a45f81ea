/* summary.json. Its strings are all the program's own words, so none needs escaping. */
#include "base/file.h"
#include "config.h"
#include "driver/session.h"

#include <inttypes.h>

static void add_number(tmk_text *text, const char *name, double value) {
    tmk_text_add(text, "  \"%s\": ", name);
    tmk_text_add_number(text, value);
    tmk_text_add(text, ",\n");
}

static void add_lists(tmk_text *text, const tmk_hierarchy *h, const tmk_usage *usage) {
    tmk_text_add(text, "  \"levels\": [");
    for (int l = 0; l < h->count; l++)
        tmk_text_add(text, "%s\n    {\"patches\": %d, \"cells\": %" PRId64 "}", l ? "," : "",
                     h->levels[l]->layout->count, tmk_layout_cells(h->levels[l]->layout));
    tmk_text_add(text, "\n  ],\n  \"tasks\": {");
    for (int c = 0, listed = 0; c < usage->codelet_count; c++) {
        const tmk_codelet_usage *u = &usage->codelets[c];
        if (u->count > 0)
            tmk_text_add(text, "%s\n    \"%s\": {\"count\": %.0f, \"seconds\": %.9f}",
                         listed++ ? "," : "", u->name, u->count, u->seconds);
    }
    tmk_text_add(text, "\n  }\n");
}

void tmk_summary_write(tmk_session *s, const tmk_outcome *outcome) {
    if (s->ranks.rank != 0)
        return;
    const tmk_progress *p = &s->hierarchy.progress;
    const tmk_runtime_info *info = tmk_runtime_describe(s->engine.runtime);
    tmk_text text = {0};
    tmk_text_add(&text, "{\n  \"version\": \"%s\",\n  \"status\": \"%s\",\n", PACKAGE_VERSION,
                 outcome->status);
    add_number(&text, "steps", (double)p->step);
    add_number(&text, "time", p->time);
    tmk_text_add(&text, "  \"cell_updates\": %" PRId64 ",\n", p->cell_updates);
    add_number(&text, "wall_seconds", outcome->wall_seconds);
    add_number(&text, "ranks", s->ranks.size);
    add_number(&text, "workers", info->all_workers);
    add_number(&text, "numa_domains", info->domains);
    tmk_text_add(&text, "  \"scheduler\": \"%s\",\n  \"simd\": \"%s\",\n", info->scheduler,
                 tmk_isa_name(s->c->isa));
    add_number(&text, "retries", (double)p->retries);
    add_number(&text, "repaired_cells", (double)p->repaired_cells);
    add_number(&text, "floored_cells", (double)p->floored_cells);
    for (int w = 0; w < s->c->problem.setup.warning_count; w++) {
        const tmk_warning *warning = &s->c->problem.setup.warnings[w];
        if (warning->count_name)
            add_number(&text, warning->count_name, (double)s->findings[w].count);
        if (warning->amount_name)
            add_number(&text, warning->amount_name, tmk_sum_value(&s->findings[w].amount));
    }
    add_number(&text, "idle_fraction", outcome->usage.idle_fraction);
    add_number(&text, "submit_seconds", outcome->usage.submit_seconds);
    add_number(&text, "cpu_seconds", outcome->usage.cpu_seconds);
    add_number(&text, "imbalance", outcome->usage.imbalance);
    add_number(&text, "peak_resident_bytes", outcome->peak_resident_bytes);
    add_number(&text, "peak_buffer_bytes", outcome->usage.peak_bytes);
    add_number(&text, "peak_buffers", outcome->usage.peak_buffers);
    tmk_text_add(&text, "  \"checksum\": \"%016" PRIx64 "\",\n", outcome->checksum);
    if (s->command.predicted_cores)
        tmk_text_add(&text, "  \"prediction\": {\"cores\": %d, \"seconds\": %.9f},\n",
                     s->command.predicted_cores, outcome->predicted_seconds);
    add_lists(&text, &s->hierarchy, &outcome->usage);
    tmk_text_add(&text, "}\n");
    char *path = tmk_format("%s/summary.json", s->c->output.directory);
    tmk_file_write(path, text.at, &s->error);
    free(path);
    free(text.at);
}
