/* A plot file as the initial state of a run, on any mesh. Each patch reads only what it needs. */
#ifndef TMK_IO_IMPORT_H
#define TMK_IO_IMPORT_H

#include "operators/problem.h"

typedef struct tmk_import tmk_import;

/* For a problem whose domain has been read and whose scheme is fitted. Refuses a file that does not
 * suit those, and then returns NULL. `key` starts later errors, and is copied. */
tmk_import *tmk_import_open(const char *path, const tmk_problem *problem, const char *key,
                            tmk_error *error);
void tmk_import_close(tmk_import *import);

/* It lasts as long as the import. */
const tmk_start_state *tmk_import_state(const tmk_import *import);

#endif
