#include "schemes/muscl/options.h"

#include "input/reader.h"

static void check_order(tmk_reader *r, const tmk_key *key, void *options) {
    if (((const tmk_muscl_options *)options)->order > 2)
        tmk_reader_fault(r, key->section, key->name, "must be 1 or 2 for muscl");
}

static void check_omega(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_muscl_options *o = options;
    if (o->omega != 0 && (o->limiter != TMK_NO_LIMITER || o->order == 1))
        tmk_text_add(r->notes,
                     "%s.%s has no effect here: it needs order 2 and limiter = none, as every "
                     "limiter is symmetric\n",
                     key->section, key->name);
}

static const tmk_key keys[] = {
    {TMK_LIMITER_KEY(tmk_muscl_options)},
    {"scheme", "order", TMK_INTEGER(tmk_muscl_options, order), .fallback = "2", .least = 1,
     .then = check_order, .help = "The order in space, 2 or 1."},
    {"scheme", "omega", TMK_REAL(tmk_muscl_options, omega), .fallback = "0", .least = -1, .most = 1,
     .then = check_omega,
     .help = "The bias of a face's state, from -1 (upwind) to 1 (centred). It acts only with "
             "limiter = none."},
    {0},
};

const tmk_key_table tmk_muscl_keys = {keys, sizeof(tmk_muscl_options)};
