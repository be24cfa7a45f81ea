#include "amr/plan/gather.h"

#include <string.h>

tmk_window tmk_window_on(tmk_box box, tmk_box part, int64_t offset) {
    const int row = tmk_box_length(box, 0), plane = row * tmk_box_length(box, 1);
    return (tmk_window){offset + tmk_box_index(box, part.lo), row, plane,
                        plane * tmk_box_length(box, 2)};
}

tmk_window tmk_window_on_state(const tmk_layout *layout, int patch, tmk_box part, int components) {
    return tmk_window_on(layout->boxes[patch], part, tmk_patch_offset(layout, patch) * components);
}

tmk_piece *tmk_gather_add(tmk_gather *gather, int bundle, int owner, tmk_box part, tmk_window from,
                          tmk_window to) {
    TMK_PUSH(gather->pieces, (tmk_piece){.input = bundle,
                                         .owner = owner,
                                         .ratio = {1, 1, 1},
                                         .from = from,
                                         .to = to,
                                         .n = {tmk_box_length(part, 0), tmk_box_length(part, 1),
                                               tmk_box_length(part, 2)}});
    return &gather->pieces.at[gather->pieces.count - 1];
}

static int find_input(tmk_gather *gather, int bundle, int rank) {
    for (int i = gather->inputs.count - 1; i >= 0; i--)
        if (gather->inputs.at[i].bundle == bundle && gather->inputs.at[i].rank == rank)
            return i;
    TMK_PUSH(gather->inputs, (tmk_input){.bundle = bundle, .rank = rank});
    return gather->inputs.count - 1;
}

/* Makes room for a piece at the end of a message. */
static tmk_window append(int64_t *doubles, const tmk_piece *piece, int components) {
    const tmk_box shape = {.hi = {piece->n[0], piece->n[1], piece->n[2]}};
    const tmk_window window = tmk_window_on(shape, shape, *doubles);
    *doubles += tmk_box_cells(shape) * components;
    return window;
}

void tmk_gather_resolve(tmk_gather *gather, const tmk_layout *source, int reader_rank,
                        int components) {
    int kept = 0;
    for (int i = 0; i < gather->pieces.count; i++) {
        tmk_piece piece = gather->pieces.at[i];
        const int owner = source->bundles[piece.input].rank;
        if (owner != source->rank && reader_rank != source->rank)
            continue;
        piece.input = find_input(gather, owner == source->rank ? piece.input : -1, owner);
        if (reader_rank != source->rank) {
            piece.to = append(&gather->packed, &piece, components);
        } else if (owner != source->rank) {
            piece.from = append(&gather->inputs.at[piece.input].doubles, &piece, components);
            piece.ratio[0] = piece.ratio[1] = piece.ratio[2] = 1; /* the owner has averaged */
        }
        gather->pieces.at[kept++] = piece;
    }
    gather->pieces.count = gather->pieces.capacity = kept;
    gather->pieces.at = tmk_resize(gather->pieces.at, (size_t)kept, sizeof(tmk_piece));
}

void tmk_gather_destroy(tmk_gather *gather) {
    free(gather->pieces.at);
    free(gather->inputs.at);
}

/* Rows are short, so a call to memcpy() for each would cost more than the copy. */
static inline void copy_row(double *restrict to, const double *restrict from, int n) {
    if (n < 4) {
        to[0] = from[0];
        to[n / 2] = from[n / 2];
        to[n - 1] = from[n - 1];
        return;
    }
    for (int i = 0; i + 4 < n; i += 4) {
        memcpy(to + i, from + i, 4 * sizeof(double));
        __asm__(""); /* or the compiler turns the loop back into that call */
    }
    memcpy(to + n - 4, from + n - 4, 4 * sizeof(double));
}

/* Ratios are even or one. Summing in pairs keeps a uniform state exactly when they are two. */
static inline void average_row(double *restrict to, const double *restrict from,
                               const tmk_piece *p) {
    const double share = 1.0 / (p->ratio[0] * p->ratio[1] * p->ratio[2]);
    for (ptrdiff_t i = 0; i < p->n[0]; i++) {
        double cell = 0;
        for (ptrdiff_t z = 0; z < p->ratio[2]; z++) {
            double plane = 0;
            for (ptrdiff_t y = 0; y < p->ratio[1]; y++) {
                const double *q = from + z * p->from.plane + y * p->from.row + i * p->ratio[0];
                double row = q[0];
                for (int x = 1; x < p->ratio[0]; x++)
                    row += q[x];
                plane += row;
            }
            cell += plane;
        }
        to[i] = share * cell;
    }
}

static inline ptrdiff_t row_start(const tmk_window *w, ptrdiff_t c, ptrdiff_t z, ptrdiff_t y) {
    return w->offset + c * w->component + z * w->plane + y * w->row;
}

static inline void average(tmk_piece p, int rx, int ry, int rz, const double *from, int components,
                           double *to) {
    p.ratio[0] = rx;
    p.ratio[1] = ry;
    p.ratio[2] = rz;
    for (ptrdiff_t c = 0; c < components; c++)
        for (ptrdiff_t z = 0; z < p.n[2]; z++)
            for (ptrdiff_t y = 0; y < p.n[1]; y++)
                average_row(to + row_start(&p.to, c, z, y),
                            from + row_start(&p.from, c, z * rz, y * ry), &p);
}

void tmk_piece_copy(const tmk_piece *piece, double *const *inputs, int components, double *to) {
    const tmk_piece p = *piece;
    const double *from = inputs[p.input];
    if (p.ratio[0] == 2 && p.ratio[1] == 2 && p.ratio[2] == 2) {
        average(p, 2, 2, 2, from, components, to);
    } else if (p.ratio[0] * p.ratio[1] * p.ratio[2] > 1) {
        average(p, p.ratio[0], p.ratio[1], p.ratio[2], from, components, to);
    } else {
        for (int c = 0; c < components; c++)
            for (int z = 0; z < p.n[2]; z++)
                for (int y = 0; y < p.n[1]; y++)
                    copy_row(to + row_start(&p.to, c, z, y), from + row_start(&p.from, c, z, y),
                             p.n[0]);
    }
}

void tmk_piece_blend(const tmk_piece *piece, double *const *early, double *const *late,
                     double weight, int components, double *to) {
    const tmk_piece p = *piece;
    for (int c = 0; c < components; c++)
        for (int z = 0; z < p.n[2]; z++)
            for (int y = 0; y < p.n[1]; y++) {
                const double *restrict a = early[p.input] + row_start(&p.from, c, z, y);
                const double *restrict b = late[p.input] + row_start(&p.from, c, z, y);
                double *restrict out = to + row_start(&p.to, c, z, y);
                for (int x = 0; x < p.n[0]; x++)
                    out[x] = (1 - weight) * a[x] + weight * b[x];
            }
}

void tmk_gather_copy(const tmk_gather *gather, double *const *inputs, int components, double *to) {
    for (int i = 0; i < gather->pieces.count; i++)
        tmk_piece_copy(&gather->pieces.at[i], inputs, components, to);
}
