#include "physics/fluid/options.h"

#include "input/reader.h"
#include "physics/eos_keys.h"

#include <string.h>

static bool has_label(const tmk_labels *labels, const char *name) {
    for (int i = 0; i < labels->count; i++)
        if (strcmp(labels->at[i], name) == 0)
            return true;
    return false;
}

static void split_labels(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_gas_options *gas = options;
    tmk_labels *labels = (tmk_labels *)((char *)options + key->offset);
    const char *given = labels->given;
    char *words = tmk_format("%s", given ? given : ""), *rest = NULL;
    for (const char *name = strtok_r(words, " ,", &rest); name;
         name = strtok_r(NULL, " ,", &rest)) {
        if (!tmk_is_plain_name(name, sizeof labels->at[0] - 1))
            tmk_reader_fault(
                r, key->section, key->name,
                "'%.80s': a name has up to %zu letters, digits and _, and a letter first", name,
                sizeof labels->at[0] - 1);
        else if (has_label(&gas->species, name) || has_label(&gas->scalars, name))
            tmk_reader_fault(r, key->section, key->name, "'%s' is named twice", name);
        else if (gas->species.count + gas->scalars.count == TMK_MAX_CARRIED)
            tmk_reader_fault(r, key->section, key->name,
                             "'%s': there may be at most %d species and scalars", name,
                             TMK_MAX_CARRIED);
        else
            memcpy(labels->at[labels->count++], name, strlen(name) + 1);
    }
    if (!*(words + strspn(words, " ,")) && given)
        tmk_reader_fault(r, key->section, key->name, "there is no name");
    free(words);
}

static int count_species(const tmk_reader *r, const void *options) {
    (void)r;
    return ((const tmk_gas_options *)options)->species.count;
}

static const tmk_gas_options defaults = {.gas_constant = 1};

static const tmk_key euler[] = {{TMK_GAMMA_KEY(tmk_gas_options, gamma)}, {0}};

static const tmk_key navier_stokes[] = {
    {TMK_GAMMA_KEY(tmk_gas_options, gamma)},
    {"physics", "gas_constant", TMK_REAL(tmk_gas_options, gas_constant), .fallback = "1",
     .above = true, .help = "R in p = rho R T."},
    {0},
};

static const tmk_key mixture[] = {
    {"physics", "species", TMK_WORD(tmk_gas_options, species.given), .required = true,
     .stand_ins = TMK_WORDS("gas"), .then = split_labels, .help = "The names of the gases."},
    {"physics", "scalars", TMK_WORD(tmk_gas_options, scalars.given), .then = split_labels,
     .help = "The names of passive scalars."},
    {"physics", "gamma", TMK_REAL(tmk_gas_options, gamma), .shape = TMK_BY_ITEM,
     .list = "physics.species", .items = count_species, .fallback = "1.4", .least = 1,
     .above = true, .help = "The ratios of specific heats."},
    {"physics", "molar_mass", TMK_REAL(tmk_gas_options, molar_mass), .shape = TMK_BY_ITEM,
     .list = "physics.species", .items = count_species, .fallback = "1", .above = true,
     .help = "The mass of a mole."},
    {"physics", "gas_constant", TMK_REAL(tmk_gas_options, gas_constant), .fallback = "1",
     .above = true,
     .help = "The gas constant of a mole. Each species has R in p = rho R T as this over its molar "
             "mass."},
    {0},
};

const tmk_key_table tmk_euler_keys = {euler, sizeof defaults, &defaults},
                    tmk_navier_stokes_keys = {navier_stokes, sizeof defaults, &defaults},
                    tmk_mixture_keys = {mixture, sizeof defaults, &defaults};
