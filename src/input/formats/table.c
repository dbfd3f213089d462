#include "input/formats/table.h"

#include "base/text.h"

/* The first that recognizes a file reads it, so the looser ones come last. */
#define EACH_FORMAT(ROW) \
    ROW(SNDLIB)          \
    ROW(REPETITA)        \
    ROW(GML)             \
    ROW(TNTP)            \
    ROW(GRAPHML)         \
    ROW(SNDLIB_XML)      \
    ROW(NODE_LINK)       \
    ROW(EDGE_LIST)       \
    ROW(CSV)

#define DECLARE(name) extern const Format name##_FORMAT;
#define ADDRESS(name) &name##_FORMAT,
EACH_FORMAT(DECLARE)
static const Format *const FORMATS[] = {EACH_FORMAT(ADDRESS)};

static const char *first_content(const File *file) {
    const char *at = after_word(file->text, "");
    while (*at == '#' || *at == '~')
        at = after_word(at + strcspn(at, "\n"), "");
    return at;
}

const Format *detect_format(const File *file) {
    const char *start = first_content(file);
    size_t i = 0;
    while (i + 1 < COUNT_OF(FORMATS) && !FORMATS[i]->recognizes(file, start))
        i++;
    return FORMATS[i];
}

/* What a file that could not be read looks like, or null. */
static const char *foreign_format(const File *file) {
    static const char *const STARTS[][2] = {
        {"digraph", "Graphviz's DOT"}, {"strict ", "Graphviz's DOT"},
        {"graph ", "Graphviz's DOT"},  {"*Vertices", "Pajek"},
        {"*Network", "Pajek"},         {"%%MatrixMarket", "Matrix Market"},
        {"LEDA.GRAPH", "LEDA"},        {"/* Created by igraph", "Graphviz's DOT"}};
    const char *start = first_content(file);
    for (size_t i = 0; i < COUNT_OF(STARTS); i++)
        if (after_word(start, STARTS[i][0]))
            return STARTS[i][1];
    return NULL;
}

static Status refuse_foreign(const char *path, const char *name, Context *cx) {
    return FAIL_AT(cx, path, 1,
                   "this looks like %s, which is not read; save the network as GraphML, GML, an "
                   "edge list or CSV",
                   name);
}

Status read_document(Document *document, Context *cx) {
    const char *path = document->file->path;
    const NetworkSettings *settings = &document->settings->network;
    const Format *format = document->format = detect_format(document->file);
    if (document->node_table && !format->is_table)
        return FAIL(
            cx, ERR_INPUT,
            "network.nodes goes with CSV links, and %s is %s; `weir convert` makes both tables",
            path, format->name);
    if (!format->has_attributes && !document->as_demands &&
        (settings->capacity_from || settings->delay_from || settings->metric_from))
        return FAIL(cx, ERR_INPUT,
                    "%s is %s, whose values have no names; unset network.capacity_from, "
                    ".delay_from and .metric_from",
                    path, format->name);
    /* Its lines could pass for edges, or for the rows of a matrix. */
    if (starts_with(document->file->text, "#") && strstr(document->file->text, "\n# GMT "))
        return refuse_foreign(path, "a networkx adjacency list", cx);
    const Status status = format->read(document, cx);
    const char *foreign =
        status == ERR_INPUT && format->is_table ? foreign_format(document->file) : NULL;
    return foreign ? refuse_foreign(path, foreign, cx) : status;
}
