#include "schemes/godunov/options.h"

#include "input/reader.h"

void tmk_check_slopes(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_godunov_options *o =
        (const void *)((char *)options + key->offset - offsetof(tmk_godunov_options, slopes));
    if (o->slopes == 3)
        tmk_reader_fault(r, key->section, key->name, "must be 2 or 4");
    else if (o->slopes == 2 && o->reconstruction == TMK_WENO_Z)
        tmk_reader_fault(r, key->section, key->name,
                         "weno_z has no slopes to lower; take ppm or plm");
}
