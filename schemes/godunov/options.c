#include "schemes/godunov/options.h"

#include "input/reader.h"
#include "schemes/scheme.h"

void tmk_check_slopes(tmk_reader *r, const tmk_key *key, void *options) {
    if (*(const int *)((char *)options + key->offset) == 3)
        tmk_reader_fault(r, key->section, key->name, "must be 2 or 4");
}

bool tmk_scheme_is_for_gas(const void *scheme) {
    return ((const tmk_scheme *)scheme)->system->energy > 0;
}
