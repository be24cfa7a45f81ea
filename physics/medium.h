/* The medium and the grid's geometry as kernels see them; physics/system.h describes the layout. */
#ifndef TMK_PHYSICS_MEDIUM_H
#define TMK_PHYSICS_MEDIUM_H

#include "physics/state.h"

enum { SYS_MEDIUM = SYS_CAPACITIES + (SYS_FACE_VALUES ? 2 * TMK_DIM * SYS_FACE_VALUES + 1 : 0) };

struct tmk_medium {
    tmk_vec q[SYS_MEDIUM + 1];
};

/* From the state's first component. */
TMK_INLINE tmk_medium medium_load(const double *state, ptrdiff_t stride, ptrdiff_t count) {
    tmk_medium m = {0};
    TMK_UNROLLED (c, SYS_MEDIUM)
        m.q[c] = v_load_some(state + (SYS_COMPONENTS + c) * stride, count);
    return m;
}

TMK_INLINE tmk_vec medium_face(const tmk_medium *m, int dir, int side, int value) {
    return m->q[SYS_FACE_VALUES ? SYS_CAPACITIES + (2 * dir + side) * SYS_FACE_VALUES + value : 0];
}

/* The flow through a face, or its normal, whose length is that of the face over its length on the
 * computational grid. Without either, the normal is the direction itself. */
typedef struct tmk_face {
    tmk_vec flow, length, normal[2];
} tmk_face;

TMK_INLINE tmk_face face_from(tmk_vec first, tmk_vec second) {
    if (SYS_FACE_VALUES != TMK_NORMALS)
        return (tmk_face){.flow = first, .length = v_set(1)};
    const tmk_vec length = v_sqrt(first * first + second * second);
    const tmk_vec per_length =
        v_select(v_positive(length), 1 / length, v_set(0)); /* a face may shrink to a point */
    return (tmk_face){.length = length, .normal = {first * per_length, second * per_length}};
}

TMK_INLINE tmk_face medium_side(const tmk_medium *m, int dir, int side) {
    return face_from(medium_face(m, dir, side, 0),
                     medium_face(m, dir, side, SYS_FACE_VALUES == TMK_NORMALS));
}

/* Into the frame whose x is a face's normal, or with a negative sense, back. */
TMK_INLINE tmk_state face_rotate(const tmk_face *face, int dir, int sense, tmk_state s) {
    tmk_state turned = s;
    if (SYS_FACE_VALUES == TMK_NORMALS) {
        enum { X = SYS_VELOCITY % SYS_COMPONENTS, Y = (SYS_VELOCITY + 1) % SYS_COMPONENTS };
        const tmk_vec cosine = face->normal[0],
                      sine = sense > 0 ? face->normal[1] : -face->normal[1];
        turned.q[X] = cosine * s.q[X] + sine * s.q[Y];
        turned.q[Y] = cosine * s.q[Y] - sine * s.q[X];
    } else {
        TMK_UNROLLED (c, SYS_COMPONENTS)
            turned.q[c] = s.q[sys_rotate(TMK_DIM + sense * dir, c)];
    }
    return turned;
}

#endif
