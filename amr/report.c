#include "amr/report.h"

#include <math.h>
#include <stdio.h>

bool tmk_report_wants(const tmk_report *report, tmk_failure_kind kind, const tmk_point *where) {
    return kind > report->failure.kind ||
           (kind == report->failure.kind && tmk_point_precedes(where, &report->failure.where));
}

static void note_rate(tmk_report *report, double rate, const tmk_point *where) {
    if (rate > report->rate ||
        (rate == report->rate && tmk_point_precedes(where, &report->fastest))) {
        report->rate = rate;
        report->fastest = *where;
    }
}

static void place_finding(tmk_finding *f, double weight, const tmk_point *where, const double lo[3],
                          const double hi[3]) {
    if (weight > f->weight || (weight == f->weight && tmk_point_precedes(where, &f->where))) {
        f->weight = weight;
        f->where = *where;
    }
    for (int d = 0; d < 3; d++) {
        f->lo[d] = f->count > 0 ? TMK_MIN(f->lo[d], lo[d]) : lo[d];
        f->hi[d] = f->count > 0 ? TMK_MAX(f->hi[d], hi[d]) : hi[d];
    }
}

void tmk_report_finding(tmk_report *report, int warning, double weight, const tmk_point *where) {
    if (!(weight > 0))
        return;
    place_finding(&report->findings[warning], weight, where, where->x, where->x);
    report->findings[warning].count++;
}

void tmk_finding_combine(tmk_finding *sum, const tmk_finding *other) {
    if (other->count == 0)
        return;
    place_finding(sum, other->weight, &other->where, other->lo, other->hi);
    sum->count += other->count;
    tmk_sum_combine(&sum->amount, &other->amount);
}

void tmk_report_combine(tmk_report *sum, const tmk_report *other) {
    note_rate(sum, other->rate, &other->fastest);
    if (tmk_report_wants(sum, other->failure.kind, &other->failure.where))
        sum->failure = other->failure;
    sum->diffusion = fmax(sum->diffusion, other->diffusion);
    sum->source = fmax(sum->source, other->source);
    sum->repaired += other->repaired;
    sum->floored += other->floored;
    tmk_sum_combine(&sum->diagnostic, &other->diagnostic);
    sum->diagnosed_cells += other->diagnosed_cells;
    for (int w = 0; w < TMK_MAX_WARNINGS; w++)
        tmk_finding_combine(&sum->findings[w], &other->findings[w]);
    sum->incomplete = sum->incomplete || other->incomplete;
    sum->stop = sum->stop || other->stop;
}

void tmk_report_speeds(tmk_report *report, const tmk_geometry *g, const double speed[3],
                       const tmk_point *where) {
    double rate = 0;
    for (int d = 0; d < g->dim; d++)
        rate = fmax(rate, speed[d] / g->dx[0][d]);
    note_rate(report, rate, where);
}

/* Diffusion grows as cells shrink, faster than a level's step does. */
void tmk_report_diffusivity(tmk_report *report, const tmk_geometry *g, int level,
                            double diffusivity) {
    double rate = 0;
    for (int d = 0; d < g->dim && diffusivity > 0; d++)
        rate += 2 * diffusivity / (g->dx[0][d] * g->dx[level][d]);
    report->diffusion = fmax(report->diffusion, rate);
}

void tmk_report_source(tmk_report *report, const tmk_geometry *g, int level, double rate) {
    report->source = fmax(report->source, rate * g->dx[level][0] / g->dx[0][0]);
}

/* Added within each patch, waves and diffusion would make the step depend on where patches are cut.
 * A source that is faster still just holds the gas in equilibrium, and is not followed further. */
void tmk_report_close(tmk_report *report) {
    enum { MOST_SHORTENING = 16 };
    report->rate += report->diffusion;
    report->rate = fmax(report->rate, fmin(report->source, MOST_SHORTENING * report->rate));
}

void tmk_report_diagnostic(tmk_report *report, double sum, int64_t cells) {
    tmk_sum_add(&report->diagnostic, sum);
    report->diagnosed_cells += cells;
}

double tmk_report_mean_diagnostic(const tmk_report *report) {
    return tmk_sum_value(&report->diagnostic) / (double)TMK_MAX(report->diagnosed_cells, 1);
}

void tmk_report_failure(tmk_report *report, const tmk_geometry *g, tmk_failure_kind kind,
                        const tmk_point *where, char *key, const char *cause, char *details) {
    if (tmk_report_wants(report, kind, where)) {
        tmk_failure *f = &report->failure;
        tmk_text place = {0};
        tmk_point_describe(g, where, &place);
        f->kind = kind;
        f->where = *where;
        f->refluxed = false;
        snprintf(f->key, sizeof f->key, "%s", key ? key : "");
        snprintf(f->message, sizeof f->message, "%s at %s%s", cause, place.at,
                 details ? details : "");
        free(place.at);
    }
    free(key);
    free(details);
}
