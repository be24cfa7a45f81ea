#include "amr/tasks/regrid.h"
#include "driver/session.h"
#include "io/checksum.h"
#include "io/output.h"
#include "io/restore.h"

const tmk_codelet *const tmk_codelets[] = {
    &tmk_ghost_fill.codelet,
    &tmk_predictor.codelet,
    &tmk_riemann.codelet,
    &tmk_predictor_riemann.codelet,
    &tmk_reflux.codelet,
    &tmk_average_down.codelet,
    &tmk_regrid.codelet,
    &tmk_regrid_tag.codelet,
    &tmk_regrid_cluster,
    &tmk_regrid_plan,
    &tmk_repair_copy.codelet,
    &tmk_repair.codelet,
    &tmk_pack.codelet,
    &tmk_initial_data.codelet,
    &tmk_reserve_codelet,
    &tmk_restore_codelet,
    &tmk_plot_codelet,
    &tmk_checkpoint_codelet,
    &tmk_statistics_codelet,
    &tmk_gauge_codelet,
    &tmk_checksum_codelet,
    &tmk_regrid_assemble,
    &tmk_regrid_copy.codelet,
    &tmk_regrid_coarsen.codelet,
    NULL,
};
