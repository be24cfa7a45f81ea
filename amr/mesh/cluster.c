#include "amr/mesh/cluster.h"

/* Kinds of cut, from worst to best. */
enum { MIDDLE, INFLECTION, HOLE };

/* Marks below `at` go to one side. Within a kind, the higher score wins, then the better balance.
 */
typedef struct {
    int kind, dir, at;
    int64_t score;
    int balance;
} cut;

static void consider(cut *best, cut other) {
    if (other.kind != best->kind     ? other.kind > best->kind
        : other.score != best->score ? other.score > best->score
                                     : other.balance >= best->balance)
        *best = other;
}

/* Looks in the signature, the count of marks in each slice, for a hole or its sharpest edge. */
static void consider_signature(cut *best, const tmk_mark *marks, int count, tmk_box bounds,
                               int dir) {
    const int n = tmk_box_length(bounds, dir), lo = bounds.lo[dir];
    int64_t *signature = TMK_NEW(int64_t, n);
    for (int i = 0; i < count; i++)
        signature[marks[i].at[dir] - lo]++;
    for (int i = 1; i < n - 1; i++) {
        const int balance = TMK_MIN(i, n - i);
        if (signature[i] == 0)
            consider(best, (cut){HOLE, dir, lo + i, 0, balance});
        if (i < 2)
            continue;
        const int64_t below = signature[i - 2] - 2 * signature[i - 1] + signature[i];
        const int64_t above = signature[i - 1] - 2 * signature[i] + signature[i + 1];
        if ((below < 0 && above > 0) || (below > 0 && above < 0))
            consider(best, (cut){INFLECTION, dir, lo + i, llabs(above - below), balance});
    }
    free(signature);
}

static cut choose_cut(const tmk_mark *marks, int count, tmk_box bounds) {
    cut best = {.kind = MIDDLE};
    for (int d = 0; d < 3; d++) {
        const int n = tmk_box_length(bounds, d);
        /* Far-flung marks on a deep level would need a huge signature, nearly all holes. */
        const bool sparse = n / 64 > count;
        consider(&best, (cut){sparse ? HOLE : MIDDLE, d, bounds.lo[d] + n / 2, n, n / 2});
        if (!sparse)
            consider_signature(&best, marks, count, bounds, d);
    }
    return best;
}

static int partition(tmk_mark *marks, int count, cut where) {
    int below = 0;
    for (int i = 0; i < count; i++) {
        if (marks[i].at[where.dir] >= where.at)
            continue;
        const tmk_mark moved = marks[i];
        marks[i] = marks[below];
        marks[below++] = moved;
    }
    return below;
}

void tmk_cluster(const tmk_clustering *clustering, tmk_mark *marks, int count, tmk_boxes *boxes) {
    while (count > 0) {
        tmk_box bounds = {0};
        double volume = 1;
        for (int i = 0; i < count; i++)
            bounds = tmk_box_enclosing(bounds, tmk_box_of_cell(marks[i].at));
        for (int d = 0; d < 3; d++)
            volume *= tmk_box_length(bounds, d);
        if (count == 1 || (count >= clustering->efficiency * volume &&
                           clustering->allowed(clustering->context, bounds))) {
            TMK_PUSH(*boxes, bounds);
            return;
        }
        /* Recursing only into the smaller side bounds the depth. */
        const int below = partition(marks, count, choose_cut(marks, count, bounds));
        const bool low_first = below < count - below;
        const int smaller = low_first ? below : count - below;
        tmk_cluster(clustering, low_first ? marks : marks + below, smaller, boxes);
        marks += low_first ? below : 0;
        count -= smaller;
    }
}
