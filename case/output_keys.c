/* The keys of [statistics] and [output]. */
#include "case/keys.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static char *default_directory(const tmk_reader *r, const void *options) {
    (void)options;
    const char *slash = strrchr(r->file, '/'), *name = slash ? slash + 1 : r->file,
               *dot = strrchr(name, '.');
    return tmk_format("out/%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
                      name);
}

/* What follows the prefix and a dot in an entry's name, or NULL. */
static const char *own_name(const tmk_entry *entry, const char *section, const char *prefix) {
    const size_t n = strlen(prefix);
    return strcmp(entry->section, section) == 0 && strncmp(entry->name, prefix, n) == 0 &&
                   entry->name[n] == '.'
               ? entry->name + n + 1
               : NULL;
}

static void read_statistic(tmk_reader *r, tmk_case *c, tmk_formula *formula, const tmk_entry *entry,
                           tmk_average kind, const char *name) {
    static const char *const columns[] = {"step", "time", "x", "y", "z", "r", NULL};
    tmk_statistics_options *o = &c->output.statistics;
    if (!tmk_reader_take(r, entry->section, entry->name))
        return;
    const char *fault = !tmk_is_plain_name(name, TMK_NAME_LENGTH)
                            ? "a name has up to 64 letters, digits and _, and a letter first"
                        : tmk_word_index(columns, name) >= 0
                            ? "the file has a column of that name already"
                        : kind < TMK_SHELL && (int)kind >= r->dim ? "the case has no such direction"
                        : r->formulas->mapping || c->problem.scheme->system->lagrangian
                            ? "statistics need a fixed Cartesian grid"
                        : o->count == TMK_MAX_COMPONENTS ? "a case may have at most 16 statistics"
                                                         : NULL;
    if (fault) {
        tmk_reader_fault(r, entry->section, entry->name, "%s", fault);
    } else if (tmk_reader_formula_of_state(r, entry->section, entry->name, formula, o->count)) {
        o->names[o->count] = name;
        o->kinds[o->count] = kind;
        formula->count = ++o->count;
    }
}

static void read_statistics(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    tmk_formula *formula = tmk_formula_create(r->formulas, 0);
    c->output.statistics.formula = formula;
    for (int kind = 0; kind < TMK_AVERAGES; kind++) {
        TMK_PUSH(r->known, tmk_format("%s.%s.NAME", key->section, tmk_average_names[kind]));
        for (int i = 0; i < c->given.count; i++) {
            const char *name = own_name(&c->given.at[i], key->section, tmk_average_names[kind]);
            if (name)
                read_statistic(r, c, formula, &c->given.at[i], (tmk_average)kind, name);
        }
    }
}

static void check_statistics_level(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const int level = c->output.statistics.level;
    const int *n = c->problem.setup.geometry.cells;
    double planes = TMK_MAX(n[0], TMK_MAX(n[1], n[2]));
    for (int l = 0; l < level; l++)
        planes *= c->problem.setup.gridding.ratio[l];
    if (level > c->problem.setup.gridding.max_level)
        tmk_reader_fault(r, key->section, key->name, "%d is over amr.max_level", level);
    else if (level > 0 && planes > 1 << 20)
        tmk_reader_fault(r, key->section, key->name,
                         "that level spans %.3g cells; the limit here is %d", planes, 1 << 20);
}

/* Letters of any script will do. Such a name needs no quotes in CSV, and is no formula there. */
static bool is_label(const char *name) {
    for (const char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && (unsigned char)*c < 0x80 &&
            (c == name || !strchr("_-. ", *c)))
            return false;
    return *name && strlen(name) <= TMK_NAME_LENGTH;
}

static bool check_inside(tmk_reader *r, const tmk_key *key, int dir, double x) {
    const tmk_geometry *g = &tmk_problem_of(r)->setup.geometry;
    const bool inside = x >= g->lo[dir] && x <= g->hi[dir];
    if (!inside)
        tmk_reader_fault(r, key->section, key->name,
                         "%c = %g is outside the domain, which spans %g to %g", 'x' + dir, x,
                         g->lo[dir], g->hi[dir]);
    return inside;
}

static void read_gauges(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    TMK_PUSH(r->known, tmk_format("%s.%s", key->section, key->name));
    for (int i = 0; i < c->given.count; i++) {
        const tmk_entry *entry = &c->given.at[i];
        const tmk_key point = {key->section, entry->name, TMK_KEY_REAL, TMK_BY_DIRECTION,
                               .least = -INFINITY};
        tmk_gauge gauge = {.name = own_name(entry, key->section, "gauge")};
        if (!gauge.name || !tmk_reader_take(r, key->section, entry->name) ||
            !tmk_reader_value(r, &point, gauge.at))
            continue;
        if (!is_label(gauge.name))
            tmk_reader_fault(r, key->section, entry->name,
                             "a gauge's name has up to 64 bytes: letters and digits, and after the "
                             "first also spaces, _, - and .");
        for (int d = 0; d < 3 && d < r->dim && check_inside(r, &point, d, gauge.at[d]); d++) {
        }
        TMK_PUSH(c->output.gauges, gauge);
    }
}

static void check_picture(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const char *const *names = c->output.variables.names;
    const char *field = c->output.picture.field;
    if (!field || tmk_word_index(names, field) >= 0)
        return;
    char *choices = tmk_word_list(names);
    tmk_reader_fault(r, key->section, key->name, "'%.80s' is not one of: %s", field, choices);
    free(choices);
}

static void check_picture_position(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    tmk_picture_options *o = &c->output.picture;
    const tmk_geometry *g = &c->problem.setup.geometry;
    if (o->normal < 0)
        return;
    if (r->dim < 3 && (o->normal != 2 || !isnan(o->position)))
        tmk_reader_fault(r, key->section, o->normal != 2 ? "picture_normal" : key->name,
                         "only a 3D case has a plane to choose");
    else if (isnan(o->position))
        o->position = 0.5 * (g->lo[o->normal] + g->hi[o->normal]);
    else
        check_inside(r, key, o->normal, o->position);
}

static void check_picture_max(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const tmk_picture_options *o = &c->output.picture;
    if (o->most <= o->least)
        tmk_reader_fault(r, key->section, key->name, "%g must be above output.picture_min",
                         o->most);
    else if (o->logarithmic > 0 && (o->least <= 0 || o->most <= 0))
        tmk_reader_fault(r, key->section, o->least <= 0 ? "picture_min" : key->name,
                         "a logarithmic scale must be above 0");
}

static const tmk_key keys[] = {
    {"statistics", "KIND.NAME", TMK_OWN(read_statistics), .may_change = true,
     .help = "A formula to average, which may use the variables as a source does. KIND is volume, "
             "plane_x, plane_y, plane_z or shell."},
    {"statistics", "steps", TMK_INTEGER(tmk_case, output.statistics.steps), .fallback = "1",
     .least = 1, .may_change = true,
     .help = "Coarse steps between averages. The last step gets them too."},
    {"statistics", "level", TMK_INTEGER(tmk_case, output.statistics.level), .fallback = "0",
     .most = TMK_MAX_LEVELS - 1, .may_change = true, .then = check_statistics_level,
     .help = "The level whose cells give the planes, and the width of the shells."},
    {"statistics", "centre", TMK_REAL(tmk_case, output.statistics.centre),
     .shape = TMK_BY_DIRECTION, .fallback = "0", .least = -INFINITY, .may_change = true,
     .help = "The centre of the shells."},
    {"statistics", "axis", TMK_CHOICE(tmk_case, output.statistics.axis, "none", "x", "y", "z"),
     .fallback = "none", .may_change = true,
     .help = "Makes the shells cylinders along this direction."},

    {"output", "dir", TMK_PATH(tmk_case, output.directory), .fallback = "out/ and the case's name",
     .choose = default_directory, .may_change = true, .help = "The output directory."},
    {"output", "plot", TMK_BOOLEAN(tmk_case, output.plot), .fallback = "true", .may_change = true,
     .help = "Write frames: at the start, at each interval and at the end."},
    {"output", "plot_interval", TMK_REAL(tmk_case, problem.setup.time.frame_interval),
     .may_change = true,
     .help = "Time between frames. Steps land on its multiples exactly, even with plot off."},
    {"output", "format", TMK_CHOICE(tmk_case, output.format, "chombo", "vtkhdf", "both"),
     .fallback = "chombo", .may_change = true,
     .help = "Plot files for yt and tamarack-plot, or for ParaView."},
    {"output", "picture", TMK_WORD(tmk_case, output.picture.field), .may_change = true,
     .then = check_picture,
     .help = "A variable to draw as a PNG with each frame, even with plot off."},
    {"output", "picture_normal", TMK_CHOICE(tmk_case, output.picture.normal, "x", "y", "z"),
     .fallback = "z", .may_change = true,
     .help = "In 3D, the direction across the plane that is drawn."},
    {"output", "picture_position", TMK_REAL(tmk_case, output.picture.position), .least = -INFINITY,
     .may_change = true, .then = check_picture_position,
     .help = "Where that plane lies, if not in the middle."},
    {"output", "picture_scale", TMK_CHOICE(tmk_case, output.picture.logarithmic, "linear", "log"),
     .fallback = "linear", .may_change = true, .help = "How values become colours."},
    {"output", "picture_min", TMK_REAL(tmk_case, output.picture.least), .least = -INFINITY,
     .may_change = true, .help = "The bottom of the scale, if not each frame's least value."},
    {"output", "picture_max", TMK_REAL(tmk_case, output.picture.most), .least = -INFINITY,
     .may_change = true, .then = check_picture_max, .help = "The top of the scale, likewise."},
    {"output", "picture_patches", TMK_BOOLEAN(tmk_case, output.picture.patches), .fallback = "true",
     .may_change = true, .help = "Outline the patches, in a colour for each level."},
    {"output", "gauge.NAME", TMK_OWN(read_gauges), .may_change = true,
     .help = "A point whose variables go to gauges.csv after each coarse step."},
    {"output", "checkpoint_steps", TMK_INTEGER(tmk_case, output.checkpoint_steps),
     .may_change = true, .help = "Coarse steps between checkpoints. The last step gets one too."},
    {0},
};

const tmk_key_table tmk_output_keys = {keys};
