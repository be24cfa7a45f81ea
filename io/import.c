#include "io/import.h"

#include "io/plot_file.h"
#include "io/resample.h"
#include "operators/primitives.h"

#include <math.h>
#include <pthread.h>

enum { MOST_SOURCE_CELLS = 1 << 20 }; /* that a worker holds at once, of one level */

struct tmk_import {
    tmk_start_state state;
    const tmk_system *system;
    char *key;
    tmk_plot_file *file;
    int fields[TMK_MAX_COMPONENTS], pressure; /* in the file, or -1 */

    pthread_mutex_t lock; /* for the file and its error, as HDF5 serves one thread */
    tmk_error error;
};

static tmk_grid grid_of_file(const tmk_plot_file *file, int level) {
    const tmk_plot_level *l = &file->levels[level];
    tmk_grid grid = {file->dim};
    for (int d = 0; d < 3; d++) {
        grid.n[d] = l->layout->domain.n[d];
        grid.lo[d] = l->lo[d];
        grid.dx[d] = l->spacing[d];
    }
    return grid;
}

static tmk_grid grid_of_case(const tmk_geometry *g, const int n[3]) {
    tmk_grid grid = {g->dim};
    for (int d = 0; d < 3; d++) {
        grid.n[d] = n[d];
        grid.lo[d] = g->lo[d];
        grid.dx[d] = (g->hi[d] - g->lo[d]) / n[d];
    }
    return grid;
}

/* The file may be of another gas, or have had a field. Its pressure then counts, not its energy. */
static void keep_pressure(const tmk_system *system, const tmk_array *u, const tmk_array *pressure,
                          tmk_box part) {
    const ptrdiff_t stride = tmk_box_cells(u->box);
    TMK_EACH_CELL (cell, part) {
        double *q = tmk_array_at(u, 0, cell), w[TMK_MAX_COMPONENTS], own[TMK_MAX_COMPONENTS];
        const double p = *tmk_array_at(pressure, 0, cell);
        system->to_primitive(system, q, stride, w, 1, 1);
        if (fabs(w[system->energy] - p) <= 1e-14 * q[system->energy * stride])
            continue;
        w[system->energy] = p;
        system->to_conserved(system, w, 1, own, 1, 1);
        q[system->energy * stride] = own[system->energy];
    }
}

/* Without the offset of its variable, as a state holds it. */
static tmk_array read_field(tmk_import *self, int level, int patch, int field,
                            const tmk_variable *variable) {
    tmk_array array = {0};
    pthread_mutex_lock(&self->lock);
    array.at = tmk_plot_read(self->file, level, patch, field, &array.box);
    pthread_mutex_unlock(&self->lock);
    for (int64_t i = 0; i < tmk_box_cells(array.box) && variable->offset != 0; i++)
        array.at[i] -= variable->offset;
    return array;
}

static void read_part(tmk_import *self, int level, const tmk_overlap *o, const tmk_array *to) {
    for (int c = 0; c < self->system->variables; c++) {
        if (self->fields[c] < 0) {
            tmk_view_set(tmk_array_view(to, o->part, c), &(double){0}, o->part, 1);
            continue;
        }
        const tmk_array field =
            read_field(self, level, o->patch, self->fields[c], &self->system->conserved[c]);
        tmk_view_copy(tmk_array_view(to, o->part, c), tmk_array_view(&field, o->part, 0), o->part,
                      1);
        free(field.at);
    }
    if (self->pressure < 0)
        return;
    const tmk_array pressure = read_field(self, level, o->patch, self->pressure,
                                          &self->system->primitive[self->system->energy]);
    keep_pressure(self->system, to, &pressure, o->part);
    free(pressure.at);
}

static void resample_level(tmk_import *self, int level, const tmk_grid *grid, const tmk_array *to,
                           tmk_box part);

/* A box of one of the file's levels, from the coarser ones where that has no patch. */
static tmk_array read_box(tmk_import *self, int level, tmk_box box) {
    const tmk_array array = {TMK_NEW(double, tmk_box_cells(box) * self->system->variables), box};
    const tmk_grid grid = grid_of_file(self->file, level);
    tmk_overlaps found = {0};
    if (tmk_layout_overlaps(self->file->levels[level].layout, box, &found) < tmk_box_cells(box) &&
        level > 0)
        resample_level(self, level - 1, &grid, &array, box);
    for (int i = 0; i < found.count; i++)
        read_part(self, level, &found.at[i], &array);
    free(found.at);
    return array;
}

static void resample_level(tmk_import *self, int level, const tmk_grid *grid, const tmk_array *to,
                           tmk_box part) {
    const tmk_grid source = grid_of_file(self->file, level);
    const tmk_box box = tmk_resample_source(&source, grid, part);
    int dir = 0;
    for (int d = 1; d < source.dim; d++)
        dir = tmk_box_length(part, d) >= tmk_box_length(part, dir) ? d : dir;
    if (tmk_box_cells(box) > MOST_SOURCE_CELLS && tmk_box_length(part, dir) > 1) {
        tmk_box low = part, high = part;
        low.hi[dir] = high.lo[dir] = (part.lo[dir] + part.hi[dir]) / 2;
        resample_level(self, level, grid, to, low);
        resample_level(self, level, grid, to, high);
    } else if (!tmk_box_empty(box)) {
        const tmk_array from = read_box(self, level, box);
        tmk_resample(self->system, &source, &from, grid, to, part);
        free(from.at);
    }
}

/* The first that is as fine as the grid. Its covered cells hold the means of all finer ones. */
static int choose_level(const tmk_plot_file *file, const tmk_grid *grid) {
    int level = 0;
    for (int d = 0; d < file->dim; d++)
        while (level + 1 < file->level_count &&
               file->levels[level].spacing[d] > (1 + 1e-9) * grid->dx[d])
            level++;
    return level;
}

static void check_cells(tmk_import *self, const tmk_patch_context *context,
                        const tmk_array *state) {
    const tmk_system *system = self->system;
    pthread_mutex_lock(&self->lock);
    const tmk_error error = self->error;
    pthread_mutex_unlock(&self->lock);
    TMK_EACH_CELL (cell, state->box) {
        double u[TMK_MAX_COMPONENTS] = {0};
        for (int c = 0; c < system->variables; c++)
            u[c] = *tmk_array_at(state, c, cell);
        if (error.status == TMK_OK && system->admissible(system, u, 1))
            continue;
        const tmk_point centre = tmk_cell_centre(context->geometry, context->level, cell, 0);
        char *cause = error.status != TMK_OK
                          ? tmk_format("%s,", error.message)
                          : tmk_format("in %s, %s", self->file->path, tmk_state_fault(system, u));
        tmk_report_failure(context->report, context->geometry, TMK_BAD_FORMULA, &centre,
                           tmk_format("%s", self->key), cause,
                           error.status != TMK_OK ? NULL
                                                  : tmk_state_text(system, system->conserved, u));
        free(cause);
        return;
    }
}

static void fill(void *owner, const tmk_patch_context *context, const tmk_array *state) {
    tmk_import *self = owner;
    const tmk_grid grid =
        grid_of_case(context->geometry, context->geometry->domain[context->level].n);
    resample_level(self, choose_level(self->file, &grid), &grid, state, state->box);
    check_cells(self, context, state);
}

static bool find_fields(tmk_import *self, tmk_error *error) {
    const tmk_system *system = self->system;
    const tmk_plot_file *file = self->file;
    for (int c = 0; c < system->variables; c++) {
        const tmk_variable *v = &system->conserved[c];
        self->fields[c] = c < tmk_visible(system) ? tmk_plot_field(file, v->name) : -1;
        self->state.variables |= (unsigned)(self->fields[c] >= 0) << c;
        if (self->fields[c] < 0 && c < tmk_visible(system) &&
            (c == 0 || v->kind == TMK_POSITIVE || v->kind == TMK_FRACTION))
            return TMK_REFUSE(error, "%s has no variable '%s', which %s needs", file->path, v->name,
                              system->name);
    }
    self->pressure =
        system->energy ? tmk_plot_field(file, system->primitive[system->energy].name) : -1;
    return tmk_plot_field(file, "node_lo") < 0 ||
           TMK_REFUSE(error, "%s is of a Lagrangian run, whose cells have moved", file->path);
}

static bool find_place(tmk_import *self, const tmk_geometry *g, tmk_error *error) {
    const tmk_plot_file *file = self->file;
    if (file->dim > g->dim)
        return TMK_REFUSE(error, "%s is in %dD, and cannot start a %dD case", file->path, file->dim,
                          g->dim);
    const tmk_grid own = grid_of_file(file, 0), grid = grid_of_case(g, g->cells);
    for (int d = 0; d < 3; d++) {
        self->state.lo[d] = d < own.dim ? own.lo[d] : g->lo[d];
        self->state.hi[d] = d < own.dim ? own.lo[d] + own.n[d] * own.dx[d] : g->hi[d];
    }
    self->state.covers = tmk_grid_covers(&own, &grid);
    if (!tmk_box_empty(
            tmk_resample_source(&own, &grid, (tmk_box){.hi = {grid.n[0], grid.n[1], grid.n[2]}})))
        return true;
    tmk_text extent = {0};
    tmk_extent_describe(g, self->state.lo, self->state.hi, &extent);
    tmk_error_set(error, TMK_REFUSED, "%s lies outside the domain, with %s", file->path, extent.at);
    free(extent.at);
    return false;
}

tmk_import *tmk_import_open(const char *path, const tmk_problem *problem, const char *key,
                            tmk_error *error) {
    tmk_import *self = TMK_NEW(tmk_import, 1);
    self->state = (tmk_start_state){.owner = self, .fill = fill};
    self->system = problem->scheme->system;
    self->key = tmk_format("%s", key);
    pthread_mutex_init(&self->lock, NULL);
    self->file = tmk_plot_open(path, &self->error);
    if (!self->file)
        tmk_error_set(error, TMK_REFUSED, "%s", self->error.message);
    else if (find_fields(self, error) && find_place(self, &problem->setup.geometry, error))
        return self;
    tmk_import_close(self);
    return NULL;
}

void tmk_import_close(tmk_import *self) {
    if (!self)
        return;
    tmk_plot_close(self->file);
    pthread_mutex_destroy(&self->lock);
    free(self->key);
    free(self);
}

const tmk_start_state *tmk_import_state(const tmk_import *self) {
    return &self->state;
}
