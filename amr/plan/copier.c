#include "amr/plan/copier.h"

#include "base/loops.h"
#include "base/simd.h"

#include <string.h>

tmk_window tmk_window_on(tmk_box box, tmk_box part, int64_t offset) {
    const int row = tmk_box_length(box, 0), plane = row * tmk_box_length(box, 1);
    return (tmk_window){offset + tmk_box_index(box, part.lo), row, plane,
                        plane * tmk_box_length(box, 2)};
}

tmk_window tmk_window_on_state(const tmk_layout *layout, int patch, tmk_box part, int components) {
    return tmk_window_on(layout->boxes[patch], part, tmk_patch_offset(layout, patch) * components);
}

tmk_copy *tmk_copier_add(tmk_copier *copier, int bundle, int owner, tmk_box part, tmk_window from,
                         tmk_window to) {
    TMK_PUSH(copier->copies, (tmk_copy){.input = bundle,
                                        .owner = owner,
                                        .ratio = {1, 1, 1},
                                        .from = from,
                                        .to = to,
                                        .n = {tmk_box_length(part, 0), tmk_box_length(part, 1),
                                              tmk_box_length(part, 2)}});
    return &copier->copies.at[copier->copies.count - 1];
}

static int find_input(tmk_copier *copier, int bundle, int rank) {
    for (int i = copier->inputs.count - 1; i >= 0; i--)
        if (copier->inputs.at[i].bundle == bundle && copier->inputs.at[i].rank == rank)
            return i;
    TMK_PUSH(copier->inputs, (tmk_input){.bundle = bundle, .rank = rank});
    return copier->inputs.count - 1;
}

/* Makes room for a copy at the end of a message. */
static tmk_window append(int64_t *doubles, const tmk_copy *copy, int components) {
    const tmk_box shape = {.hi = {copy->n[0], copy->n[1], copy->n[2]}};
    const tmk_window window = tmk_window_on(shape, shape, *doubles);
    *doubles += tmk_box_cells(shape) * components;
    return window;
}

void tmk_copier_resolve(tmk_copier *copier, const tmk_layout *source, int reader_rank,
                        int components) {
    copier->components = components;
    int kept = 0;
    for (int i = 0; i < copier->copies.count; i++) {
        tmk_copy copy = copier->copies.at[i];
        const int owner = source->bundles[copy.input].rank;
        if (owner != source->rank && reader_rank != source->rank)
            continue;
        copy.input = find_input(copier, owner == source->rank ? copy.input : -1, owner);
        if (reader_rank != source->rank) {
            copy.to = append(&copier->packed, &copy, components);
        } else if (owner != source->rank) {
            copy.from = append(&copier->inputs.at[copy.input].doubles, &copy, components);
            copy.ratio[0] = copy.ratio[1] = copy.ratio[2] = 1; /* the owner has averaged */
        }
        copier->copies.at[kept++] = copy;
    }
    copier->copies.count = copier->copies.capacity = kept;
    copier->copies.at = tmk_resize(copier->copies.at, (size_t)kept, sizeof(tmk_copy));
}

/* Finds the parcel, among the latest, that can grow to hold an overlap for less than a new one
 * would take; or adds one. */
static int parcel_for(tmk_overlaps *parcels, const tmk_overlap *wanted) {
    enum { LATEST = 64 };
    for (int i = parcels->count - 1; i >= TMK_MAX(parcels->count - LATEST, 0); i--) {
        tmk_overlap *parcel = &parcels->at[i];
        if (parcel->patch != wanted->patch)
            continue;
        const tmk_box both = tmk_box_enclosing(parcel->image, wanted->image);
        if (tmk_box_cells(both) > tmk_box_cells(parcel->image) + tmk_box_cells(wanted->image))
            continue;
        parcel->image = both;
        return i;
    }
    TMK_PUSH(*parcels, *wanted);
    return parcels->count - 1;
}

/* The parcels that one rank sends for the copier, and for each of its copies the one that has it.
 */
static tmk_overlaps make_parcels(const tmk_copier *copier, const tmk_layout *source, int sender,
                                 const tmk_overlap *overlaps, int *parcel_of) {
    tmk_overlaps parcels = {0};
    for (int i = 0; i < copier->copies.count; i++)
        if (source->bundles[source->bundle_of[overlaps[i].patch]].rank == sender)
            parcel_of[i] = parcel_for(&parcels, &overlaps[i]);
    return parcels;
}

static void plan_packing(tmk_copier *copier, const tmk_layout *source, int components,
                         const tmk_overlap *overlaps, int *parcel_of) {
    const tmk_overlaps parcels = make_parcels(copier, source, source->rank, overlaps, parcel_of);
    copier->copies.count = 0;
    for (const tmk_overlap *p = parcels.at; p && p < parcels.at + parcels.count; p++)
        tmk_copier_add(copier, source->bundle_of[p->patch], 0, p->image,
                       tmk_window_on_state(source, p->patch, p->image, components),
                       (tmk_window){0});
    free(parcels.at);
}

static void plan_unpacking(tmk_copier *copier, const tmk_layout *source, int index,
                           const tmk_overlap *overlaps, int *parcel_of) {
    tmk_input *input = &copier->inputs.at[index];
    const tmk_overlaps parcels = make_parcels(copier, source, input->rank, overlaps, parcel_of);
    int64_t *offsets = TMK_NEW(int64_t, parcels.count + 1);
    for (int i = 0; i < parcels.count; i++)
        offsets[i + 1] = offsets[i] + tmk_box_cells(parcels.at[i].image) * copier->components;
    input->doubles = offsets[parcels.count];
    for (int i = 0; i < copier->copies.count && parcels.at; i++)
        if (copier->copies.at[i].input == index)
            copier->copies.at[i].from = tmk_window_on(parcels.at[parcel_of[i]].image,
                                                      overlaps[i].image, offsets[parcel_of[i]]);
    free(offsets);
    free(parcels.at);
}

void tmk_copier_resolve_overlaps(tmk_copier *copier, const tmk_layout *source, int reader_rank,
                                 int components, const tmk_overlap *overlaps) {
    int *parcel_of = TMK_NEW(int, copier->copies.count);
    if (reader_rank != source->rank)
        plan_packing(copier, source, components, overlaps, parcel_of);
    tmk_copier_resolve(copier, source, reader_rank, components);
    for (int i = 0; i < copier->inputs.count; i++)
        if (copier->inputs.at[i].bundle < 0)
            plan_unpacking(copier, source, i, overlaps, parcel_of);
    free(parcel_of);
}

void tmk_copier_destroy(tmk_copier *copier) {
    free(copier->copies.at);
    free(copier->inputs.at);
}

static inline ptrdiff_t row_start(const tmk_window *w, ptrdiff_t c, ptrdiff_t z, ptrdiff_t y) {
    return w->offset + c * w->component + z * w->plane + y * w->row;
}

/* Rows are short, so a call to memcpy() for each would cost more than the copy. They are too short
 * for the processor to foresee, too, so each fetches the one that is `ahead` of it. */
TMK_INLINE void copy_row(double *restrict to, const double *restrict from, int n, ptrdiff_t ahead) {
    __builtin_prefetch(from + ahead + n - 1, 0, 2);
    if (n < 4) {
        to[0] = from[0];
        to[n / 2] = from[n / 2];
        to[n - 1] = from[n - 1];
        return;
    }
    int i = 0;
    for (; i + 8 <= n; i += 8) {
        __builtin_prefetch(from + ahead + i, 0, 2);
        memcpy(to + i, from + i, 4 * sizeof(double));
        memcpy(to + i + 4, from + i + 4, 4 * sizeof(double));
    }
    if (i + 4 < n)
        memcpy(to + i, from + i, 4 * sizeof(double));
    if (i < n)
        memcpy(to + n - 4, from + n - 4, 4 * sizeof(double));
}

TMK_INLINE void copy_rows_as(const tmk_copy *p, int n, const double *from, int c, double *to) {
    for (int z = 0; z < p->n[2]; z++) {
        const double *in = from + row_start(&p->from, c, z, 0);
        double *out = to + row_start(&p->to, c, z, 0);
        for (int y = 0; y < p->n[1]; y++, in += p->from.row, out += p->to.row)
            copy_row(out, in, n, p->from.component);
    }
}

/* Most rows are those of a halo across x, which is four cells wide. */
TMK_FOR_EACH_ISA static void copy_rows(const tmk_copy *copy, const double *from, int c,
                                       double *to) {
    const tmk_copy p = *copy;
    if (p.n[0] == 4)
        copy_rows_as(&p, 4, from, c, to);
    else
        copy_rows_as(&p, p.n[0], from, c, to);
}

/* Summing by directions keeps a uniform state exactly when the ratio is two. */
TMK_INLINE double mean(const double *q, const tmk_window *from, int rx, int ry, int rz) {
    double cell = 0;
    _Pragma("GCC unroll 2") for (int z = 0; z < rz; z++) {
        double plane = 0;
        _Pragma("GCC unroll 2") for (int y = 0; y < ry; y++) {
            const double *at = q + (ptrdiff_t)z * from->plane + (ptrdiff_t)y * from->row;
            double row = at[0];
            for (int x = 1; x < rx; x++)
                row += at[x];
            plane = y ? plane + row : row;
        }
        cell = z ? cell + plane : plane;
    }
    return cell * (1.0 / (rx * ry * rz));
}

TMK_INLINE void average(const tmk_copy *p, int rx, int ry, int rz, const double *from, int c,
                        double *to) {
    for (ptrdiff_t z = 0; z < p->n[2]; z++)
        for (ptrdiff_t y = 0; y < p->n[1]; y++) {
            const double *restrict in = from + row_start(&p->from, c, z * rz, y * ry);
            double *restrict out = to + row_start(&p->to, c, z, y);
            for (ptrdiff_t x = 0; x < p->n[0]; x++)
                out[x] = mean(in + x * rx, &p->from, rx, ry, rz);
        }
}

void tmk_copy_component(const tmk_copy *copy, double *const *inputs, int c, double *to) {
    const double *from = inputs[copy->input];
    if (copy->ratio[0] * copy->ratio[1] * copy->ratio[2] == 1) {
        copy_rows(copy, from, c, to);
        return;
    }
    const tmk_copy p = *copy;
    if (p.ratio[0] == 2 && p.ratio[1] == 2 && p.ratio[2] == 2) {
        average(&p, 2, 2, 2, from, c, to);
    } else if (p.ratio[0] == 2 && p.ratio[1] == 2) {
        average(&p, 2, 2, 1, from, c, to);
    } else {
        average(&p, p.ratio[0], p.ratio[1], p.ratio[2], from, c, to);
    }
}

void tmk_copy_run(const tmk_copy *copy, double *const *inputs, int components, double *to) {
    for (int c = 0; c < components; c++)
        tmk_copy_component(copy, inputs, c, to);
}

void tmk_copy_interpolate(const tmk_copy *copy, double *const *early, double *const *late,
                          double alpha, int components, double *to) {
    const tmk_copy p = *copy;
    for (int c = 0; c < components; c++)
        for (int z = 0; z < p.n[2]; z++)
            for (int y = 0; y < p.n[1]; y++) {
                const double *restrict a = early[p.input] + row_start(&p.from, c, z, y);
                const double *restrict b = late[p.input] + row_start(&p.from, c, z, y);
                double *restrict out = to + row_start(&p.to, c, z, y);
                __builtin_prefetch(a + p.from.component, 0, 2);
                __builtin_prefetch(b + p.from.component, 0, 2);
                if (p.n[0] < TMK_LANES)
                    out[0] = (1 - alpha) * a[0] + alpha * b[0];
                else
                    TMK_EACH_VECTOR (x, 0, p.n[0])
                        v_store(out + x, (1 - alpha) * v_load(a + x) + alpha * v_load(b + x));
            }
}

void tmk_copier_run(const tmk_copier *copier, double *const *inputs, double *to) {
    for (int i = 0; i < copier->copies.count; i++)
        tmk_copy_run(&copier->copies.at[i], inputs, copier->components, to);
}
