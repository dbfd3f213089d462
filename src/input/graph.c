/* GML and GraphML, as the Topology Zoo and TopoHub write them, through igraph. */
#include "base/text.h"
#include "base/units.h"
#include "input/document.h"
#include "input/xml.h"

#include <igraph.h>
#include <libxml/parserInternals.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* igraph gives its reason only to a handler that takes no data of the caller's. */
static char *igraph_reason(void) {
    static _Thread_local char reason[MESSAGE_SIZE / 2];
    return reason;
}

static void keep_reason(const char *reason, const char *file, int line, igraph_error_t code) {
    (void)file, (void)line, (void)code;
    if (!*igraph_reason())
        snprintf(igraph_reason(), MESSAGE_SIZE / 2, "%s", reason);
    IGRAPH_FINALLY_FREE();
}

/* Limits the nesting before igraph recurses on it, and finds the line of a cut or a stray bracket.
 */
static Status check_brackets(const File *file, Context *cx) {
    int depth = 0;
    const char *at = file->text;
    for (; *at; at++) {
        if (*at == '#' && (at == file->text || at[-1] == '\n'))
            at += strcspn(at, "\n") - 1;
        if (*at == '"') {
            const char *close = strchr(at + 1, '"');
            if (!close)
                return FAIL_AT(cx, file->path, line_of(file, at),
                               "a quote is never closed; the file seems cut short");
            at = close;
        }
        depth += (*at == '[') - (*at == ']');
        if (depth < 0 || depth > MAX_NESTING)
            return FAIL_AT(cx, file->path, line_of(file, at),
                           "the brackets do not match, or nest deeper than the limit of %d",
                           MAX_NESTING);
    }
    return depth == 0 ? OK
                      : FAIL_AT(cx, file->path, line_of(file, at - 1),
                                "a bracket is never closed; the file seems cut short");
}

typedef struct {
    Document *document;
    igraph_t graph;
    Arena *scratch;
} Graph;

/* An attribute as text, whether igraph holds it as a number or a string; "" if absent.
 * `names` ends with null, and the first that has a value counts. */
static const char *attribute(const Graph *graph, igraph_attribute_elemtype_t of,
                             igraph_integer_t index, const char *const *names) {
    const igraph_t *g = &graph->graph;
    const bool of_node = of == IGRAPH_ATTRIBUTE_VERTEX;
    for (; *names; names++) {
        igraph_attribute_type_t type;
        if (!igraph_cattribute_has_attr(g, of, *names) ||
            igraph_cattribute_table.gettype(g, &type, of, *names))
            continue;
        if (type == IGRAPH_ATTRIBUTE_STRING) {
            const char *text = of_node ? VAS(g, *names, index) : EAS(g, *names, index);
            if (*text)
                return text;
        } else if (type == IGRAPH_ATTRIBUTE_NUMERIC) {
            const double number = of_node ? VAN(g, *names, index) : EAN(g, *names, index);
            if (!isnan(number))
                return arena_string(graph->scratch, exact_number(number).text);
        }
    }
    return "";
}

#define OF_NODE(graph, v, ...) \
    attribute(graph, IGRAPH_ATTRIBUTE_VERTEX, v, (const char *const[]){__VA_ARGS__, NULL})
#define OF_EDGE(graph, e, ...) \
    attribute(graph, IGRAPH_ATTRIBUTE_EDGE, e, (const char *const[]){__VA_ARGS__, NULL})

/* igraph decodes GML's named entities but leaves numeric ones, such as &#227; or &#xe3;. */
static const char *decode_entities(const char *label, Arena *arena) {
    Text text = {.arena = arena};
    while (*label) {
        char *end = NULL;
        const bool numeric = starts_with(label, "&#"), hex = numeric && label[2] == 'x';
        const unsigned long code = numeric ? strtoul(label + 2 + hex, &end, hex ? 16 : 10) : 0;
        if (code == 0 || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) || *end != ';') {
            text_bytes(&text, label++, 1);
            continue;
        }
        xmlChar bytes[4];
        const int length = xmlCopyCharMultiByte(bytes, (int)code);
        text_bytes(&text, (const char *)bytes, (size_t)length);
        label = end + 1;
    }
    return text_string(&text);
}

static Status read_node(const Graph *graph, igraph_integer_t v, size_t *renamed, Context *cx) {
    const char *id = OF_NODE(graph, v, "id");
    if (!*id)
        id = arena_format(graph->scratch, "%d", (int)v);
    const char *label = OF_NODE(graph, v, "label", "name");
    if (graph->document->format == FORMAT_GML)
        label = decode_entities(label, graph->scratch);
    TRY(document_add_labelled(graph->document, label, id, renamed, cx));
    Node *node = &graph->document->network.nodes.at[v];
    const char *longitude = OF_NODE(graph, v, "Longitude", "lon", "longitude"),
               *latitude = OF_NODE(graph, v, "Latitude", "lat", "latitude");
    if (!*longitude || !*latitude)
        return OK;
    TRY(format_number(longitude, "longitude", true, &node->longitude, cx));
    return format_number(latitude, "latitude", true, &node->latitude, cx);
}

/* NaN if `text` is empty. */
static Status quantity(const char *text, const char *what, Dimension dimension, double bare,
                       double *value, Context *cx) {
    *value = NAN;
    if (!*text)
        return OK;
    TRY(locate(cx, parse_quantity(text, dimension, isnan(bare) ? 1 : bare, value, cx), "%s", what));
    return *value >= 0 ? OK : FAIL(cx, ERR_INPUT, "%s: '%s' is negative", what, text);
}

static Status read_edge(const Graph *graph, igraph_integer_t e, Context *cx) {
    Document *document = graph->document;
    const NetworkSettings *settings = &document->settings->network;
    const uint32_t a = (uint32_t)IGRAPH_FROM(&graph->graph, e),
                   b = (uint32_t)IGRAPH_TO(&graph->graph, e);
    Link link = document->undirected && b < a ? link_between(b, a) : link_between(a, b);
    double kilometres;
    TRY(quantity(OF_EDGE(graph, e, "LinkSpeedRaw"), "LinkSpeedRaw", DIM_RATE, 1, &link.capacity,
                 cx));
    if (isnan(link.capacity))
        TRY(quantity(OF_EDGE(graph, e, "capacity", "bandwidth"), "capacity", DIM_RATE,
                     settings->unit, &link.capacity, cx));
    TRY(quantity(OF_EDGE(graph, e, "delay"), "delay", DIM_TIME, settings->delay_unit, &link.delay,
                 cx));
    TRY(quantity(OF_EDGE(graph, e, "dist"), "dist", DIM_NONE, 1, &kilometres, cx));
    TRY(quantity(OF_EDGE(graph, e, "metric"), "metric", DIM_NONE, 1, &link.metric, cx));
    if (isnan(link.delay))
        link.delay = kilometres * SECONDS_PER_KILOMETRE;
    if (link.capacity == 0)
        link.capacity = NAN;
    if (isnan(link.capacity) && !document->speed_hint)
        document->speed_hint = arena_string(document->arena, OF_EDGE(graph, e, "LinkLabel"));
    return document_add_link(document, link, 0, cx);
}

static Status adopt_graph(const Graph *graph, Context *cx) {
    Document *document = graph->document;
    size_t renamed = 0, measured = 0;
    document->undirected = !igraph_is_directed(&graph->graph);
    document->geographic = true;
    for (igraph_integer_t v = 0; v < igraph_vcount(&graph->graph); v++)
        TRY(locate(cx, read_node(graph, v, &renamed, cx), "%s: node %d", document->file->path,
                   (int)v + 1));
    for (igraph_integer_t e = 0; e < igraph_ecount(&graph->graph); e++) {
        TRY(locate(cx, read_edge(graph, e, cx), "%s: edge %d", document->file->path, (int)e + 1));
        measured += *OF_EDGE(graph, e, "dist") && !*OF_EDGE(graph, e, "delay");
    }
    if (renamed)
        document_note(document, &document->network_notes, "%zu repeated node label%s got #id added",
                      renamed, plural(renamed));
    if (measured && document->settings->network.propagation)
        document_note(document, &document->network_notes,
                      "the delays of %zu edges are derived from their 'dist', at 5 us per km",
                      measured);
    return arena_check(graph->scratch, cx);
}

static Status parse_graph(Graph *graph, const char *text, Context *cx) {
    const File *file = graph->document->file;
    FILE *stream = fmemopen((void *)text, strlen(text), "r");
    if (!stream)
        return FAIL(cx, ERR_SYSTEM, "out of memory");
    *igraph_reason() = '\0';
    const igraph_error_t error = graph->document->format == FORMAT_GML
                                     ? igraph_read_graph_gml(&graph->graph, stream)
                                     : igraph_read_graph_graphml(&graph->graph, stream, 0);
    fclose(stream);
    if (error) {
        const char *line = strstr(igraph_reason(), "line ");
        return FAIL_AT(cx, file->path, line ? strtoul(line + 5, NULL, 10) : 1, "%s",
                       trim(igraph_reason()));
    }
    const Status status = adopt_graph(graph, cx);
    igraph_destroy(&graph->graph);
    return status;
}

static bool is_element(const xmlNode *node, const char *name) {
    return node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0;
}

/* "" if absent. */
static const char *property(const xmlNode *node, const char *name) {
    for (const xmlAttr *at = node->properties; at; at = at->next)
        if (strcmp((const char *)at->name, name) == 0 && at->children && at->children->content)
            return (const char *)at->children->content;
    return "";
}

static Status check_edge(const xmlNode *edge, const Names *ids, bool directed, Context *cx) {
    uint32_t node;
    TRY(names_require(ids, "node", property(edge, "source"), &node, cx));
    TRY(names_require(ids, "node", property(edge, "target"), &node, cx));
    if (!same_word(property(edge, "directed"), directed ? "false" : "true"))
        return OK;
    return FAIL(cx, ERR_INPUT,
                "the edge's 'directed' differs from the graph's edgedefault; make the graph "
                "directed, and give each direction an edge");
}

/* igraph would invent an edge's undeclared node, and ignore its own direction. */
static Status check_graphml(const File *file, const xmlDoc *tree, Context *cx) {
    const xmlNode *graph = xmlDocGetRootElement(tree)->children;
    while (graph && !is_element(graph, "graph"))
        graph = graph->next;
    if (!graph)
        return OK;
    SCRATCH(scratch);
    Names ids = {0};
    for (const xmlNode *at = graph->children; at; at = at->next)
        if (is_element(at, "node"))
            names_add(&ids, &scratch, property(at, "id"));
    TRY(arena_check(&scratch, cx));
    const bool directed = same_word(property(graph, "edgedefault"), "directed");
    const long above = (long)line_of(file, xml_body(file)) - 1;
    for (const xmlNode *at = graph->children; at; at = at->next)
        if (is_element(at, "edge"))
            TRY(AT_LINE(cx, file->path, above + xmlGetLineNo(at),
                        check_edge(at, &ids, directed, cx)));
    return OK;
}

Status read_graph(Document *document, Context *cx) {
    SCOPED(xml_free) xmlDoc *tree = NULL; /* libxml2 alone gives the line of a fault */
    TRY(document->format == FORMAT_GML ? check_brackets(document->file, cx)
                                       : xml_parse(document->file, &tree, cx));
    if (tree)
        TRY(check_graphml(document->file, tree, cx));
    SCRATCH(scratch);
    Graph graph = {.document = document, .scratch = &scratch};
    Status status;
#pragma omp critical(igraph)
    {
        igraph_error_handler_t *handler = igraph_set_error_handler(keep_reason);
        igraph_attribute_table_t *attributes = igraph_set_attribute_table(&igraph_cattribute_table);
        igraph_set_warning_handler(igraph_warning_handler_ignore);
        status = parse_graph(&graph, xml_body(document->file), cx);
        igraph_set_attribute_table(attributes);
        igraph_set_error_handler(handler);
    }
    return status;
}
