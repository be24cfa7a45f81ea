/* A place and a time on some level. */
#ifndef TMK_BASE_POINT_H
#define TMK_BASE_POINT_H

#include <stdbool.h>
#include <stddef.h>

/* The coordinates are those of the computational grid, and zero in unused directions. */
typedef struct {
    double x[3], t;
    int level;
} tmk_point;

enum { TMK_ROW = 64 };

/* Up to TMK_ROW points that differ only in x. */
typedef struct {
    tmk_point first;
    int count;
    double x[TMK_ROW];
} tmk_row;

static inline tmk_point tmk_row_point(const tmk_row *row, ptrdiff_t i) {
    return (tmk_point){
        {row->x[i], row->first.x[1], row->first.x[2]}, row->first.t, row->first.level};
}

/* An order that depends on nothing else: by time, then level, then z, y and x. */
static inline bool tmk_point_precedes(const tmk_point *a, const tmk_point *b) {
    if (a->t != b->t)
        return a->t < b->t;
    if (a->level != b->level)
        return a->level < b->level;
    for (int d = 2; d > 0; d--)
        if (a->x[d] != b->x[d])
            return a->x[d] < b->x[d];
    return a->x[0] < b->x[0];
}

#endif
