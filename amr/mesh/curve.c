/* Hilbert order, by the reflections and Gray code of Skilling (2004). */
#include "amr/mesh/curve.h"

/* Leaves the bits of the place along the curve dealt in turn to the words. */
static void to_curve(uint32_t x[3], int dim, uint32_t top_bit) {
    for (uint32_t bit = top_bit; bit > 1; bit >>= 1) {
        for (int d = 0; d < dim; d++) {
            const uint32_t swapped = x[d] & bit ? 0 : (x[0] ^ x[d]) & (bit - 1);
            x[0] ^= x[d] & bit ? bit - 1 : swapped;
            x[d] ^= swapped;
        }
    }
    for (int d = 1; d < dim; d++)
        x[d] ^= x[d - 1];
    uint32_t flips = 0;
    for (uint32_t bit = top_bit; bit > 1; bit >>= 1)
        if (x[dim - 1] & bit)
            flips ^= bit - 1;
    for (int d = 0; d < dim; d++)
        x[d] ^= flips;
}

tmk_curve_place tmk_curve_locate(const tmk_domain *domain, tmk_box box) {
    const int longest = TMK_MAX(domain->n[0], TMK_MAX(domain->n[1], domain->n[2]));
    uint32_t top_bit = 1, word[3] = {0};
    while (2 * top_bit < (uint32_t)longest)
        top_bit *= 2;
    /* The first cut is across the last direction, so that halos have long rows. */
    for (int d = 0; d < domain->dim; d++)
        word[domain->dim - 1 - d] = (uint32_t)(box.lo[d] + tmk_box_length(box, d) / 2);
    to_curve(word, domain->dim, top_bit);
    tmk_curve_place place = {0};
    for (uint32_t bit = top_bit; bit > 0; bit >>= 1)
        for (int d = 0; d < domain->dim; d++) {
            place.high = place.high << 1 | place.low >> 31;
            place.low = place.low << 1 | ((word[d] & bit) != 0);
        }
    return place;
}

static int by_place(const void *left, const void *right) {
    const tmk_curve_place *a = left, *b = right;
    return a->high != b->high ? (a->high > b->high) - (a->high < b->high)
                              : (a->low > b->low) - (a->low < b->low);
}

void tmk_curve_sort_places(tmk_curve_place *places, int count) {
    qsort(places, (size_t)count, sizeof *places, by_place);
}

void tmk_curve_sort(const tmk_domain *domain, tmk_boxes *boxes) {
    tmk_curve_place *places = TMK_NEW(tmk_curve_place, boxes->count);
    tmk_box *sorted = TMK_NEW(tmk_box, boxes->count);
    for (int i = 0; i < boxes->count; i++) {
        places[i] = tmk_curve_locate(domain, boxes->at[i]);
        places[i].index = i;
    }
    tmk_curve_sort_places(places, boxes->count);
    for (int i = 0; i < boxes->count; i++)
        sorted[i] = boxes->at[places[i].index];
    free(places);
    free(boxes->at);
    *boxes = (tmk_boxes){sorted, boxes->count, boxes->count};
}
