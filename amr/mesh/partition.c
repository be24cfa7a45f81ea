#include "amr/mesh/partition.h"

#include <math.h>

enum { BUNDLES_PER_WORKER = 3, MOST_SAMPLES = 16 };

/* Sizes of bundles in units of work, by dimension. A task costs about ten microseconds to submit
 * and schedule. The least size is worth that only to give every core a task; the fair one is worth
 * it to even out their work; and the largest takes about six milliseconds. */
static const double least_bundle[] = {8192, 2000, 4096}, fair_bundle[] = {32768, 5000, 6144},
                    largest_bundle[] = {524288, 262144, 81920};

static int64_t bundles_per_rank(const tmk_partition *partition, int dim, double work, bool coarse) {
    const double share = work / partition->ranks, fair = share / fair_bundle[dim - 1];
    if (partition->bundle_cells)
        return 1 + (int64_t)(share / partition->bundle_cells);
    /* A lone worker has nobody to share its bundles with. */
    const int workers = partition->workers / partition->ranks,
              most = workers > 1 ? BUNDLES_PER_WORKER * workers : 1;
    const double needed = coarse ? 0 : fmin(workers, share / least_bundle[dim - 1]);
    return (int64_t)ceil(fmax(fmax(needed, fmin(fair, most)), share / largest_bundle[dim - 1]));
}

/* Cuts the curve into shares of equal cost, and each of those into equal bundles. A patch goes
 * where its middle falls. For now a bundle's rank is the number of its share. */
static void make_bundles(tmk_layout *layout, const tmk_partition *partition, tmk_hints hints) {
    const float *costs = hints.costs;
    const int dim = layout->domain.dim;
    double all_work = 0, all_cost = 0, done = 0;
    for (int p = 0; p < layout->count; p++) {
        all_work += tmk_work(layout->boxes[p], dim);
        all_cost += costs ? costs[p] : 0;
    }
    costs = all_cost > 0 ? costs : NULL;
    const int64_t per_rank = bundles_per_rank(partition, dim, all_work, hints.coarse),
                  slots = per_rank * partition->ranks;
    const double slots_per_unit = (double)slots / (costs ? all_cost : all_work);
    layout->bundle_of = tmk_resize(NULL, (size_t)layout->count, sizeof(int));
    layout->bundles = tmk_resize(NULL, (size_t)TMK_MIN(slots, layout->count), sizeof(tmk_bundle));
    int64_t current = -1;
    for (int p = 0; p < layout->count; p++) {
        const double work = tmk_work(layout->boxes[p], dim), weight = costs ? costs[p] : work;
        const int64_t slot = TMK_MIN((int64_t)((done + 0.5 * weight) * slots_per_unit), slots - 1);
        done += weight;
        if (slot > current)
            layout->bundles[layout->bundle_count++] = (tmk_bundle){
                .first = p, .rank = (int)(slot / per_rank), .home = -1, .bounds = layout->boxes[p]};
        current = slot;
        tmk_bundle *bundle = &layout->bundles[layout->bundle_count - 1];
        bundle->end = p + 1;
        bundle->bounds = tmk_box_enclosing(bundle->bounds, layout->boxes[p]);
        bundle->work += work;
        bundle->cost += costs ? weight : 0;
        layout->bundle_of[p] = layout->bundle_count - 1;
    }
}

typedef struct {
    int first, end; /* patches */
    int rank;       /* or -1 */
    int parents[MOST_SAMPLES];
    double cost;
} share;

/* The rank that holds the parent of a patch's middle. */
static int parent_rank(const tmk_layout *layout, const tmk_layout *parents, int patch,
                       tmk_overlaps *found) {
    const int ratio = layout->domain.n[0] / parents->domain.n[0];
    int middle[3];
    for (int d = 0; d < 3; d++)
        middle[d] =
            (layout->boxes[patch].lo[d] + tmk_box_length(layout->boxes[patch], d) / 2) / ratio;
    tmk_layout_overlaps(parents, tmk_box_of_cell(middle), found);
    return found->count > 0 ? parents->bundles[parents->bundle_of[found->at[0].patch]].rank : 0;
}

/* Gives a share a free rank that holds the parents of at least `wanted` of its samples. */
static void claim(share *s, int samples, int wanted, bool *taken) {
    for (int i = 0; i < samples && s->rank < 0; i++) {
        int votes = 0;
        for (int j = 0; j < samples; j++)
            votes += s->parents[j] == s->parents[i];
        if (votes >= wanted && !taken[s->parents[i]])
            taken[s->rank = s->parents[i]] = true;
    }
}

/* Shares that lie most clearly over one rank's parents choose first. */
static void follow_parents(const tmk_layout *layout, const tmk_layout *parents, share *shares,
                           int ranks, bool *taken) {
    const int samples = TMK_MIN(TMK_MAX(256 / ranks, 2), MOST_SAMPLES);
    tmk_overlaps found = {0};
    for (share *s = shares; s < shares + ranks; s++)
        for (int64_t i = 0; i < samples && s->end > 0; i++)
            s->parents[i] = parent_rank(
                layout, parents,
                s->first + (int)((2 * i + 1) * (s->end - s->first) / (2L * samples)), &found);
    free(found.at);
    for (int wanted = samples; wanted > 0; wanted--)
        for (share *s = shares; s < shares + ranks; s++)
            if (s->end > 0)
                claim(s, samples, wanted, taken);
}

static void assign_ranks(tmk_layout *layout, int ranks, const tmk_layout *parents) {
    share *shares = TMK_NEW(share, ranks);
    bool *taken = TMK_NEW(bool, ranks);
    for (int b = 0; b < layout->bundle_count; b++) {
        const tmk_bundle *bundle = &layout->bundles[b];
        share *s = &shares[bundle->rank];
        s->first = s->end > 0 ? s->first : bundle->first;
        s->end = bundle->end;
        s->cost += bundle->cost;
        layout->heaviest = TMK_MAX(layout->heaviest, s->cost);
    }
    for (int r = 0; r < ranks; r++)
        shares[r].rank = -1;
    if (parents && ranks > 1)
        follow_parents(layout, parents, shares, ranks, taken);
    for (int r = 0, next = 0; r < ranks; r++) {
        while (shares[r].rank < 0 && taken[next])
            next++;
        if (shares[r].rank < 0)
            taken[shares[r].rank = next] = true;
    }
    for (int b = 0; b < layout->bundle_count; b++)
        layout->bundles[b].rank = shares[layout->bundles[b].rank].rank;
    free(shares);
    free(taken);
}

static void find_own_bundles(tmk_layout *layout, const tmk_partition *partition) {
    layout->rank = partition->rank;
    for (int b = 0; b < layout->bundle_count; b++)
        if (layout->bundles[b].rank == layout->rank) {
            layout->first_own = layout->end_own > 0 ? layout->first_own : b;
            layout->end_own = b + 1;
        }
    const int own = tmk_own_bundles(layout);
    layout->measured = TMK_NEW(tmk_measured, own);
    for (int b = 0; b < own; b++) {
        tmk_bundle *bundle = &layout->bundles[layout->first_own + b];
        atomic_init(&layout->measured[b].stage, bundle->cost);
        if (partition->domains > 1)
            bundle->home = (int)((int64_t)b * partition->domains / own);
    }
}

void tmk_partition_layout(tmk_layout *layout, const tmk_partition *partition, tmk_hints hints) {
    make_bundles(layout, partition, hints);
    assign_ranks(layout, partition->ranks, hints.parents);
    find_own_bundles(layout, partition);
}
