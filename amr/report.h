/* What tasks have to say about a step. Entries combine by maximum or by exact sum, so the order
 * in which tasks finish changes nothing. */
#ifndef TMK_AMR_REPORT_H
#define TMK_AMR_REPORT_H

#include "amr/geometry.h"
#include "base/error.h"
#include "base/sum.h"

/* A shorter step may cure an unphysical update, or a source that is not finite for a state which
 * the step has overshot. It will not cure any other formula. */
typedef enum { TMK_NO_FAILURE, TMK_BAD_UPDATE, TMK_BAD_SOURCE, TMK_BAD_FORMULA } tmk_failure_kind;

typedef struct {
    tmk_failure_kind kind;
    tmk_point where;
    bool refluxed;      /* it was found just after flux correction */
    char key[1024];     /* the places in the case that caused it, as the start of an error */
    char message[1536]; /* what is wrong, where and when */
} tmk_failure;

enum { TMK_MAX_WARNINGS = 8 };

/* What has been found of something that a run may warn of. Zeroed, it is nothing. */
typedef struct {
    int64_t count;
    double weight; /* of the worst instance, which is at `where` */
    tmk_point where;
    double lo[3], hi[3]; /* around all of them */
    tmk_sum amount;      /* of whatever the warning sums */
} tmk_finding;

typedef struct {
    double rate;       /* the largest wave speed over level 0's spacing */
    tmk_point fastest; /* the centre of the patch that has it */
    double diffusion;  /* the largest such rate of diffusion; closing a step adds it to `rate` */
    double source;     /* the rate that sources ask for, to which closing a step raises `rate` */
    int64_t repaired, floored;
    tmk_sum diagnostic;
    int64_t diagnosed_cells;
    tmk_finding findings[TMK_MAX_WARNINGS]; /* by the set-up's warning */
    bool incomplete;                        /* tasks were skipped */
    bool stop;                              /* some rank wants the run to end */
    tmk_failure failure;                    /* the earliest of the gravest kind */
} tmk_report;

void tmk_report_combine(tmk_report *sum, const tmk_report *other);

/* The two limits on the step: the fastest wave in each direction, and a diffusivity. */
void tmk_report_speeds(tmk_report *report, const tmk_geometry *g, const double speed[3],
                       const tmk_point *where);
void tmk_report_diffusivity(tmk_report *report, const tmk_geometry *g, int level,
                            double diffusivity);

/* A third: one over the longest step that a source allows a level. */
void tmk_report_source(tmk_report *report, const tmk_geometry *g, int level, double rate);

/* Brings all three into `rate`, once all tasks have reported. */
void tmk_report_close(tmk_report *report);

/* The sum over a brick of a quantity whose mean goes into the history. */
void tmk_report_diagnostic(tmk_report *report, double sum, int64_t cells);
double tmk_report_mean_diagnostic(const tmk_report *report);

/* One instance for one of the set-up's warnings, unless the weight is zero. Among equals, the first
 * counts as the worst. */
void tmk_report_finding(tmk_report *report, int warning, double weight, const tmk_point *where);
void tmk_finding_combine(tmk_finding *sum, const tmk_finding *other);

/* Whether a failure would be the one to report. If not, its text need not be made. */
bool tmk_report_wants(const tmk_report *report, tmk_failure_kind kind, const tmk_point *where);

/* The message becomes "`cause` at `where``details`". This takes over `key` and `details`, and
 * either may be NULL. */
void tmk_report_failure(tmk_report *report, const tmk_geometry *g, tmk_failure_kind kind,
                        const tmk_point *where, char *key, const char *cause, char *details);

#endif
