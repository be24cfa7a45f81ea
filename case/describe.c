/* The table of keys, for people. */
#include "case/keys.h"
#include "schemes/registry.h"

#include <string.h>

static char *meaning(const tmk_key *key) {
    tmk_text text = {0};
    tmk_text_add(&text, "%s%s", key->help,
                 key->shape == TMK_BY_DIRECTION ? " By direction."
                 : key->shape == TMK_BY_LEVEL   ? " By level."
                                                : "");
    if (key->list)
        tmk_text_add(&text, " One for each of %s.", key->list);
    for (int i = 0; key->choices && key->choices[i]; i++)
        tmk_text_add(&text, "%s%s%s", i ? "" : " One of: ", key->choices[i],
                     key->choices[i + 1] ? ", " : ".");
    bool by_system = false;
    char *readers = tmk_key_readers(key, NULL, &by_system);
    if (readers)
        tmk_text_add(&text, " Only for: %s.", readers);
    free(readers);
    return text.at;
}

static void add_wrapped(tmk_text *text, const char *words) {
    enum { WIDTH = 72 };
    while (*words) {
        size_t length = strlen(words);
        if (length > WIDTH)
            for (length = WIDTH; words[length] != ' ';)
                length--;
        tmk_text_add(text, "      %.*s\n", (int)length, words);
        words += length + (words[length] == ' ');
    }
}

static void describe_scheme(bool markdown, const tmk_scheme *s, tmk_text *text) {
    tmk_text solvers = {0};
    tmk_text_add(&solvers, "%s", "");
    for (int i = 0; s->solvers[i]; i++) {
        tmk_text_add(&solvers, "%s%s", i ? ", " : "", s->solvers[i]);
        if (s->solver_cfl && s->solver_cfl[i] > 0)
            tmk_text_add(&solvers, " (cfl %g)", s->solver_cfl[i]);
    }
    if (markdown) {
        tmk_text_add(text, "| %s | %s | %g | %s |\n", s->system->name, s->name, s->safe_cfl,
                     solvers.at);
    } else {
        tmk_text_add(text, "  %s by %s (cfl %g)\n", s->system->name, s->name, s->safe_cfl);
        add_wrapped(text, solvers.at);
    }
    free(solvers.at);
}

static void describe_schemes(bool markdown, tmk_text *text) {
    const tmk_scheme_list schemes = tmk_registry_list();
    tmk_text_add(text, markdown ? "\n## Systems, methods and Riemann solvers\n\n| system | method "
                                  "| default cfl | solvers |\n| --- | --- | --- | --- |\n"
                                : "\nSystems, methods and Riemann solvers\n");
    for (int i = 0; i < schemes.count; i++)
        describe_scheme(markdown, schemes.at[i], text);
    free((void *)schemes.at);
}

void tmk_keys_describe(bool markdown, tmk_text *text) {
    const tmk_key_list all = tmk_keys_all();
    for (int k = 0; k < all.count; k++) {
        const tmk_key *key = all.at[k];
        const char *fallback = key->required ? "required" : key->fallback;
        char *help = meaning(key);
        if (k == 0 || strcmp(key->section, all.at[k - 1]->section) != 0)
            tmk_text_add(text,
                         markdown
                             ? "\n## [%s]\n\n| key | default | meaning |\n| --- | --- | --- |\n"
                             : "\n[%s]\n",
                         key->section);
        if (markdown) {
            tmk_text_add(text, "| `%s` | %s | %s |\n", key->name, fallback ? fallback : "", help);
        } else {
            tmk_text_add(text, "  %s%s%s%s\n", key->name, fallback ? " (" : "",
                         fallback ? fallback : "", fallback ? ")" : "");
            add_wrapped(text, help);
        }
        free(help);
    }
    free((void *)all.at);
    describe_schemes(markdown, text);
}
