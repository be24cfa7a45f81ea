#include "io/picture.h"

#include "base/text.h"
#include "io/canvas.h"

#include <math.h>

typedef struct {
    int level;
    tmk_box box;
} piece;

/* The values lie piece after piece. In 1D each has its place before it. */
typedef struct {
    const tmk_snapshot *snapshot;
    const tmk_setup *setup;
    const tmk_picture_options *options;
    int axes[2];
    bool mapped;
    TMK_LIST(piece) pieces;
    tmk_doubles values;
} slice;

static tmk_box cut(const slice *s, int level, tmk_box box) {
    const int normal = s->options->normal,
              plane = tmk_cell_at(&s->setup->geometry, level, normal, s->options->position);
    box.lo[normal] = TMK_MAX(box.lo[normal], plane);
    box.hi[normal] = TMK_MIN(box.hi[normal], plane + 1);
    return box;
}

static void take_patch(slice *s, int level, int patch) {
    const tmk_plot_variables *fields = s->snapshot->variables;
    const int field = tmk_word_index(fields->names, s->options->field),
              body = tmk_word_index(fields->names, "level_set"),
              nodes = tmk_word_index(fields->names, "node_lo");
    const tmk_box box = s->snapshot->layouts[level]->boxes[patch];
    const int64_t cells = tmk_box_cells(box);
    const tmk_boxes parts = tmk_snapshot_uncovered(s->snapshot, level, patch);
    double *values = tmk_snapshot_variables(s->snapshot, level, patch, fields->count);
    for (int p = 0; p < parts.count; p++) {
        const tmk_box part = cut(s, level, parts.at[p]);
        if (tmk_box_empty(part))
            continue;
        TMK_PUSH(s->pieces, (piece){level, part});
        TMK_EACH_CELL (cell, part) {
            const double *own = values + tmk_box_index(box, cell);
            if (s->setup->geometry.dim == 1)
                TMK_PUSH(s->values, nodes < 0
                                        ? tmk_cell_centre(&s->setup->geometry, level, cell, 0).x[0]
                                        : 0.5 * (own[nodes * cells] + own[(nodes + 1) * cells]));
            TMK_PUSH(s->values, body >= 0 && own[body * cells] < 0 ? NAN : own[field * cells]);
        }
    }
    free(values);
    free(parts.at);
}

static void gather(slice *s, const tmk_ranks *ranks) {
    for (int l = 0; l < s->snapshot->count; l++)
        for (int p = 0; p < s->snapshot->layouts[l]->count; p++)
            if (tmk_snapshot_owns(s->snapshot, l, p) &&
                !tmk_box_empty(cut(s, l, s->snapshot->layouts[l]->boxes[p])))
                take_patch(s, l, p);
    piece *pieces = tmk_ranks_gather(ranks, s->pieces.at, s->pieces.count, sizeof(piece), false,
                                     &s->pieces.count);
    double *values = tmk_ranks_gather(ranks, s->values.at, s->values.count, sizeof(double), false,
                                      &s->values.count);
    free(s->pieces.at);
    free(s->values.at);
    s->pieces.at = pieces;
    s->values.at = values;
}

/* The physical place of a node, given its indices along the picture's axes. */
static void place_node(const slice *s, int level, int i, int j, double place[2]) {
    int node[3] = {0};
    node[s->axes[0]] = i;
    node[s->axes[1]] = j;
    const tmk_point point = tmk_node(&s->setup->geometry, level, node);
    double x[3];
    tmk_position(&s->setup->geometry, s->snapshot->worker, &point, x);
    for (int k = 0; k < 2; k++)
        place[k] = s->axes[k] < s->setup->geometry.dim ? x[s->axes[k]] : j;
}

/* The places around a box, for the caller to free: its corners, or on a mapped grid all nodes. */
static tmk_doubles walk_around(const slice *s, int level, tmk_box box) {
    tmk_doubles places = {0};
    int at[2] = {box.lo[s->axes[0]], box.lo[s->axes[1]]};
    for (int side = 0; side < 4; side++) {
        const int length = tmk_box_length(box, s->axes[side % 2]), stride = s->mapped ? 1 : length;
        for (int done = 0; done < length;
             done += stride, at[side % 2] += side < 2 ? stride : -stride) {
            double place[2];
            place_node(s, level, at[0], at[1], place);
            TMK_PUSH(places, place[0]);
            TMK_PUSH(places, place[1]);
        }
    }
    return places;
}

static void find_extent(const slice *s, tmk_figure *f) {
    const tmk_doubles rim = walk_around(s, 0, tmk_domain_box(&s->setup->gridding.domain[0]));
    for (int i = 0; i < rim.count; i++) {
        f->lo[i % 2] = i < 2 ? rim.at[i] : fmin(f->lo[i % 2], rim.at[i]);
        f->hi[i % 2] = i < 2 ? rim.at[i] : fmax(f->hi[i % 2], rim.at[i]);
    }
    free(rim.at);
    for (int i = 0; i < s->values.count && f->curve; i += 2) {
        f->lo[0] = fmin(f->lo[0], s->values.at[i]);
        f->hi[0] = fmax(f->hi[0], s->values.at[i]);
    }
}

/* A field that is uniform but for rounding is drawn as uniform. */
static void find_range(const slice *s, tmk_figure *f) {
    double least = INFINITY, most = -INFINITY;
    for (int i = f->curve; i < s->values.count; i += 1 + f->curve)
        if (isfinite(s->values.at[i]) && (s->values.at[i] > 0 || !f->logarithmic)) {
            least = fmin(least, s->values.at[i]);
            most = fmax(most, s->values.at[i]);
        }
    f->least = !isnan(s->options->least) ? s->options->least : least <= most ? least : 1;
    f->most = !isnan(s->options->most) ? s->options->most : least <= most ? most : 1;
    if (f->most - f->least > 1e-11 * fabs(f->most) + 1e-290)
        return;
    const double middle = isnan(s->options->least) ? f->most : f->least,
                 spread = fabs(middle) > 1e-290 ? 0.5 * fabs(middle) : 1;
    f->least = middle - (isnan(s->options->least) ? spread : 0);
    f->most = middle + (isnan(s->options->most) || !isnan(s->options->least) ? spread : 0);
    f->logarithmic = f->logarithmic && f->least > 0;
}

static int leftward(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void draw_values(const slice *s, tmk_canvas *canvas) {
    const double *values = s->values.at;
    for (const piece *p = s->pieces.at; p < s->pieces.at + s->pieces.count; p++) {
        if (s->mapped) {
            TMK_EACH_CELL (cell, p->box) {
                const tmk_doubles corners = walk_around(s, p->level, tmk_box_of_cell(cell));
                tmk_canvas_polygon(canvas, corners.at, 4, *values++);
                free(corners.at);
            }
            continue;
        }
        double lo[2], hi[2];
        place_node(s, p->level, p->box.lo[s->axes[0]], p->box.lo[s->axes[1]], lo);
        place_node(s, p->level, p->box.hi[s->axes[0]], p->box.hi[s->axes[1]], hi);
        tmk_canvas_cells(
            canvas, lo, hi,
            (int[]){tmk_box_length(p->box, s->axes[0]), tmk_box_length(p->box, s->axes[1])},
            values);
        values += tmk_box_cells(p->box);
    }
}

static void draw_patches(const slice *s, tmk_canvas *canvas) {
    for (int l = 0; l < s->snapshot->count; l++)
        for (int p = 0; p < s->snapshot->layouts[l]->count; p++) {
            const tmk_box box = cut(s, l, s->snapshot->layouts[l]->boxes[p]);
            const tmk_doubles rim = tmk_box_empty(box) ? (tmk_doubles){0} : walk_around(s, l, box);
            if (rim.count > 2 && s->setup->geometry.dim == 1)
                tmk_canvas_span(canvas, rim.at[0], rim.at[2], l, s->snapshot->count);
            else if (rim.count > 2)
                tmk_canvas_outline(canvas, rim.at, rim.count / 2, l);
            free(rim.at);
        }
}

static void draw(const slice *s, const char *path, tmk_error *error) {
    static const char *const names[] = {"x", "y", "z"};
    tmk_text title = {0};
    tmk_text_add(&title, "%s at t = %.6g", s->options->field, s->snapshot->progress.time);
    if (s->setup->geometry.dim == 3)
        tmk_text_add(&title, ", %s = %.6g", names[s->options->normal], s->options->position);
    tmk_figure figure = {.title = title.at,
                         .labels = {names[s->axes[0]], names[s->axes[1]]},
                         .curve = s->setup->geometry.dim == 1,
                         .logarithmic = s->options->logarithmic};
    find_extent(s, &figure);
    find_range(s, &figure);
    tmk_canvas *canvas = tmk_canvas_create(&figure);
    if (figure.curve) {
        qsort(s->values.at, (size_t)s->values.count / 2, 2 * sizeof(double), leftward);
        tmk_canvas_curve(canvas, s->values.at, s->values.count / 2);
    } else {
        draw_values(s, canvas);
    }
    if (s->options->patches)
        draw_patches(s, canvas);
    tmk_canvas_finish(canvas, path, error);
    free(title.at);
}

bool tmk_picture_write(const char *path, const tmk_snapshot *snapshot,
                       const tmk_picture_options *options, const tmk_ranks *ranks,
                       tmk_error *error) {
    slice s = {.snapshot = snapshot,
               .setup = snapshot->setup,
               .options = options,
               .axes = {options->normal == 0, options->normal == 2 ? 1 : 2},
               .mapped = snapshot->setup->geometry.mapping != NULL};
    gather(&s, ranks);
    if (ranks->rank == 0)
        draw(&s, path, error);
    free(s.pieces.at);
    free(s.values.at);
    return tmk_ranks_agree(ranks, error);
}
