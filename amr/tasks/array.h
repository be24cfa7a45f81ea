/* Arrays over a box on some level, and what is done to a part of them cell by cell. */
#ifndef TMK_AMR_TASKS_ARRAY_H
#define TMK_AMR_TASKS_ARRAY_H

#include "amr/tasks/coarse_step.h"

typedef struct {
    double *at;
    tmk_box box;
    int level;
    int arrays; /* the state's components, then perhaps the coefficients */
    double time;
    double source_dt; /* how far the split source has been taken beyond `time` */
} tmk_array;

/* On a part of the block, from one of its arrays on. */
tmk_view tmk_array_view(const tmk_array *block, tmk_box part, int array);

/* Copies `arrays` arrays over the extent of a box. */
void tmk_view_copy(tmk_view to, tmk_view from, tmk_box extent, int arrays);

/* Multiplies the variables by their weights, or divides them. */
void tmk_array_apply_capacity(const tmk_setup *setup, const tmk_array *block, tmk_box part,
                              bool divide);

/* Fills in the medium from `stored`, an array over the part, or if that is NULL from the formulas
 * at `time`. If it is not valid, tells the ledger and returns false. */
bool tmk_array_set_medium(tmk_coarse_step *step, int worker, const tmk_array *block, tmk_box part,
                          const double *stored, double time);

#endif
