#include "apps/plot/commands.h"
#include "base/text.h"

#include <stdio.h>
#include <string.h>

void plot_print_name(const char *name) {
    const bool quoted = strpbrk(name, ",\"\r\n");
    printf("%s%s", quoted ? "\"" : "", *name && strchr("=+-@\t\r", *name) ? "'" : "");
    for (; *name; name++)
        printf(*name == '"' ? "%c\"" : "%c", *name);
    printf("%s", quoted ? "\"" : "");
}

void plot_print_number(const char *before, double value) {
    tmk_text text = {0};
    tmk_text_add_number(&text, value);
    printf("%s%s", before, text.at);
    free(text.at);
}
