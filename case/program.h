/* What a program of the user's own brings to a case. */
#ifndef TMK_CASE_PROGRAM_H
#define TMK_CASE_PROGRAM_H

#include "case/case.h"

/* Refuses a program whose equations or parameters are not well formed. */
bool tmk_program_check(const tmk_program *program, tmk_error *error);

#endif
