/* The keys of the engine itself: [time], [amr] and [runtime]. */
#include "case/keys.h"

#include <math.h>

static double safe_cfl(const tmk_scheme *scheme) {
    const double *by_solver = scheme->solver_cfl;
    return by_solver && scheme->solver >= 0 && by_solver[scheme->solver] > 0
               ? by_solver[scheme->solver]
               : scheme->safe_cfl;
}

static char *default_cfl(const tmk_reader *r, const void *options) {
    (void)options;
    return tmk_number_text(safe_cfl(tmk_problem_of(r)->scheme));
}

/* Waves speed up as initial jumps break. */
static char *default_initial_cfl(const tmk_reader *r, const void *options) {
    (void)options;
    const tmk_problem *problem = tmk_problem_of(r);
    return tmk_number_text(
        (problem->setup.time.cfl > 0 ? problem->setup.time.cfl : safe_cfl(problem->scheme)) / 2);
}

static char *default_max_patch(const tmk_reader *r, const void *options) {
    (void)options;
    static const char *const sides[] = {"8192", "256", "64 32 32"};
    return tmk_format("%s", sides[r->dim - 1]);
}

static void check_max_steps(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    if (c->problem.setup.time.max_steps < 0 && !tmk_reader_take(r, key->section, "end"))
        tmk_reader_fault(r, key->section, "end",
                         "this key is missing, and so is time.max_steps: the run would never end");
}

static void check_cfl(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    double *cfl = (double *)((char *)c + key->offset);
    const tmk_scheme *scheme = c->problem.scheme;
    if (*cfl <= scheme->cfl_limit)
        return;
    tmk_reader_fault(r, key->section, key->name, "%g is over %g, where %s becomes unstable", *cfl,
                     scheme->cfl_limit, scheme->name);
    *cfl = scheme->cfl_limit;
}

static void check_ratio(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const tmk_gridding *g = &c->problem.setup.gridding;
    const int *n = c->problem.setup.geometry.cells;
    double extent = TMK_MAX(n[0], TMK_MAX(n[1], n[2]));
    for (int l = 0; l < TMK_MAX(g->max_level, 1); l++) {
        extent *= l < g->max_level ? g->ratio[l] : 1;
        if (g->ratio[l] % 2 == 0)
            continue;
        tmk_reader_fault(r, key->section, key->name, "%d is not even", g->ratio[l]);
        return;
    }
    if (extent > TMK_MAX_EXTENT)
        tmk_reader_fault(r, key->section, "max_level",
                         "the finest level would span %.3g cells; the limit is %d", extent,
                         TMK_MAX_EXTENT);
}

static void check_max_level(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    r->levels = c->problem.setup.gridding.max_level;
    if (r->levels > 0 && !c->problem.scheme->prolong)
        tmk_reader_fault(r, key->section, key->name, "%s runs on one level, as %s", c->method,
                         c->problem.scheme->confined);
}

static const tmk_key keys[] = {
    {"initial", "from", TMK_OWN(tmk_read_start_file), .may_change = true,
     .help =
         "A plot file to start from, on any mesh. Its path starts at the case file. The formulas "
         "then give only what it lacks."},

    {"time", "end", TMK_REAL(tmk_case, problem.setup.time.end), .may_change = true,
     .help = "The final time. This or max_steps is required."},
    {"time", "max_steps", TMK_INTEGER(tmk_case, problem.setup.time.max_steps), .may_change = true,
     .then = check_max_steps, .help = "The last coarse step."},
    {"time", "cfl", TMK_REAL(tmk_case, problem.setup.time.cfl), .fallback = "as in the last table",
     .choose = default_cfl, .above = true, .may_change = true, .then = check_cfl,
     .help = "The Courant number to aim for, in the direction where it is largest. For weno the "
             "default is 0.8 with order 3 or with convection = weno."},
    {"time", "initial_cfl", TMK_REAL(tmk_case, problem.setup.time.initial_cfl),
     .fallback = "half of cfl", .choose = default_initial_cfl, .above = true, .may_change = true,
     .then = check_cfl,
     .help = "The same for the first step. Steps then grow by at most a quarter each."},
    {"time", "fixed_dt", TMK_REAL(tmk_case, problem.setup.time.fixed_dt), .above = true,
     .may_change = true,
     .help = "The coarse step, shortened only to land on a frame or the end. The run fails if it "
             "proves too long."},
    {"time", "wall_limit", TMK_REAL(tmk_case, problem.setup.time.wall_limit), .above = true,
     .may_change = true,
     .help =
         "Seconds after which the run writes a checkpoint and stops, at the end of a coarse step."},

    {"amr", "max_level", TMK_INTEGER(tmk_case, problem.setup.gridding.max_level), .fallback = "0",
     .most = TMK_MAX_LEVELS - 1, .then = check_max_level, .help = "The finest level allowed."},
    {"amr", "ratio", TMK_INTEGER(tmk_case, problem.setup.gridding.ratio), .shape = TMK_BY_LEVEL,
     .fallback = "2", .least = 2, .most = 64, .then = check_ratio,
     .help = "The even ratio to the next finer level."},
    {"amr", "regrid_interval", TMK_INTEGER(tmk_case, problem.setup.regrid_interval),
     .shape = TMK_BY_LEVEL, .fallback = "2", .least = 1,
     .help = "A level's steps between regrids of the finer ones."},
    {"amr", "buffer", TMK_INTEGER(tmk_case, problem.setup.gridding.buffer), .shape = TMK_BY_LEVEL,
     .fallback = "2", .most = 1 << 20,
     .help = "Cells refined around each tag. One more is added, as tags are taken a step early."},
    {"amr", "efficiency", TMK_REAL(tmk_case, problem.setup.gridding.efficiency), .fallback = "0.75",
     .above = true, .most = 1,
     .help = "The least share of a cluster's blocks that must hold a tag or its buffer."},
    {"amr", "block", TMK_INTEGER(tmk_case, problem.setup.gridding.block), .shape = TMK_BY_LEVEL,
     .fallback = "8", .least = 1,
     .help = "The sides of the next finer level's patches are multiples of this, where the domain "
             "allows."},
    {"amr", "max_patch", TMK_INTEGER(tmk_case, problem.setup.gridding.max_patch),
     .shape = TMK_BY_DIRECTION, .fallback = "1D 8192; 2D 256; 3D 64 32 32",
     .choose = default_max_patch, .least = 1, .may_change = true,
     .help = "The longest side of a patch. Levels are cut finer where the cores need that. Patches "
             "at a body's surface have a size of their own."},
    {"amr", "subcycle", TMK_BOOLEAN(tmk_case, problem.setup.subcycle), .fallback = "true",
     .help = "Finer levels take shorter steps."},
    {"amr", "reflux", TMK_BOOLEAN(tmk_case, problem.setup.reflux), .fallback = "true",
     .help = "Correct fluxes at level boundaries, which conservation needs."},

    {"runtime", "fuse", TMK_BOOLEAN(tmk_case, problem.setup.fuse), .fallback = "true",
     .may_change = true,
     .help = "Run predictor and riemann as one task, which stores no face states."},
    {"runtime", "barriers", TMK_BOOLEAN(tmk_case, problem.setup.barriers), .fallback = "false",
     .may_change = true,
     .help = "Wait for all tasks after each phase, as a baseline for the graph."},
    {"runtime", "memory", TMK_REAL(tmk_case, problem.setup.memory), .above = true,
     .may_change = true,
     .help = "The gigabytes that the mesh may take over all ranks, if not all that their machines "
             "allow."},
    {"runtime", "bundle", TMK_INTEGER(tmk_case, problem.setup.bundle_cells), .least = 1,
     .may_change = true,
     .help = "Cells in a task's bundle of patches, if not chosen from the size of each level."},
    {0},
};

const tmk_key_table tmk_engine_keys = {keys};
