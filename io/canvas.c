#include "io/canvas.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <cairo.h>
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* In pixels. */
enum {
    LEFT = 84,
    TOP = 40,
    RIGHT = 116,
    BOTTOM = 52,
    WIDEST = 1000,
    TALLEST = 640,
    NARROWEST = 120,
    SPANS = 40
};

struct tmk_canvas {
    tmk_figure figure;
    cairo_surface_t *surface;
    cairo_t *pen;
    int size[2]; /* within the axes */
};

/* Where a value lies in the range, from 0 to 1. */
static double share_of(const tmk_figure *f, double value) {
    return f->logarithmic ? log(fmax(value, f->least) / f->least) / log(f->most / f->least)
                          : (value - f->least) / (f->most - f->least);
}

/* Along a path through colours of the viridis map. */
static uint32_t colour_at(double share) {
    static const double stops[][3] = {{68, 1, 84},    {71, 45, 123},  {59, 82, 139},
                                      {44, 114, 142}, {33, 145, 140}, {40, 174, 128},
                                      {94, 201, 98},  {173, 220, 48}, {253, 231, 37}};
    if (isnan(share))
        return 0xb0b0b0;
    const double place = fmin(fmax(share, 0), 1) * (TMK_COUNT(stops) - 1);
    const int stop = TMK_MIN((int)place, TMK_COUNT(stops) - 2);
    uint32_t colour = 0;
    for (int k = 0; k < 3; k++)
        colour =
            colour << 8 | (uint32_t)lround(stops[stop][k] +
                                           (place - stop) * (stops[stop + 1][k] - stops[stop][k]));
    return colour;
}

static uint32_t colour_of(const tmk_canvas *c, double value) {
    return colour_at(isnan(value) ? value : share_of(&c->figure, value));
}

static void use_colour(const tmk_canvas *c, uint32_t colour, double opacity) {
    cairo_set_source_rgba(c->pen, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0,
                          (colour & 255) / 255.0, opacity);
}

static double across(const tmk_canvas *c, double x) {
    return LEFT + c->size[0] * (x - c->figure.lo[0]) / (c->figure.hi[0] - c->figure.lo[0]);
}

static double down(const tmk_canvas *c, double y) {
    return TOP + c->size[1] * (c->figure.hi[1] - y) / (c->figure.hi[1] - c->figure.lo[1]);
}

/* A curve leaves room above itself, and for the spans below. */
static double height_of(const tmk_canvas *c, double value) {
    const double top = TOP + (c->figure.curve ? 12 : 0),
                 bottom = TOP + c->size[1] - (c->figure.curve ? SPANS + 12 : 0);
    return bottom - (bottom - top) * fmin(fmax(share_of(&c->figure, value), 0), 1);
}

/* `anchor` is how far along the text the place lies. */
static void write_text(const tmk_canvas *c, const char *text, double x, double y, double anchor) {
    cairo_text_extents_t extents;
    cairo_text_extents(c->pen, text, &extents);
    cairo_move_to(c->pen, x - anchor * extents.x_advance, y + 5);
    cairo_show_text(c->pen, text);
    cairo_new_path(c->pen);
}

typedef enum { BELOW, BESIDE, VALUES } axis;

static void draw_tick(const tmk_canvas *c, axis which, double value, int digits) {
    const bool bar = which == VALUES && !c->figure.curve;
    const double x = round(which == BELOW ? across(c, value)
                           : bar          ? LEFT + c->size[0] + 34
                                          : LEFT) +
                     0.5,
                 y = round(which == BELOW    ? TOP + c->size[1]
                           : which == BESIDE ? down(c, value)
                                             : height_of(c, value)) +
                     0.5;
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, value + 0.0);
    cairo_move_to(c->pen, x, y);
    cairo_rel_line_to(c->pen, which == BELOW ? 0 : bar ? 4 : -5, which == BELOW ? 5 : 0);
    cairo_stroke(c->pen);
    if (which == BELOW)
        write_text(c, text, x, y + 15, 0.5);
    else
        write_text(c, text, x + (bar ? 7 : -8), y, !bar);
}

/* At multiples of 1, 2 or 5 times a power of ten, or over a wide logarithmic range at the powers.
 */
static void draw_ticks(const tmk_canvas *c, axis which, double lo, double hi) {
    const bool powers = which == VALUES && c->figure.logarithmic && hi > 30 * lo;
    const double from = powers ? log10(lo) : lo, to = powers ? log10(hi) : hi;
    const double wanted =
                     (to - from) / TMK_MAX(which == BELOW ? c->size[0] / 80 : c->size[1] / 50, 3),
                 unit = pow(10, floor(log10(wanted)));
    const double rounded = unit * (wanted > 5 * unit   ? 10
                                   : wanted > 2 * unit ? 5
                                   : wanted > unit     ? 2
                                                       : 1),
                 step = powers ? fmax(rounded, 1) : rounded;
    const int digits =
        powers ? 4 : (int)fmin(fmax(2 + log10(fmax(fabs(lo), fabs(hi)) / step), 5), 15);
    for (int k = 0; k < 40; k++) {
        const double place = (ceil(from / step - 1e-9) + k) * step;
        if (place <= to + 1e-9 * step)
            draw_tick(c, which, powers ? pow(10, place) : place, digits);
    }
}

static void draw_bar(const tmk_canvas *c) {
    for (int y = 0; y < c->size[1]; y++) {
        use_colour(c, colour_at(1 - (y + 0.5) / c->size[1]), 1);
        cairo_rectangle(c->pen, LEFT + c->size[0] + 16, TOP + y, 18, 1);
        cairo_fill(c->pen);
    }
}

static void draw_frame(const tmk_canvas *c) {
    const tmk_figure *f = &c->figure;
    if (!f->curve)
        draw_bar(c);
    use_colour(c, 0x202020, 1);
    cairo_set_line_width(c->pen, 1);
    cairo_rectangle(c->pen, LEFT - 0.5, TOP - 0.5, c->size[0] + 1, c->size[1] + 1);
    cairo_stroke(c->pen);
    cairo_select_font_face(c->pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(c->pen, 13);
    draw_ticks(c, BELOW, f->lo[0], f->hi[0]);
    draw_ticks(c, VALUES, f->least, f->most);
    write_text(c, f->labels[0], LEFT + 0.5 * c->size[0], TOP + c->size[1] + 36, 0.5);
    if (!f->curve) {
        draw_ticks(c, BESIDE, f->lo[1], f->hi[1]);
        write_text(c, f->labels[1], 8, TOP + 0.5 * c->size[1], 0);
    }
    cairo_set_font_size(c->pen, 15);
    write_text(c, f->title, LEFT, 0.5 * TOP, 0);
}

/* A plane keeps its shape unless that would make it too thin to see. */
tmk_canvas *tmk_canvas_create(const tmk_figure *figure) {
    tmk_canvas *c = TMK_NEW(tmk_canvas, 1);
    const double aspect =
        figure->curve ? 1.7 : (figure->hi[0] - figure->lo[0]) / (figure->hi[1] - figure->lo[1]);
    const double height = fmin(figure->curve ? 460 : TALLEST, WIDEST / aspect);
    *c = (tmk_canvas){.figure = *figure,
                      .size = {(int)fmax(fmin(height * aspect, WIDEST), NARROWEST),
                               (int)fmax(height, NARROWEST)}};
    c->surface = cairo_image_surface_create(
        CAIRO_FORMAT_RGB24, LEFT + TMK_MAX(c->size[0] + (figure->curve ? 30 : RIGHT), 400),
        TOP + c->size[1] + BOTTOM);
    c->pen = cairo_create(c->surface);
    use_colour(c, 0xffffff, 1);
    cairo_paint(c->pen);
    draw_frame(c);
    cairo_rectangle(c->pen, LEFT, TOP, c->size[0], c->size[1]);
    cairo_clip(c->pen);
    return c;
}

bool tmk_canvas_finish(tmk_canvas *c, const char *path, tmk_error *error) {
    char *partial = tmk_format("%s" TMK_PARTIAL, path);
    errno = 0;
    const cairo_status_t status = cairo_surface_write_to_png(c->surface, partial);
    if (status != CAIRO_STATUS_SUCCESS)
        tmk_error_set(error, TMK_FAILED, "cannot write %s: %s", path,
                      errno ? strerror(errno) : cairo_status_to_string(status));
    free(partial);
    cairo_destroy(c->pen);
    cairo_surface_destroy(c->surface);
    free(c);
    return tmk_file_commit(path, false, error);
}

/* Each pixel takes the cell under its centre, so that neighbouring blocks leave no seam. */
void tmk_canvas_cells(tmk_canvas *c, const double lo[2], const double hi[2], const int n[2],
                      const double *values) {
    const double left = across(c, lo[0]), right = across(c, hi[0]), top = down(c, hi[1]),
                 bottom = down(c, lo[1]);
    cairo_surface_flush(c->surface);
    unsigned char *pixels = cairo_image_surface_get_data(c->surface);
    for (long y = lround(top); pixels && y < lround(bottom); y++)
        for (long x = lround(left); x < lround(right); x++) {
            const int i = (int)(n[0] * ((double)x + 0.5 - left) / (right - left)),
                      j = (int)(n[1] * (bottom - (double)y - 0.5) / (bottom - top));
            const uint32_t colour =
                colour_of(c, values[TMK_MIN(i, n[0] - 1) + (ptrdiff_t)n[0] * TMK_MIN(j, n[1] - 1)]);
            memcpy(pixels + y * cairo_image_surface_get_stride(c->surface) + 4 * x, &colour, 4);
        }
    cairo_surface_mark_dirty(c->surface);
}

static void trace(const tmk_canvas *c, const double *points, int count) {
    for (ptrdiff_t i = 0; i < count; i++)
        cairo_line_to(c->pen, across(c, points[2 * i]), down(c, points[2 * i + 1]));
    cairo_close_path(c->pen);
}

void tmk_canvas_polygon(tmk_canvas *c, const double *points, int count, double value) {
    cairo_set_antialias(c->pen, CAIRO_ANTIALIAS_NONE);
    use_colour(c, colour_of(c, value), 1);
    trace(c, points, count);
    cairo_fill(c->pen);
    cairo_set_antialias(c->pen, CAIRO_ANTIALIAS_DEFAULT);
}

static uint32_t level_colour(int level) {
    static const uint32_t colours[] = {0x909090, 0xff9d2e, 0xff5c8a, 0x5cc8ff, 0xd8a0ff};
    return colours[level % TMK_COUNT(colours)];
}

void tmk_canvas_outline(tmk_canvas *c, const double *points, int count, int level) {
    use_colour(c, level_colour(level), 0.6);
    cairo_set_line_width(c->pen, 0.7);
    trace(c, points, count);
    cairo_stroke(c->pen);
}

void tmk_canvas_curve(tmk_canvas *c, const double *points, int count) {
    use_colour(c, colour_at(0.25), 1);
    cairo_set_line_width(c->pen, 1.6);
    cairo_set_line_join(c->pen, CAIRO_LINE_JOIN_ROUND);
    for (ptrdiff_t i = 0; i < count; i++)
        if (isnan(points[2 * i + 1]))
            cairo_new_sub_path(c->pen);
        else
            cairo_line_to(c->pen, across(c, points[2 * i]), height_of(c, points[2 * i + 1]));
    cairo_stroke(c->pen);
}

void tmk_canvas_span(tmk_canvas *c, double lo, double hi, int level, int levels) {
    const double height = fmin(10, (double)SPANS / levels);
    cairo_rectangle(c->pen, across(c, lo), TOP + c->size[1] - (level + 1) * height,
                    across(c, hi) - across(c, lo), height);
    use_colour(c, level_colour(level), 0.5);
    cairo_fill_preserve(c->pen);
    use_colour(c, 0x202020, 1);
    cairo_set_line_width(c->pen, 0.5);
    cairo_stroke(c->pen);
}
