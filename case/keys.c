#include "case/keys.h"

#include "case/fields.h"
#include "case/medium.h"
#include "case/probes.h"
#include "case/program.h"
#include "case/rules.h"
#include "case/sides.h"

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
#define ESSENTIAL(...)                                                                             \
    .essential = true, .stand_ins = (const char *const[]) {                                        \
        __VA_ARGS__, NULL                                                                          \
    }
#define OWN(reader) .type = TMK_KEY_OWN, .then = (reader)

#define GASES "euler navier_stokes mixture mhd"
#define VISCOUS "navier_stokes mixture"

const tmk_key tmk_keys[] = {
    {"parameters", "NAME", OWN(tmk_read_parameters),
     .help = "A number that your own program declares. Formulas may use it by name."},

    {"define", "NAME", OWN(tmk_read_definitions),
     .help = "A formula that later ones, and all other keys, may use by name."},

    {"domain", "cells", INTEGER(cells), .shape = TMK_SETS_DIRECTIONS, .required = true, .least = 1,
     .most = TMK_MAX_EXTENT, ESSENTIAL("1", "1 1", "1 1 1"),
     .help = "Cells of level 0 in each direction. The list's length, 1 to 3, is the dimension."},
    {"domain", "lo", REAL(setup.lo), .shape = TMK_BY_DIRECTION, .required = true,
     .least = -INFINITY, .help = "The low corner."},
    {"domain", "hi", REAL(setup.hi), .shape = TMK_BY_DIRECTION, .required = true,
     .least = -INFINITY, .then = tmk_after_hi, .help = "The high corner."},

    {"mapping", "x, y", OWN(tmk_read_mapping),
     .help = "In 2D, the physical place as formulas of xi and eta, which [domain] then spans. It "
             "needs the wave method."},

    {"physics", "system", WORD(system), .fallback = "euler", .choose = tmk_default_system,
     ESSENTIAL("euler", "navier_stokes", "mixture", "mhd", "acoustics", "advection"),
     .then = tmk_after_scheme,
     .help = "The equations: euler, navier_stokes, mixture, mhd, acoustics, advection, or your own "
             "program's, which are then the default."},
    {"physics", "species", WORD(species), .required = true, ESSENTIAL("gas"),
     .then = tmk_after_labels, .only = "mixture", .help = "The names of the gases."},
    {"physics", "scalars", WORD(scalars), .then = tmk_after_labels, .only = "mixture",
     .help = "The names of passive scalars."},
    {"physics", "gamma", REAL(setup.options.physics.gammas), .shape = TMK_BY_SPECIES,
     .fallback = "1.4", .least = 1, .above = true, .only = GASES,
     .help = "The ratio of specific heats."},
    {"physics", "molar_mass", REAL(setup.options.physics.molar_mass), .shape = TMK_BY_SPECIES,
     .fallback = "1", .above = true, .only = "mixture", .help = "The mass of a mole."},
    {"physics", "gas_constant", REAL(setup.options.physics.gas_constant), .fallback = "1",
     .above = true, .only = VISCOUS,
     .help = "R in p = rho R T. For a mixture it is that of a mole, and each species has it over "
             "its molar mass."},
    {"physics", "viscosity", REAL(setup.options.physics.viscosity), .fallback = "0",
     .only = VISCOUS, .help = "The dynamic viscosity."},
    {"physics", "conductivity", REAL(setup.options.physics.conductivity), .fallback = "0",
     .only = VISCOUS, .help = "The heat flux for a unit gradient of temperature."},
    {"physics", "diffusivity", REAL(setup.options.physics.diffusivity), .shape = TMK_BY_SPECIES,
     .fallback = "0", .only = "mixture", .help = "D in the mass flux -rho D grad Y."},
    {"physics", "scalar_diffusivity", REAL(setup.options.physics.scalar_diffusivity),
     .shape = TMK_BY_SCALAR, .fallback = "0", .only = "mixture",
     .help = "The same for passive scalars."},
    {"physics", "subgrid", CHOICE(setup.options.physics.subgrid, "none", "stretched_vortex"),
     .fallback = "none", .then = tmk_after_subgrid, .only = VISCOUS,
     .help = "The model for large-eddy simulation, in 3D."},
    {"physics", "gravity", REAL(setup.options.physics.gravity), .shape = TMK_BY_DIRECTION,
     .fallback = "0", .least = -INFINITY, .only = GASES, .help = "A uniform acceleration."},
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
     .choose = tmk_default_method,
     ESSENTIAL("ctu", "split", "muscl", "wave", "weno", "remap", "lagrange"),
     .then = tmk_after_scheme,
     .help = "The method: ctu, split, muscl, wave, weno, remap, lagrange or lagrange_godunov."},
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
     .fallback = "mc", .only = "wave muscl remap lagrange_godunov",
     .help = "How waves or slopes are limited."},
    {"scheme", "order", INTEGER(setup.options.order), .fallback = "2 for muscl; 5 for weno",
     .choose = tmk_default_order, .least = 1, .then = tmk_after_order, .only = "muscl weno",
     .help = "The order in space: 2 or 1 for muscl; 5 or 3 for weno, whose centred difference then "
             "has 7 or 5 points."},
    {"scheme", "omega", REAL(setup.options.omega), .fallback = "0", .least = -1, .most = 1,
     .then = tmk_after_omega, .only = "muscl",
     .help = "The bias of a face's state, from -1 (upwind) to 1 (centred). It acts only with "
             "limiter = none."},

    {"scheme", "convection", CHOICE(setup.options.convection, "hybrid", "weno", "tcd"),
     .fallback = "hybrid", .only = "weno",
     .help = "WENO where the sensor finds a jump and the tuned centred difference elsewhere, or "
             "either alone."},
    {"scheme", "sensor", REAL(setup.options.sensor), .fallback = "0.0025", .only = "weno",
     .help = "The hybrid takes WENO where a quarter of the second difference of pressure or "
             "density exceeds this share of its value."},
    {"scheme", "viscosity", CHOICE(setup.options.viscosity, "monotonic", "standard"),
     .fallback = "monotonic", .only = "remap lagrange",
     .help = "Whether the Lagrange step's artificial viscosity is limited."},
    {"scheme", "energy", CHOICE(setup.options.energy, "separate", "total"), .fallback = "separate",
     .only = "remap", .help = "Remap the internal and kinetic energies, or their sum."},
    {"scheme", "remap", CHOICE(setup.options.remap, "unsplit", "split"), .fallback = "unsplit",
     .only = "remap", .help = "Corner transport, or alternating sweeps."},

    {"medium", "COEFFICIENT", OWN(tmk_read_medium), .after_scheme = true,
     .help = "Formulas. For acoustics, density and bulk_modulus. For advection, capacity (1), and "
             "velocity_x/y/z (0) or in 2D a stream_function, whose derivatives in y and -x they "
             "are. Only the flow may depend on t."},
    {"medium", "samples", INTEGER(setup.medium_samples), .fallback = "2", .least = 1, .most = 100,
     .only = "wave",
     .help = "Points in each direction of a finest cell over which the medium and the mapping are "
             "averaged."},

    {"initial", "VARIABLE", OWN(tmk_read_initial),
     .help = "A formula for each primitive variable. A gas needs density and pressure; others "
             "default to 0, but a mixture's first fraction to what the rest leave of 1."},
    {"initial", "samples", INTEGER(setup.samples), .fallback = "1", .least = 1, .most = 1000,
     .help = "Points in each direction over which a cell's conserved variables are averaged."},

    {"boundary", "all, x_lo ... z_hi", OWN(tmk_read_boundaries), .fallback = "outflow",
     .help = "periodic, wall, outflow, inflow, no_slip, characteristic, custom, or a formula that "
             "chooses among all but the first. A side's own key overrides all."},
    {"inflow", "VARIABLE", OWN(tmk_read_inflow),
     .help = "The state beyond inflow and characteristic sides, with the variables of [initial]."},

    {"wall", "velocity_x/y/z, temperature", OWN(tmk_read_wall), .fallback = "0",
     .help = "Formulas for no_slip sides. A wall moves only along itself. Where its temperature is "
             "0, it is adiabatic."},

    {"body", "level_set", OWN(tmk_read_body),
     .help = "A smooth formula that is negative inside a fixed solid body."},
    {"body", "surface", CHOICE(setup.sticky_body, "slip", "no_slip"), .fallback = "slip",
     .only = VISCOUS, .help = "Whether the gas slides along the body. It is adiabatic either way."},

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
     .most = TMK_MAX_LEVELS - 1, .then = tmk_after_max_level, .help = "The finest level allowed."},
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
    {"refine", "richardson", REAL(setup.richardson), .above = true, .then = tmk_after_richardson,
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
     .only = "ctu split muscl wave remap lagrange lagrange_godunov",
     .help = "The source after each step, or half before and half after. Methods other than ctu "
             "split gravity too."},

    {"statistics", "KIND.NAME", OWN(tmk_read_statistics), .may_change = true,
     .help = "A formula to average, which may use the variables as a source does. KIND is volume, "
             "plane_x, plane_y, plane_z or shell."},
    {"statistics", "steps", INTEGER(output.statistics.steps), .fallback = "1", .least = 1,
     .may_change = true, .help = "Coarse steps between averages. The last step gets them too."},
    {"statistics", "level", INTEGER(output.statistics.level), .fallback = "0",
     .most = TMK_MAX_LEVELS - 1, .may_change = true, .then = tmk_after_statistics_level,
     .help = "The level whose cells give the planes, and the width of the shells."},
    {"statistics", "centre", REAL(output.statistics.centre), .shape = TMK_BY_DIRECTION,
     .fallback = "0", .least = -INFINITY, .may_change = true, .help = "The centre of the shells."},
    {"statistics", "axis", CHOICE(output.statistics.axis, "none", "x", "y", "z"),
     .fallback = "none", .may_change = true,
     .help = "Makes the shells cylinders along this direction."},

    {"output", "dir", PATH(output.directory), .fallback = "out/ and the case's name",
     .choose = tmk_default_directory, .may_change = true, .help = "The output directory."},
    {"output", "plot", BOOLEAN(output.plot), .fallback = "true", .may_change = true,
     .help = "Write frames: at the start, at each interval and at the end."},
    {"output", "plot_interval", REAL(setup.time.frame_interval), .may_change = true,
     .help = "Time between frames. Steps land on its multiples exactly, even with plot off."},
    {"output", "format", CHOICE(output.format, "chombo", "vtkhdf", "both"), .fallback = "chombo",
     .may_change = true, .help = "Plot files for yt and tamarack-plot, or for ParaView."},
    {"output", "picture", WORD(output.picture.field), .may_change = true, .then = tmk_after_picture,
     .help = "A variable to draw as a PNG with each frame, even with plot off."},
    {"output", "picture_normal", CHOICE(output.picture.normal, "x", "y", "z"), .fallback = "z",
     .may_change = true, .help = "In 3D, the direction across the plane that is drawn."},
    {"output", "picture_position", REAL(output.picture.position), .least = -INFINITY,
     .may_change = true, .then = tmk_after_picture_position,
     .help = "Where that plane lies, if not in the middle."},
    {"output", "picture_scale", CHOICE(output.picture.logarithmic, "linear", "log"),
     .fallback = "linear", .may_change = true, .help = "How values become colours."},
    {"output", "picture_min", REAL(output.picture.least), .least = -INFINITY, .may_change = true,
     .help = "The bottom of the scale, if not each frame's least value."},
    {"output", "picture_max", REAL(output.picture.most), .least = -INFINITY, .may_change = true,
     .then = tmk_after_picture_max, .help = "The top of the scale, likewise."},
    {"output", "picture_patches", BOOLEAN(output.picture.patches), .fallback = "true",
     .may_change = true, .help = "Outline the patches, in a colour for each level."},
    {"output", "gauge.NAME", OWN(tmk_read_gauges), .may_change = true,
     .help = "A point whose variables go to gauges.csv after each coarse step."},
    {"output", "checkpoint_steps", INTEGER(output.checkpoint_steps), .may_change = true,
     .help = "Coarse steps between checkpoints. The last step gets one too."},

    {"runtime", "fuse", BOOLEAN(setup.fuse), .fallback = "true", .may_change = true,
     .help = "Run predictor and riemann as one task, which stores no face states."},
    {"runtime", "barriers", BOOLEAN(setup.barriers), .fallback = "false", .may_change = true,
     .help = "Wait for all tasks after each phase, as a baseline for the graph."},
    {"runtime", "simd", WORD(simd), .fallback = "auto", .may_change = true, .then = tmk_after_simd,
     .help = "The kernels to use: auto, avx512, avx2 or baseline. All give the same bits."},
    {"runtime", "memory", REAL(setup.memory), .above = true, .may_change = true,
     .help = "The gigabytes that the mesh may take over all ranks, if not all that their machines "
             "allow."},
    {"runtime", "bundle", INTEGER(setup.bundle_cells), .least = 1, .may_change = true,
     .help = "Cells in a task's bundle of patches, if not chosen from the size of each level."},
    {0},
};
