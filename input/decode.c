#include "input/decode.h"

#include "base/memory.h"
#include "base/text.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

/* NULL if the bytes are not in that encoding, or hold a NUL. */
static char *convert(const char *encoding, const char *bytes, size_t size) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = 3 * size;
    char *text = TMK_NEW(char, room + 1), *in = (char *)bytes, *out = text;
    const bool whole = iconv(converter, &in, &size, &out, &room) != (size_t)-1 &&
                       strlen(text) == (size_t)(out - text);
    iconv_close(converter);
    if (whole)
        return text;
    free(text);
    return NULL;
}

/* A case starts with a mark or with ASCII, which in a wide encoding has zero bytes beside it. */
static const char *wide_encoding(const unsigned char *b, size_t size) {
    if (size >= 4 && b[2] == 0 && b[3] == 0)
        return "UTF-32LE";
    if (size >= 4 && b[0] == 0 && b[1] == 0)
        return "UTF-32BE";
    if (size >= 2 && (b[1] == 0 || (b[0] == 0xff && b[1] == 0xfe)))
        return "UTF-16LE";
    if (size >= 2 && (b[0] == 0 || (b[0] == 0xfe && b[1] == 0xff)))
        return "UTF-16BE";
    return NULL;
}

char *tmk_decode(const char *bytes, size_t size, tmk_error *error) {
    const char *wide = wide_encoding((const unsigned char *)bytes, size);
    char *text = convert(wide ? wide : "UTF-8", bytes, size);
    if (!text && !wide)
        text = convert("CP1252", bytes, size);
    if (!text && !wide)
        text = convert("ISO-8859-1", bytes, size);
    if (!text) {
        tmk_error_set(error, TMK_REFUSED, "this is not a text file");
        return NULL;
    }
    char *out = text;
    for (const char *in = text; *in; in++) {
        if (strncmp(in, "\xef\xbb\xbf", 3) == 0)
            in += 2; /* a byte-order mark */
        else if (*in == '\r' && in[1] != '\n')
            *out++ = '\n';
        else if (*in != '\r' && (*in != '\x1a' || in[1]))
            *out++ = *in; /* DOS ended files with ^Z */
    }
    *out = '\0';
    return text;
}

char *tmk_plain_text(const char *utf8) {
    static const char *const forms[][2] = {
        {"\u2212", "-"},  {"\u2013", "-"}, {"\u2010", "-"}, {"\u2011", "-"},  {"\u00a0", " "},
        {"\u202f", " "},  {"\u2009", " "}, {"\u2002", " "}, {"\u2003", " "},  {"\u3000", " "},
        {"\u200b", ""},   {"\t", " "},     {"\u00d7", "*"}, {"\u00b7", "*"},  {"\u201c", "\""},
        {"\u201d", "\""}, {"\u2018", "'"}, {"\u2019", "'"}, {"\u2264", "<="}, {"\u2265", ">="},
        {"\u03c0", "pi"},
    };
    char *plain = TMK_NEW(char, strlen(utf8) + 1), *out = plain;
    while (*utf8) {
        int form = (unsigned char)*utf8 < 0x80 && *utf8 != '\t' ? TMK_COUNT(forms) : 0;
        while (form < TMK_COUNT(forms) &&
               strncmp(utf8, forms[form][0], strlen(forms[form][0])) != 0)
            form++;
        if (form == TMK_COUNT(forms)) {
            *out++ = *utf8++;
        } else {
            out = stpcpy(out, forms[form][1]);
            utf8 += strlen(forms[form][0]);
        }
    }
    return plain;
}
