/* Richardson's estimate of the error in a step (Berger and Colella 1989): two steps on the level
 * are compared with one of twice the length on cells twice as large. Split sources are left out. */
#ifndef TMK_AMR_TASKS_RICHARDSON_H
#define TMK_AMR_TASKS_RICHARDSON_H

#include "amr/tasks/array.h"

/* `padded` has tmk_tagging_ghost() cells around `valid`. Where the error in the first variable
 * passes the tolerance, this sets `excess`, an array over the padded box, to one. */
void tmk_richardson_tag(const tmk_setup *setup, const tmk_options *options, const tmk_array *padded,
                        tmk_box valid, double dt, double *excess);

#endif
