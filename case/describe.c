/* The table of keys, for people. */
#include "case/keys.h"

#include <string.h>

static char *meaning(const tmk_key *key) {
    static const char *const shapes[] = {"", " By direction.", " By level.",
                                         "", " By species.",   " By scalar."};
    tmk_text text = {0};
    tmk_text_add(&text, "%s%s", key->help, shapes[key->shape]);
    for (int i = 0; key->choices && key->choices[i]; i++)
        tmk_text_add(&text, "%s%s%s", i ? "" : " One of: ", key->choices[i],
                     key->choices[i + 1] ? ", " : ".");
    if (key->only)
        tmk_text_add(&text, " Only for: %s.", key->only);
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

void tmk_keys_describe(bool markdown, tmk_text *text) {
    for (const tmk_key *key = tmk_keys; key->section; key++) {
        const char *fallback = key->required ? "required" : key->fallback;
        char *help = meaning(key);
        if (key == tmk_keys || strcmp(key->section, key[-1].section) != 0)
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
}
