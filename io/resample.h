/* Carrying a state from one uniform grid to another, whatever their cells' sizes and places.
 *
 * Each new cell gets the mean over it of the old cells' limited linear profiles. That is
 * conservative and of second order, keeps states admissible, and copies the bits of cells that
 * coincide. */
#ifndef TMK_IO_RESAMPLE_H
#define TMK_IO_RESAMPLE_H

#include "amr/array.h"
#include "physics/system.h"

/* A uniform grid. Along the directions from `dim` on, its one cell reaches everywhere. */
typedef struct {
    int dim, n[3];
    double lo[3], dx[3];
} tmk_grid;

/* The cells of `from` that a box of `to` needs, which may be none. */
tmk_box tmk_resample_source(const tmk_grid *from, const tmk_grid *to, tmk_box box);

/* Whether `from` reaches over all of `to`. */
bool tmk_grid_covers(const tmk_grid *from, const tmk_grid *to);

/* Fills the system's variables in a part of `to`, from an array over that part's source. What lies
 * beyond the old grid keeps what `to` holds. */
void tmk_resample(const tmk_system *system, const tmk_grid *from_grid, const tmk_array *from,
                  const tmk_grid *to_grid, const tmk_array *to, tmk_box part);

#endif
