#include "input/formats/entities.h"

#include <ctype.h>
#include <stdlib.h>

enum { FIRST_LATIN_1 = 0xa0, MAX_REFERENCE = 12 };

/* In the order of their code points. libxml2 has such a table, but has deprecated its lookup. */
static const char LATIN_1[] =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
    "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
    "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
    "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
    "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
    "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde "
    "ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ";

static const struct {
    const char *name;
    uint32_t code;
} OTHERS[] = {{"amp", 0x26},     {"lt", 0x3c},      {"gt", 0x3e},      {"quot", 0x22},
              {"apos", 0x27},    {"OElig", 0x152},  {"oelig", 0x153},  {"Scaron", 0x160},
              {"scaron", 0x161}, {"Yuml", 0x178},   {"ndash", 0x2013}, {"mdash", 0x2014},
              {"lsquo", 0x2018}, {"rsquo", 0x2019}, {"ldquo", 0x201c}, {"rdquo", 0x201d},
              {"euro", 0x20ac}};

/* 0 if the reference is to no character. */
static uint32_t code_point(const char *name) {
    if (*name == '#') {
        const bool hex = name[1] == 'x' || name[1] == 'X';
        char *end;
        const unsigned long code = strtoul(name + 1 + hex, &end, hex ? 16 : 10);
        const bool valid = isxdigit((unsigned char)name[1 + hex]) && !*end && code <= 0x10ffff &&
                           (code < 0xd800 || code > 0xdfff);
        return valid ? (uint32_t)code : 0;
    }
    uint32_t code = FIRST_LATIN_1;
    for (const char *at = LATIN_1; *at; at = strchr(at, ' ') + 1, code++)
        if (strcspn(at, " ") == strlen(name) && starts_with(at, name))
            return code;
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++)
        if (strcmp(OTHERS[i].name, name) == 0)
            return OTHERS[i].code;
    return 0;
}

static void add_code_point(Text *out, uint32_t code) {
    static const unsigned char LEAD[] = {0, 0xc0, 0xe0, 0xf0};
    const size_t more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4];
    for (size_t i = more; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3f));
    bytes[0] = (char)(LEAD[more] | code);
    text_bytes(out, bytes, more + 1);
}

void add_decoded(Text *out, const char *text, size_t length) {
    for (const char *end = text + length; text < end;) {
        const size_t reach = end - text < MAX_REFERENCE ? (size_t)(end - text) : MAX_REFERENCE;
        const char *close = *text == '&' ? memchr(text, ';', reach) : NULL;
        char name[MAX_REFERENCE] = "";
        if (close)
            memcpy(name, text + 1, (size_t)(close - text - 1));
        const uint32_t code = close ? code_point(name) : 0;
        if (code)
            add_code_point(out, code);
        else
            text_bytes(out, text, 1);
        text = code ? close + 1 : text + 1;
    }
}
