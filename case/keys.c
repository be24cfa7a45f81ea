#include "case/keys.h"

#include "schemes/registry.h"

#include <string.h>

const tmk_key_table *tmk_keys_part(int part, const tmk_scheme *scheme) {
    static const tmk_key_table none = {0};
    if (part == TMK_PART_PROBLEM || part == TMK_PART_ENGINE)
        return part == TMK_PART_PROBLEM ? &tmk_problem_keys : &tmk_engine_keys;
    if (part < TMK_PART_MODULES) {
        const tmk_key_table *table = !scheme                   ? NULL
                                     : part == TMK_PART_SYSTEM ? scheme->system->keys
                                                               : scheme->keys;
        return table ? table : &none;
    }
    int modules = 0;
    while (tmk_modules[modules])
        modules++;
    part -= TMK_PART_MODULES;
    return part < modules ? &tmk_modules[part]->keys : part == modules ? &tmk_output_keys : NULL;
}

/* Any other section comes at the empty name. */
int tmk_section_rank(const char *section) {
    static const char *const order[] = {
        "parameters", "table",    "define",     "domain", "mapping", "physics", "scheme", "medium",
        "initial",    "boundary", "inflow",     "wall",   "body",    "",        "time",   "amr",
        "refine",     "source",   "statistics", "output", "runtime", NULL};
    const int rank = tmk_word_index(order, section);
    return rank >= 0 ? rank : tmk_word_index(order, "");
}

static bool same_text(const char *a, const char *b) {
    return a == b || (a && b && strcmp(a, b) == 0);
}

static bool same_key(const tmk_key *a, const tmk_key *b, bool alike) {
    return same_text(a->section, b->section) && same_text(a->name, b->name) &&
           (!alike || (same_text(a->help, b->help) && same_text(a->fallback, b->fallback)));
}

/* Puts a key after the last of its name, or else of its section, or else of an earlier section. */
static void insert(tmk_key_list *list, const tmk_key *key) {
    int place = 0, nearness = 0;
    for (int i = 0; i < list->count; i++) {
        if (same_key(list->at[i], key, true))
            return;
        const int near =
            same_key(list->at[i], key, false) ? 3
            : same_text(list->at[i]->section, key->section)
                ? 2
                : tmk_section_rank(list->at[i]->section) <= tmk_section_rank(key->section);
        if (near > 0 && near >= nearness) {
            nearness = near;
            place = i + 1;
        }
    }
    TMK_PUSH(*list, key);
    for (int i = list->count - 1; i > place; i--)
        list->at[i] = list->at[i - 1];
    list->at[place] = key;
}

tmk_key_list tmk_keys_all(void) {
    tmk_key_list all = {0};
    const tmk_scheme_list schemes = tmk_registry_list();
    for (int part = 0; tmk_keys_part(part, NULL); part++)
        for (int s = 0;
             s < (part == TMK_PART_SYSTEM || part == TMK_PART_METHOD ? schemes.count : 1); s++)
            for (const tmk_key *key = tmk_keys_part(part, schemes.at[s])->rows; key && key->section;
                 key++)
                insert(&all, key);
    free((void *)schemes.at);
    return all;
}

bool tmk_scheme_reads(const tmk_scheme *scheme, const tmk_key *key, bool alike) {
    for (int part = 0; tmk_keys_part(part, scheme); part++)
        for (const tmk_key *row = tmk_keys_part(part, scheme)->rows; row && row->section; row++)
            if (same_key(row, key, alike) && (!row->applies || row->applies(scheme)))
                return true;
    return false;
}

typedef TMK_LIST(const char *) names;

static void add_name(names *list, const char *name) {
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->at[i], name) == 0)
            return;
    TMK_PUSH(*list, name);
}

static bool share_a_name(const names *a, const names *b) {
    for (int i = 0; i < a->count * b->count; i++)
        if (strcmp(a->at[i / b->count], b->at[i % b->count]) == 0)
            return true;
    return false;
}

char *tmk_key_readers(const tmk_key *key, const char *system, bool *by_system) {
    const tmk_scheme_list schemes = tmk_registry_list();
    names systems = {0}, methods = {0}, own_methods = {0}, others = {0};
    for (int i = 0; i < schemes.count; i++) {
        const tmk_scheme *s = schemes.at[i];
        const bool reads = tmk_scheme_reads(s, key, !system);
        add_name(reads ? &systems : &others, s->system->name);
        if (reads)
            add_name(&methods, s->name);
        if (reads && same_text(s->system->name, system))
            add_name(&own_methods, s->name);
    }
    *by_system = system ? own_methods.count == 0 : !share_a_name(&systems, &others);
    const names *chosen = *by_system ? &systems : system ? &own_methods : &methods;
    tmk_text text = {0};
    for (int i = 0; i < chosen->count && others.count > 0; i++)
        tmk_text_add(&text, "%s%s", i ? " " : "", chosen->at[i]);
    free((void *)systems.at);
    free((void *)methods.at);
    free((void *)own_methods.at);
    free((void *)others.at);
    free((void *)schemes.at);
    return text.at;
}

char *tmk_number_text(double value) {
    tmk_text text = {0};
    tmk_text_add_number(&text, value);
    return text.at;
}
