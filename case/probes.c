#include "case/probes.h"

#include "case/reader.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* What follows the prefix and a dot in an entry's name, or NULL. */
static const char *own_name(const tmk_entry *entry, const char *section, const char *prefix) {
    const size_t n = strlen(prefix);
    return strcmp(entry->section, section) == 0 && strncmp(entry->name, prefix, n) == 0 &&
                   entry->name[n] == '.'
               ? entry->name + n + 1
               : NULL;
}

static void read_statistic(tmk_reader *r, const tmk_entry *entry, tmk_average kind,
                           const char *name) {
    static const char *const columns[] = {"step", "time", "x", "y", "z", "r", NULL};
    const tmk_setup *setup = &r->c->setup;
    tmk_statistics_options *o = &r->c->output.statistics;
    tmk_formula_group *group = &r->c->formulas[TMK_FORMULA_STATISTICS];
    if (!tmk_reader_take(r, entry->section, entry->name))
        return;
    const char *fault =
        !tmk_is_plain_name(name, TMK_NAME_LENGTH)
            ? "a name has up to 64 letters, digits and _, and a letter first"
        : tmk_word_index(columns, name) >= 0          ? "the file has a column of that name already"
        : kind < TMK_SHELL && (int)kind >= setup->dim ? "the case has no such direction"
        : setup->formulas.given[TMK_FORMULA_MAPPING] || setup->scheme->system->lagrangian
            ? "statistics need a fixed Cartesian grid"
        : o->count == TMK_MAX_COMPONENTS ? "a case may have at most 16 statistics"
                                         : NULL;
    if (fault) {
        tmk_reader_fault(r, entry->section, entry->name, "%s", fault);
    } else if (tmk_reader_formula(r, entry->section, entry->name, NULL, &group->values[o->count])) {
        o->names[o->count] = name;
        o->kinds[o->count] = kind;
        group->count = ++o->count;
    }
}

void tmk_read_statistics(tmk_reader *r, const tmk_key *key) {
    for (int kind = 0; kind < TMK_AVERAGES; kind++) {
        TMK_PUSH(r->known, tmk_format("%s.%s.NAME", key->section, tmk_average_names[kind]));
        for (int i = 0; i < r->c->given.count; i++) {
            const char *name = own_name(&r->c->given.at[i], key->section, tmk_average_names[kind]);
            if (name)
                read_statistic(r, &r->c->given.at[i], (tmk_average)kind, name);
        }
    }
}

void tmk_after_statistics_level(tmk_reader *r, const tmk_key *key) {
    const int level = r->c->output.statistics.level;
    double planes = TMK_MAX(r->c->cells[0], TMK_MAX(r->c->cells[1], r->c->cells[2]));
    for (int l = 0; l < level; l++)
        planes *= r->c->setup.gridding.ratio[l];
    if (level > r->c->setup.gridding.max_level)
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
    const tmk_setup *setup = &r->c->setup;
    const bool inside = x >= setup->lo[dir] && x <= setup->hi[dir];
    if (!inside)
        tmk_reader_fault(r, key->section, key->name,
                         "%c = %g is outside the domain, which spans %g to %g", 'x' + dir, x,
                         setup->lo[dir], setup->hi[dir]);
    return inside;
}

void tmk_read_gauges(tmk_reader *r, const tmk_key *key) {
    TMK_PUSH(r->known, tmk_format("%s.%s", key->section, key->name));
    for (int i = 0; i < r->c->given.count; i++) {
        const tmk_entry *entry = &r->c->given.at[i];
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
        for (int d = 0; d < 3 && d < r->c->setup.dim && check_inside(r, &point, d, gauge.at[d]);
             d++) {
        }
        TMK_PUSH(r->c->output.gauges, gauge);
    }
}

void tmk_after_picture(tmk_reader *r, const tmk_key *key) {
    const tmk_plot_variables fields = tmk_plot_variables_of(&r->c->setup);
    const char *field = r->c->output.picture.field;
    if (!field || tmk_word_index(fields.names, field) >= 0)
        return;
    char *choices = tmk_word_list(fields.names);
    tmk_reader_fault(r, key->section, key->name, "'%.80s' is not one of: %s", field, choices);
    free(choices);
}

void tmk_after_picture_position(tmk_reader *r, const tmk_key *key) {
    tmk_picture_options *o = &r->c->output.picture;
    const tmk_setup *setup = &r->c->setup;
    if (o->normal < 0)
        return;
    if (setup->dim < 3 && (o->normal != 2 || !isnan(o->position)))
        tmk_reader_fault(r, key->section, o->normal != 2 ? "picture_normal" : key->name,
                         "only a 3D case has a plane to choose");
    else if (isnan(o->position))
        o->position = 0.5 * (setup->lo[o->normal] + setup->hi[o->normal]);
    else
        check_inside(r, key, o->normal, o->position);
}

void tmk_after_picture_max(tmk_reader *r, const tmk_key *key) {
    const tmk_picture_options *o = &r->c->output.picture;
    if (o->most <= o->least)
        tmk_reader_fault(r, key->section, key->name, "%g must be above output.picture_min",
                         o->most);
    else if (o->logarithmic > 0 && (o->least <= 0 || o->most <= 0))
        tmk_reader_fault(r, key->section, o->least <= 0 ? "picture_min" : key->name,
                         "a logarithmic scale must be above 0");
}
