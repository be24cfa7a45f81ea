/* Plans against brute force, on random meshes of two levels shared among one to three ranks. Every
 * cell holds a number that says which it is, and the messages between ranks are really packed. */
#include "amr/array.h"
#include "amr/plan/coarse_fine.h"
#include "amr/plan/fill.h"
#include "tests/units/refine.h"
#include "tests/units/units.h"

enum { MOST_RANKS = 3, MOST_INPUTS = 256 };

typedef struct {
    int dim, ranks;
    tmk_gridding g;
    tmk_layout *layouts[MOST_RANKS][2]; /* as each rank sees them */
} mesh;

static tmk_layout *layout_of(const mesh *m, int level, const tmk_boxes *boxes, int rank) {
    tmk_boxes copy = {0};
    for (int i = 0; i < boxes->count; i++)
        TMK_PUSH(copy, boxes->at[i]);
    return tmk_layout_create(&m->g.domain[level], copy,
                             &(tmk_partition){rank, m->ranks, m->ranks, 1, 60}, (tmk_hints){0});
}

static mesh random_mesh(int seed) {
    dice d = dice_from(seed);
    mesh m = {.dim = 1 + seed % 3, .ranks = 1 + seed / 3 % MOST_RANKS};
    m.g = (tmk_gridding){.max_level = 1,
                         .ratio = {2 * roll_int(&d, 1, 2)},
                         .block = {1, 2},
                         .max_patch = {8, 8, 8},
                         .efficiency = 0.9,
                         .ghost = 2};
    tmk_boxes boxes[TMK_MAX_LEVELS] = {0}, tags = {0};
    for (int k = 0; k < 3; k++) {
        const int n = k < m.dim ? roll_int(&d, 6, 40 / m.dim) : 1;
        const bool periodic = k < m.dim && roll(&d) < 0.5;
        for (int l = 0; l < 2; l++) {
            m.g.domain[l].dim = m.dim;
            m.g.domain[l].n[k] = l > 0 && k < m.dim ? n * m.g.ratio[0] : n;
            m.g.domain[l].periodic[k] = periodic;
        }
    }
    for (int i = 0; i < 2 * m.dim; i++) {
        const int *n = m.g.domain[0].n,
                  cell[3] = {roll_int(&d, 0, n[0] - 1), roll_int(&d, 0, n[1] - 1),
                             roll_int(&d, 0, n[2] - 1)};
        TMK_PUSH(tags, tmk_box_of_cell(cell));
    }
    boxes[0] = tmk_cut_base(&m.g, 1, 0);
    for (int r = 0; r < m.ranks; r++)
        m.layouts[r][0] = layout_of(&m, 0, &boxes[0], r);
    refine(&m.g, 0, m.layouts[0][0], 0, 1, &tags, boxes);
    for (int r = 0; r < m.ranks; r++)
        m.layouts[r][1] = layout_of(&m, 1, &boxes[1], r);
    free(boxes[0].at);
    free(boxes[1].at);
    free(tags.at);
    return m;
}

static void destroy(mesh *m) {
    for (int i = 0; i < 2 * m->ranks; i++)
        tmk_layout_release(m->layouts[i / 2][i % 2]);
}

/* Moves a cell to its periodic image. False if it lies beyond another kind of side. */
static bool wrap(const tmk_domain *domain, const int cell[3], int image[3]) {
    bool inside = true;
    for (int k = 0; k < 3; k++) {
        image[k] = cell[k] - tmk_floor_divide(cell[k], domain->n[k]) * domain->n[k];
        inside = inside && (domain->periodic[k] || image[k] == cell[k]);
    }
    return inside;
}

static bool has_cell(const tmk_layout *layout, const int cell[3]) {
    int image[3];
    const bool inside = wrap(&layout->domain, cell, image);
    const tmk_box place = tmk_box_of_cell(image);
    for (int p = 0; p < layout->count && inside; p++)
        if (tmk_box_intersects(&layout->boxes[p], &place))
            return true;
    return false;
}

/* Linear, so that a mean is the value at the centre. */
static double label_at(double x, double y, double z) {
    return 1 + x + 512 * y + 512 * 512 * z;
}

static double label(const tmk_domain *domain, const int cell[3]) {
    int image[3];
    wrap(domain, cell, image);
    return label_at(image[0], image[1], image[2]);
}

static double *labels_of(const tmk_layout *layout, int bundle) {
    double *values = TMK_NEW(double, tmk_bundle_cells(layout, bundle)), *next = values;
    for (int p = layout->bundles[bundle].first; p < layout->bundles[bundle].end; p++)
        TMK_EACH_CELL (cell, layout->boxes[p])
            *next++ = label(&layout->domain, cell);
    return values;
}

static void free_inputs(const tmk_copier *copier, double **inputs) {
    for (int i = 0; i < copier->inputs.count; i++)
        free(inputs[i]);
}

/* `by_rank` holds one bundle's copier as each rank has planned it. */
static void find_inputs(const tmk_layout *source, const tmk_copier *const by_rank[], int rank,
                        double **inputs) {
    const tmk_copier *own = by_rank[rank];
    REQUIRE(own->inputs.count <= MOST_INPUTS);
    for (int i = 0; i < own->inputs.count; i++) {
        const tmk_input *input = &own->inputs.at[i];
        if (input->bundle >= 0) {
            REQUIRE(source->bundles[input->bundle].rank == rank);
            inputs[i] = labels_of(source, input->bundle);
            continue;
        }
        double *theirs[MOST_INPUTS];
        REQUIRE(by_rank[input->rank]->packed == input->doubles);
        find_inputs(source, by_rank, input->rank, theirs);
        inputs[i] = TMK_NEW(double, input->doubles);
        tmk_copier_run(by_rank[input->rank], theirs, inputs[i]);
        free_inputs(by_rank[input->rank], theirs);
    }
}

/* Takes one from the fine cells of a region, once its parents are seen to be right. */
static void check_region(const mesh *m, const tmk_fill *fill, int index, double *const *inputs,
                         const tmk_array *padded) {
    const tmk_fine_region *region = &fill->regions.at[index];
    const tmk_box stencil =
        tmk_box_grow(tmk_box_coarsen(region->fine, m->dim, m->g.ratio[0]), m->dim, 1);
    double *parents = TMK_NEW(double, tmk_box_cells(region->coarse));
    for (int i = 0; i < fill->coarse.copies.count; i++)
        if (fill->coarse.copies.at[i].owner == index)
            tmk_copy_run(&fill->coarse.copies.at[i], inputs, 1, parents);
    TMK_EACH_CELL (cell, stencil)
        REQUIRE(parents[tmk_box_index(region->coarse, cell)] ==
                (has_cell(m->layouts[0][0], cell) ? label(&m->g.domain[0], cell) : 0));
    TMK_EACH_CELL (cell, region->fine)
        *tmk_array_at(padded, 0, cell) -= 1;
    free(parents);
}

static void check_fill(const mesh *m, int bundle, const tmk_fill fills[]) {
    const tmk_layout *fine = m->layouts[0][1];
    const int rank = fine->bundles[bundle].rank;
    const tmk_fill *fill = &fills[rank];
    double *same[MOST_INPUTS], *coarse[MOST_INPUTS], *filled = TMK_NEW(double, fill->doubles);
    find_inputs(fine, (const tmk_copier *[]){&fills[0].same, &fills[1].same, &fills[2].same}, rank,
                same);
    find_inputs(m->layouts[0][0],
                (const tmk_copier *[]){&fills[0].coarse, &fills[1].coarse, &fills[2].coarse}, rank,
                coarse);
    tmk_copier_run(&fill->same, same, filled);
    tmk_array padded = {.at = filled};
    for (int p = fine->bundles[bundle].first; p < fine->bundles[bundle].end; p++) {
        padded.box = tmk_box_grow(fine->boxes[p], m->dim, m->g.ghost);
        for (int i = 0; i < fill->regions.count; i++)
            if (fill->regions.at[i].patch == p)
                check_region(m, fill, i, coarse, &padded);
        TMK_EACH_CELL (cell, padded.box) {
            const bool inside = wrap(&fine->domain, cell, (int[3]){0});
            REQUIRE(*tmk_array_at(&padded, 0, cell) == (has_cell(fine, cell)
                                                            ? label(&fine->domain, cell)
                                                        : inside ? -1
                                                                 : 0));
        }
        padded.at += tmk_box_cells(padded.box);
    }
    free_inputs(&fill->same, same);
    free_inputs(&fill->coarse, coarse);
    free(filled);
}

START_TEST(each_ghost_cell_is_copied_or_prolonged_exactly_once) {
    mesh m = random_mesh(_i);
    for (int b = 0; b < m.layouts[0][1]->bundle_count; b++) {
        tmk_fill fills[MOST_RANKS] = {0};
        for (int r = 0; r < m.ranks; r++)
            tmk_fill_plan(&(tmk_fill_request){m.layouts[r][1], m.layouts[r][1], m.layouts[r][0],
                                              m.g.ratio[0], m.g.ghost, 1, 1},
                          b, &fills[r]);
        check_fill(&m, b, fills);
        for (int r = 0; r < m.ranks; r++)
            tmk_fill_destroy(&fills[r]);
    }
    destroy(&m);
}
END_TEST

static bool is_covered(const mesh *m, const int cell[3]) {
    return has_cell(m->layouts[0][1],
                    tmk_box_refine(tmk_box_of_cell(cell), m->dim, m->g.ratio[0]).lo);
}

static void check_coarse_cell(const mesh *m, const tmk_coarse_fine *plan, int patch,
                              const int cell[3], double averaged) {
    const tmk_box place = tmk_box_of_cell(cell),
                  children = tmk_box_refine(place, m->dim, m->g.ratio[0]);
    const double centre = label_at(0.5 * (children.lo[0] + children.hi[0] - 1),
                                   0.5 * (children.lo[1] + children.hi[1] - 1),
                                   0.5 * (children.lo[2] + children.hi[2] - 1));
    REQUIRE(averaged == (is_covered(m, cell) ? centre : 0));
    for (int side = 0; side < 2 * m->dim; side++) {
        int listed = 0;
        for (int i = 0; i < plan->boundaries.count; i++) {
            const tmk_boundary_faces *f = &plan->boundaries.at[i];
            listed += f->patch == patch && 2 * f->dir + f->side == side &&
                      tmk_box_intersects(&f->cells, &place);
        }
        REQUIRE(listed == (!is_covered(m, cell) &&
                           is_covered(m, tmk_box_beside(place, side / 2, side % 2).lo)));
    }
}

START_TEST(covered_cells_are_averaged_and_each_coarse_fine_face_is_listed_once) {
    mesh m = random_mesh(_i);
    const tmk_layout *coarse = m.layouts[0][0];
    for (int b = 0; b < coarse->bundle_count; b++) {
        tmk_coarse_fine plans[MOST_RANKS] = {0};
        for (int r = 0; r < m.ranks; r++)
            tmk_coarse_fine_plan(
                &(tmk_coarse_fine_request){m.layouts[r][0], m.layouts[r][1], m.g.ratio[0], 1, 1, 1},
                b, &plans[r]);
        const tmk_coarse_fine *own = &plans[coarse->bundles[b].rank];
        double *inputs[MOST_INPUTS], *state = TMK_NEW(double, tmk_bundle_cells(coarse, b)),
                                     *next = state;
        find_inputs(m.layouts[0][1],
                    (const tmk_copier *[]){&plans[0].average, &plans[1].average, &plans[2].average},
                    coarse->bundles[b].rank, inputs);
        tmk_copier_run(&own->average, inputs, state);
        for (int p = coarse->bundles[b].first; p < coarse->bundles[b].end; p++)
            TMK_EACH_CELL (cell, coarse->boxes[p])
                check_coarse_cell(&m, own, p, cell, *next++);
        free_inputs(&own->average, inputs);
        free(state);
        for (int r = 0; r < m.ranks; r++)
            tmk_coarse_fine_destroy(&plans[r]);
    }
    destroy(&m);
}
END_TEST

void add_plan_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_ghost_cell_is_copied_or_prolonged_exactly_once, 0, 27);
    tcase_add_loop_test(tests, covered_cells_are_averaged_and_each_coarse_fine_face_is_listed_once,
                        0, 27);
}
