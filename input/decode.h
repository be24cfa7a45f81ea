/* Text as editors save it and as people paste it. Results are the caller's to free. */
#ifndef TMK_INPUT_DECODE_H
#define TMK_INPUT_DECODE_H

#include "base/error.h"

#include <stddef.h>

/* UTF-8 with plain newlines, from UTF-8, UTF-16 or UTF-32, marked or not, or else Windows-1252. */
char *tmk_decode(const char *bytes, size_t size, tmk_error *error);

/* Replaces typographic minus signs, spaces, quotes and the like by their ASCII forms. */
char *tmk_plain_text(const char *utf8);

#endif
