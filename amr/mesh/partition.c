#include "amr/mesh/partition.h"

#include <limits.h>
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

typedef struct {
    int first, end; /* patches; both zero if it has none */
    int rank;       /* or -1 */
    int parents[MOST_SAMPLES];
} share;

/* The curve is cut into shares of equal cost, and each of those into equal slots. A patch goes
 * where its middle falls, and the patches of a slot make a bundle. */
typedef struct {
    tmk_layout *layout;
    const tmk_section_sums *sums;
    const float *costs; /* NULL to go by work */
    int per_rank, slots;
    double slots_per_unit;
    int *slot_of;
    double *weight_before; /* each patch, and then of all */
    int bundles_before[TMK_MOST_SECTIONS + 1];
    share *shares;
} divider;

/* Also counts the slots that start in the section, after its first patch. */
static void find_slots(void *context, tmk_section s) {
    divider *d = context;
    tmk_layout *layout = d->layout;
    const tmk_section_sum *before = &d->sums->before[s.index];
    const double start = d->costs ? before->cost : before->work;
    double done = 0;
    int starts = 0;
    for (int p = s.first; p < s.end; p++) {
        const double weight =
            d->costs ? d->costs[p] : tmk_work(layout->boxes[p], layout->domain.dim);
        layout->cells_before[p] += before->cells;
        layout->faces_before[p] += before->faces;
        d->weight_before[p] = start + done;
        d->slot_of[p] =
            (int)TMK_MIN((start + (done + 0.5 * weight)) * d->slots_per_unit, d->slots - 1);
        starts += p > s.first && d->slot_of[p] > d->slot_of[p - 1];
        done += weight;
    }
    d->bundles_before[s.index + 1] = starts;
}

static bool starts_bundle(const divider *d, int patch) {
    return patch == 0 || d->slot_of[patch] > d->slot_of[patch - 1];
}

static int count_bundles(divider *d) {
    const int patches = d->layout->count, sections = tmk_section_count(patches);
    for (int i = 0; i < sections && patches > 0; i++)
        d->bundles_before[i + 1] +=
            d->bundles_before[i] + starts_bundle(d, tmk_section_of(patches, i).first);
    return d->bundles_before[sections];
}

/* Those that start in the section. The last may end beyond it. */
static void make_bundles(void *context, tmk_section s) {
    const divider *d = context;
    tmk_layout *layout = d->layout;
    int p = s.first;
    while (p < s.end && !starts_bundle(d, p))
        p++;
    for (int b = d->bundles_before[s.index]; p < s.end; b++) {
        const int slot = d->slot_of[p];
        tmk_bundle bundle = {.first = p,
                             .rank = d->shares[slot / d->per_rank].rank,
                             .home = -1,
                             .bounds = layout->boxes[p]};
        for (; p < layout->count && d->slot_of[p] == slot; p++) {
            bundle.bounds = tmk_box_enclosing(bundle.bounds, layout->boxes[p]);
            bundle.work += tmk_work(layout->boxes[p], layout->domain.dim);
            bundle.cost += d->costs ? d->costs[p] : 0;
            layout->bundle_of[p] = b;
        }
        bundle.end = p;
        layout->bundles[b] = bundle;
    }
}

static int first_patch_from(const divider *d, int slot) {
    int low = 0, high = d->layout->count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (d->slot_of[middle] < slot)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void find_shares(divider *d, int ranks) {
    for (int r = 0, first = 0; r < ranks; r++) {
        const int end = first_patch_from(d, (r + 1) * d->per_rank);
        d->shares[r] = end > first ? (share){first, end, -1} : (share){.rank = -1};
        if (d->costs)
            d->layout->heaviest =
                TMK_MAX(d->layout->heaviest, d->weight_before[end] - d->weight_before[first]);
        first = end;
    }
}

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

static void assign_ranks(const tmk_layout *layout, const tmk_layout *parents, share *shares,
                         int ranks) {
    bool *taken = TMK_NEW(bool, ranks);
    if (parents && ranks > 1)
        follow_parents(layout, parents, shares, ranks, taken);
    for (int r = 0, next = 0; r < ranks; r++) {
        while (shares[r].rank < 0 && taken[next])
            next++;
        if (shares[r].rank < 0)
            taken[shares[r].rank = next] = true;
    }
    free(taken);
}

static void find_own_bundles(tmk_layout *layout, const tmk_partition *partition,
                             const share *shares) {
    layout->rank = partition->rank;
    for (const share *s = shares; s < shares + partition->ranks; s++)
        if (s->rank == layout->rank && s->end > 0) {
            layout->first_own = layout->bundle_of[s->first];
            layout->end_own = layout->bundle_of[s->end - 1] + 1;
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

void tmk_partition_layout(tmk_layout *layout, const tmk_partition *partition, tmk_hints hints,
                          const tmk_section_sums *sums) {
    const size_t count = (size_t)layout->count;
    const tmk_section_sum *all = &sums->before[tmk_section_count(layout->count)];
    const double weight = all->cost > 0 ? all->cost : all->work;
    divider d = {.layout = layout,
                 .sums = sums,
                 .costs = all->cost > 0 ? hints.costs : NULL,
                 .per_rank = (int)TMK_MIN(
                     bundles_per_rank(partition, layout->domain.dim, all->work, hints.coarse),
                     INT_MAX / partition->ranks),
                 .slot_of = tmk_resize(NULL, count, sizeof(int)),
                 .weight_before = tmk_resize(NULL, count + 1, sizeof(double)),
                 .shares = TMK_NEW(share, partition->ranks)};
    d.slots = d.per_rank * partition->ranks;
    d.slots_per_unit = d.slots / weight;
    d.weight_before[count] = weight;
    tmk_team_run(hints.team, (tmk_team_job){find_slots, &d, layout->count});
    find_shares(&d, partition->ranks);
    assign_ranks(layout, hints.parents, d.shares, partition->ranks);
    layout->bundle_count = count_bundles(&d);
    layout->bundle_of = tmk_resize(NULL, count, sizeof(int));
    layout->bundles = tmk_resize(NULL, (size_t)layout->bundle_count, sizeof(tmk_bundle));
    tmk_team_run(hints.team, (tmk_team_job){make_bundles, &d, layout->count});
    find_own_bundles(layout, partition, d.shares);
    free(d.shares);
    free(d.weight_before);
    free(d.slot_of);
}
