#include "apps/case/keys.h"

#include "apps/case/fields.h"
#include "apps/case/medium.h"
#include "apps/case/rules.h"

#include <math.h>

#define AT(member) offsetof(tmk_case, member)
#define REAL(member) .type = TMK_KEY_REAL, .offset = AT(member)
#define INTEGER(member) .type = TMK_KEY_INTEGER, .offset = AT(member)
#define BOOLEAN(member) .type = TMK_KEY_BOOLEAN, .offset = AT(member)
#define WORD(member) .type = TMK_KEY_WORD, .offset = AT(member)
#define PATH(member) .type = TMK_KEY_PATH, .offset = AT(member)
#define CHOICE(member, ...)                                                                        \
    .type = TMK_KEY_CHOICE, .offset = AT(member), .choices = (const char *const[]) {               \
        __VA_ARGS__, NULL                                                                          \
    }
#define OWN(reader) .type = TMK_KEY_OWN, .then = (reader)

const tmk_key tmk_keys[] = {
    {"define", "NAME", OWN(tmk_read_definitions),
     .help = "A formula that later ones, and all other keys, may use by name."},

    {"domain", "cells", INTEGER(cells), .shape = TMK_SETS_DIRECTIONS, .required = true, .least = 1,
     .most = TMK_MAX_EXTENT, .essential = true,
     .help = "Cells of level 0 in each direction. The list's length, 1 to 3, is the dimension."},
    {"domain", "lo", REAL(setup.lo), .shape = TMK_BY_DIRECTION, .required = true,
     .least = -INFINITY, .help = "The low corner."},
    {"domain", "hi", REAL(setup.hi), .shape = TMK_BY_DIRECTION, .required = true,
     .least = -INFINITY, .then = tmk_after_hi, .help = "The high corner."},

    {"mapping", "x, y", OWN(tmk_read_mapping), .essential = true,
     .help = "In 2D, the physical place as formulas of xi and eta, which [domain] then spans. It "
             "needs the wave method."},

    {"physics", "system", WORD(system), .fallback = "euler", .essential = true,
     .then = tmk_after_system, .help = "The equations: euler, mhd, acoustics or advection."},
    {"physics", "gamma", REAL(setup.options.physics.gamma), .fallback = "1.4", .least = 1,
     .above = true, .only = "euler mhd", .help = "The ratio of specific heats."},
    {"physics", "gravity", REAL(setup.options.physics.gravity), .shape = TMK_BY_DIRECTION,
     .fallback = "0", .least = -INFINITY, .only = "euler mhd", .help = "A uniform acceleration."},
    {"physics", "cleaning", CHOICE(setup.options.physics.cleaning, "glm", "eglm", "none"),
     .fallback = "glm", .only = "mhd",
     .help = "How div B is controlled. eglm adds terms that conserve neither momentum nor energy."},
    {"physics", "damping", REAL(setup.options.physics.damping), .fallback = "0.2", .most = 10,
     .only = "mhd",
     .help = "The rate at which psi decays, in units of the cleaning speed over the cell's size."},
    {"physics", "form", CHOICE(setup.options.physics.form, "conservative", "colour"),
     .fallback = "conservative", .only = "advection",
     .help = "Whether the flux is div(u q), or u.grad q."},

    {"scheme", "method", WORD(method), .fallback = "the system's best",
     .choose = tmk_default_method, .essential = true, .then = tmk_after_method,
     .help = "The method: ctu, split, muscl or wave."},
    {"scheme", "riemann", WORD(riemann), .fallback = "the method's best",
     .choose = tmk_default_riemann, .then = tmk_after_riemann,
     .help = "The Riemann solver. A wrong choice is answered with the right ones."},
    {"scheme", "reconstruction", CHOICE(setup.options.reconstruction, "ppm", "plm"),
     .fallback = "ppm; plm for split", .choose = tmk_default_reconstruction, .only = "ctu split",
     .help = "Parabolas or lines within a cell."},
    {"scheme", "slopes", INTEGER(setup.options.slopes), .fallback = "4", .least = 2, .most = 4,
     .then = tmk_after_slopes, .only = "ctu split", .help = "The order of the slopes, 2 or 4."},
    {"scheme", "limiting", CHOICE(setup.options.limiting, "characteristic", "primitive", "none"),
     .fallback = "characteristic", .only = "ctu split",
     .help = "The variables in which profiles are limited."},
    {"scheme", "flattening", BOOLEAN(setup.options.flattening), .fallback = "true",
     .only = "ctu split", .help = "Flatten profiles inside steep shocks."},
    {"scheme", "artificial_viscosity", REAL(setup.options.artificial_viscosity), .fallback = "0.1",
     .most = 1, .only = "ctu split",
     .help = "The coefficient of the diffusion added where the flow converges."},

    {"scheme", "limiter",
     CHOICE(setup.options.limiter, "mc", "minmod", "superbee", "van_leer", "van_albada", "none"),
     .fallback = "mc", .only = "wave muscl", .help = "How waves or slopes are limited."},
    {"scheme", "order", INTEGER(setup.options.order), .fallback = "2", .least = 1, .most = 2,
     .only = "muscl", .help = "1 turns the reconstruction off."},
    {"scheme", "omega", REAL(setup.options.omega), .fallback = "0", .least = -1, .most = 1,
     .then = tmk_after_omega, .only = "muscl",
     .help = "The bias of a face's state, from -1 (upwind) to 1 (centred). It acts only with "
             "limiter = none."},

    {"medium", "COEFFICIENT", OWN(tmk_read_medium),
     .help = "Formulas. For acoustics, density and bulk_modulus. For advection, capacity (1), and "
             "velocity_x/y/z (0) or in 2D a stream_function, whose derivatives in y and -x they "
             "are. Only the flow may depend on t."},
    {"medium", "samples", INTEGER(setup.medium_samples), .fallback = "2", .least = 1, .most = 100,
     .only = "wave",
     .help = "Points in each direction of a finest cell over which the medium and the mapping are "
             "averaged."},

    {"initial", "VARIABLE", OWN(tmk_read_initial),
     .help = "A formula for each primitive variable. A gas needs density and pressure; all "
             "others default to 0."},
    {"initial", "samples", INTEGER(setup.samples), .fallback = "1", .least = 1, .most = 1000,
     .help = "Points in each direction over which a cell's conserved variables are averaged."},

    {"boundary", "all, x_lo ... z_hi", OWN(tmk_read_boundaries), .fallback = "outflow",
     .help = "periodic, wall, outflow, inflow, or a formula that chooses among the last three. A "
             "side's own key overrides all."},
    {"inflow", "VARIABLE", OWN(tmk_read_inflow),
     .help = "The state beyond inflow sides, with the variables of [initial]."},

    {"time", "end", REAL(setup.time.end), .may_change = true,
     .help = "The final time. This or max_steps is required."},
    {"time", "max_steps", INTEGER(setup.time.max_steps), .may_change = true,
     .then = tmk_after_max_steps, .help = "The last coarse step."},
    {"time", "cfl", REAL(setup.time.cfl), .fallback = "the method's safe value",
     .choose = tmk_default_cfl, .above = true, .may_change = true, .then = tmk_after_cfl,
     .help = "The Courant number to aim for, in the direction where it is largest."},
    {"time", "initial_cfl", REAL(setup.time.initial_cfl), .fallback = "half of cfl",
     .choose = tmk_default_initial_cfl, .above = true, .may_change = true, .then = tmk_after_cfl,
     .help = "The same for the first step. Steps then grow by at most a quarter each."},
    {"time", "fixed_dt", REAL(setup.time.fixed_dt), .above = true, .may_change = true,
     .help = "The coarse step, shortened only to land on a frame or the end. The run fails if it "
             "proves too long."},
    {"time", "wall_limit", REAL(setup.time.wall_limit), .above = true, .may_change = true,
     .help =
         "Seconds after which the run writes a checkpoint and stops, at the end of a coarse step."},

    {"amr", "max_level", INTEGER(setup.gridding.max_level), .fallback = "0",
     .most = TMK_MAX_LEVELS - 1, .help = "The finest level allowed."},
    {"amr", "ratio", INTEGER(setup.gridding.ratio), .shape = TMK_BY_LEVEL, .fallback = "2",
     .least = 2, .most = 64, .then = tmk_after_ratio,
     .help = "The even ratio to the next finer level."},
    {"amr", "regrid_interval", INTEGER(setup.regrid_interval), .shape = TMK_BY_LEVEL,
     .fallback = "2", .least = 1, .help = "A level's steps between regrids of the finer ones."},
    {"amr", "buffer", INTEGER(setup.gridding.buffer), .shape = TMK_BY_LEVEL, .fallback = "2",
     .most = 1 << 20,
     .help = "Cells refined around each tag. One more is added, as tags are taken a step early."},
    {"amr", "efficiency", REAL(setup.gridding.efficiency), .fallback = "0.75", .above = true,
     .most = 1,
     .help = "The least share of a cluster's blocks that must hold a tag or its buffer."},
    {"amr", "block", INTEGER(setup.gridding.block), .shape = TMK_BY_LEVEL, .fallback = "8",
     .least = 1,
     .help = "A wish: the sides of the next finer level's patches are multiples of this."},
    {"amr", "max_patch", INTEGER(setup.gridding.max_patch), .shape = TMK_BY_DIRECTION,
     .fallback = "1D 8192; 2D 256; 3D 64 32 32", .choose = tmk_default_max_patch, .least = 1,
     .help = "A wish: the longest side of a patch."},
    {"amr", "subcycle", BOOLEAN(setup.subcycle), .fallback = "true",
     .help = "Finer levels take shorter steps."},
    {"amr", "reflux", BOOLEAN(setup.reflux), .fallback = "true",
     .help = "Correct fluxes at level boundaries, which conservation needs."},

    {"refine", "gradient.VARIABLE", OWN(tmk_read_criteria),
     .help = "Tag where the norm over directions of (q+ - q-) / (abs(q+) + abs(q-)) exceeds this. "
             "Any primitive or conserved variable serves."},
    {"refine", "jump.VARIABLE", OWN(tmk_read_criteria), .help = "The same for (q+ - q-) / 2."},
    {"refine", "richardson", REAL(setup.richardson), .above = true,
     .help = "Tag where the error of one step in the first variable, as estimated on cells twice "
             "as large, exceeds this."},
    {"refine", "multiresolution", REAL(setup.multiresolution), .above = true,
     .help = "Tag where a cell differs by more than this from its prediction from cells twice as "
             "large. It is scaled down on coarser levels."},
    {"refine", "where", OWN(tmk_read_region),
     .help = "Tag where this formula is true. It may use level, the level being tagged."},
    {"refine", "only_where", OWN(tmk_read_region),
     .help = "Drop all tags where this formula is false."},

    {"source", "VARIABLE", OWN(tmk_read_source),
     .help = "The rate of a conserved variable. It may use every conserved and primitive variable "
             "by name."},
    {"source", "splitting", CHOICE(setup.splitting, "godunov", "strang"), .fallback = "godunov",
     .help = "The source after each step, or half before and half after. Methods other than ctu "
             "split gravity too."},

    {"output", "dir", PATH(output.directory), .fallback = "out/ and the case's name",
     .choose = tmk_default_directory, .may_change = true, .help = "The output directory."},
    {"output", "plot", BOOLEAN(output.plot), .fallback = "true", .may_change = true,
     .help = "Write frames: at the start, at each interval and at the end."},
    {"output", "plot_interval", REAL(setup.time.frame_interval), .may_change = true,
     .help = "Time between frames. Steps land on its multiples exactly, even with plot off."},
    {"output", "checkpoint_steps", INTEGER(output.checkpoint_steps), .may_change = true,
     .help = "Coarse steps between checkpoints. The last step gets one too."},

    {"runtime", "fuse", BOOLEAN(setup.fuse), .fallback = "true", .may_change = true,
     .help = "Run predictor and riemann as one task, which stores no face states."},
    {"runtime", "barriers", BOOLEAN(setup.barriers), .fallback = "false", .may_change = true,
     .help = "Wait for all tasks after each phase, as a baseline for the graph."},
    {"runtime", "simd", WORD(simd), .fallback = "auto", .may_change = true, .then = tmk_after_simd,
     .help = "The kernels to use: auto, avx512, avx2 or baseline. All give the same bits."},
    {"runtime", "bundle", INTEGER(setup.bundle_cells), .least = 1, .may_change = true,
     .help = "Cells in a task's bundle of patches, if not chosen from the size of each level."},
    {0},
};
