/* A figure drawn with cairo: axes, a title, and either a coloured plane or a curve. It knows
 * nothing of meshes. Places are in the axes' own units. */
#ifndef TMK_IO_CANVAS_H
#define TMK_IO_CANVAS_H

#include "base/error.h"

typedef struct tmk_canvas tmk_canvas;

typedef struct {
    const char *title, *labels[2];
    double lo[2], hi[2]; /* for a curve, the second pair is not used */
    bool curve, logarithmic;
    double least, most; /* of the values; the second must be larger */
} tmk_figure;

tmk_canvas *tmk_canvas_create(const tmk_figure *figure);
/* Destroys the canvas. The file appears whole or not at all. */
bool tmk_canvas_finish(tmk_canvas *canvas, const char *path, tmk_error *error);

/* On a plane. A value that is not a number is grey. */
void tmk_canvas_cells(tmk_canvas *canvas, const double lo[2], const double hi[2], const int n[2],
                      const double *values);
void tmk_canvas_polygon(tmk_canvas *canvas, const double *points, int count, double value);
void tmk_canvas_outline(tmk_canvas *canvas, const double *points, int count, int level);

/* For a curve. Points are pairs of a place and a value. Spans are drawn below it, a row a level. */
void tmk_canvas_curve(tmk_canvas *canvas, const double *points, int count);
void tmk_canvas_span(tmk_canvas *canvas, double lo, double hi, int level, int levels);

#endif
