#include "schemes/weno/options.h"

#include "input/reader.h"

static void check_order(tmk_reader *r, const tmk_key *key, void *options) {
    const int order = ((const tmk_weno_options *)options)->order;
    if (order != 3 && order != 5)
        tmk_reader_fault(r, key->section, key->name, "must be 3 or 5 for weno");
}

static const tmk_key keys[] = {
    {"scheme", "order", TMK_INTEGER(tmk_weno_options, order), .fallback = "5", .least = 1,
     .then = check_order,
     .help = "The order of WENO, 5 or 3. The centred difference then has 7 or 5 points."},
    {"scheme", "convection", TMK_CHOICE(tmk_weno_options, convection, "hybrid", "weno", "tcd"),
     .fallback = "hybrid",
     .help = "WENO where the sensor finds a jump and the tuned centred difference elsewhere, or "
             "either alone."},
    {"scheme", "sensor", TMK_REAL(tmk_weno_options, sensor), .fallback = "0.0025",
     .help = "The hybrid takes WENO where a quarter of the second difference of pressure or "
             "density exceeds this share of its value."},
    {0},
};

const tmk_key_table tmk_weno_keys = {keys, sizeof(tmk_weno_options)};
