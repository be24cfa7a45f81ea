/* A case's formulas for the engine, compiled for each worker. */
#ifndef TMK_CASE_EVALUATOR_H
#define TMK_CASE_EVALUATOR_H

#include "case/case.h"

typedef struct tmk_evaluator tmk_evaluator;

/* Attaches itself to the case's set-up, and must outlive its use. Gives the program its parameters.
 */
tmk_evaluator *tmk_evaluator_create(tmk_case *c, int workers);
void tmk_evaluator_destroy(tmk_evaluator *evaluator);

#endif
