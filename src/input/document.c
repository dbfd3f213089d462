#include "input/document.h"

#include "base/text.h"
#include "input/numbers.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

const char *const FORMAT_NAMES[] = {"CSV", "SNDlib",  "SNDlib XML", "REPETITA",
                                    "GML", "GraphML", "TNTP"};

static const char *skip_space(const char *at) {
    return at + strspn(at, " \t\n");
}

/* What follows the word and any space, or null if the text does not start with it. */
static const char *after_word(const char *at, const char *word) {
    return strncasecmp(at, word, strlen(word)) == 0 ? skip_space(at + strlen(word)) : NULL;
}

static bool opens(const char *at, const char *word, char bracket) {
    const char *next = after_word(at, word);
    return next && *next == bracket;
}

Format detect_format(const File *file) {
    for (const char *at = skip_space(file->text); *at; at = skip_space(at + strcspn(at, "\n"))) {
        if (*at == '#' || *at == '~' || after_word(at, "Creator ") || after_word(at, "Version "))
            continue;
        if (after_word(at, "?SNDlib") || opens(at, "NODES", '(') || opens(at, "META", '('))
            return FORMAT_SNDLIB;
        if (opens(at, "graph", '['))
            return FORMAT_GML;
        const char *count =
            after_word(at, "NODES ") ? after_word(at, "NODES ") : after_word(at, "DEMANDS ");
        if (count && isdigit((unsigned char)*count) &&
            strspn(count, "0123456789 \t") == strcspn(count, "\n"))
            return FORMAT_REPETITA;
        if (*at != '<')
            break;
        if (after_word(at, "<NUMBER OF") || strstr(at, "<END OF METADATA>"))
            return FORMAT_TNTP;
        return strstr(at, "<graphml") ? FORMAT_GRAPHML : FORMAT_SNDLIB_XML;
    }
    return FORMAT_CSV;
}

Status read_document(const File *file, const File *nodes, const Settings *settings,
                     Document *document, Arena *arena, Context *cx) {
    *document = (Document){
        .file = file, .format = detect_format(file), .arena = arena, .settings = settings};
    if (nodes && document->format != FORMAT_CSV)
        return FAIL(
            cx, ERR_INPUT,
            "network.nodes goes with CSV links, and %s is %s; `weir convert` makes both tables",
            file->path, FORMAT_NAMES[document->format]);
    switch (document->format) {
    case FORMAT_SNDLIB:
        return read_sndlib(document, cx);
    case FORMAT_SNDLIB_XML:
        return read_sndlib_xml(document, cx);
    case FORMAT_REPETITA:
        return read_repetita(document, cx);
    case FORMAT_GML:
    case FORMAT_GRAPHML:
        return read_graph(document, cx);
    case FORMAT_TNTP:
        return read_tntp(document, cx);
    case FORMAT_CSV:
        break;
    }
    return read_link_table(document, nodes, cx);
}

Status document_add_node(Document *document, const char *name, uint32_t *node, Context *cx) {
    TRY(check_name("node", name, cx));
    return network_add_node(&document->network, document->arena, name, node, cx);
}

Status document_add_labelled(Document *document, const char *label, const char *id, size_t *renamed,
                             Context *cx) {
    char *copy = arena_small(document->arena, label, strlen(label) + 1);
    TRY(arena_check(document->arena, cx));
    for (char *at = copy; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    const char *name = *trim(copy) ? trim(copy) : id;
    *renamed += names_find(&document->network.names, name) != NONE;
    while (names_find(&document->network.names, name) != NONE)
        name = arena_format(document->arena, "%s#%s", name, id);
    uint32_t node;
    return document_add_node(document, name, &node, cx);
}

Status document_add_link(Document *document, Link link, uint32_t line, Context *cx) {
    PUSH(document->arena, document->lines, line);
    return network_add_link(&document->network, document->arena, link, cx);
}

Status document_add_demand(Document *document, RawDemand demand, Context *cx) {
    if (document->demands.count == MAX_DEMANDS)
        return FAIL(cx, ERR_INPUT, "more demands than the limit of %d", MAX_DEMANDS);
    PUSH(document->arena, document->demands, demand);
    return arena_check(document->arena, cx);
}

void document_note(Document *document, const char **notes, const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    *notes = arena_format(document->arena, "%s%s\n", *notes ? *notes : "", text);
}

Status format_number(const char *text, const char *what, bool may_be_negative, double *value,
                     Context *cx) {
    TRY(locate(cx, parse_quantity(text, DIM_NONE, 1, value, cx), "%s", what));
    return locate(cx, check_sign(*value, may_be_negative ? ANY_SIGN : ZERO_OR_MORE, text, cx), "%s",
                  what);
}

Status format_index(const char *text, const char *what, uint32_t low, uint32_t high,
                    uint32_t *value, Context *cx) {
    double number;
    TRY(format_number(text, what, false, &number, cx));
    if (number < low || number > high || number != floor(number))
        return FAIL(cx, ERR_INPUT, "%s: '%.40s' is not a whole number from %u to the limit of %u",
                    what, text, low, high);
    *value = (uint32_t)number;
    return OK;
}
