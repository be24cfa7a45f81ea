#include "schemes/godunov/options.h"

#include "input/reader.h"

void tmk_check_slopes(tmk_reader *r, const tmk_key *key, void *options) {
    if (*(const int *)((char *)options + key->offset) == 3)
        tmk_reader_fault(r, key->section, key->name, "must be 2 or 4");
}
