/* GraphML. Attributes go by name whatever their declared type, as networkx writes one key for each
 * type that an attribute's values have. Nested graphs are flattened. */
#include "base/text.h"
#include "input/formats/graph.h"
#include "input/formats/xml.h"

typedef struct {
    Graph graph;
    const char *path;
    Names node_keys, edge_keys;     /* ids */
    Strings node_names, edge_names; /* beside them */
} Reader;

static void declare_key(const XmlElement *key, Names *ids, Strings *names, Attributes *attributes) {
    const char *id = xml_attribute(key, "id"), *name = xml_attribute(key, "attr.name");
    name = *name                                ? name
           : *xml_attribute(key, "yfiles.type") ? xml_attribute(key, "yfiles.type")
                                                : id;
    if (names_add(ids, attributes->arena, id) == names->count)
        PUSH(attributes->arena, *names, name);
    if (xml_child(key, "default"))
        offer_attribute(attributes, name, xml_child_text(key, "default"), true);
}

static Status read_keys(Reader *reader, const XmlElement *root, Context *cx) {
    for (const XmlElement *key = xml_child(root, "key"); key; key = xml_next(key)) {
        const char *domain = xml_attribute(key, "for");
        const bool all = !*domain || same_word(domain, "all");
        if (all || same_word(domain, "node"))
            declare_key(key, &reader->node_keys, &reader->node_names, &reader->graph.of_nodes);
        if (all || same_word(domain, "edge"))
            declare_key(key, &reader->edge_keys, &reader->edge_names, &reader->graph.of_edges);
    }
    return arena_check(reader->graph.arena, cx);
}

/* A key that was never declared goes by its id. */
static void offer_data(const XmlElement *element, const Names *ids, const Strings *names,
                       Attributes *attributes) {
    for (const XmlElement *data = xml_child(element, "data"); data; data = xml_next(data)) {
        const char *id = xml_attribute(data, "key");
        const uint32_t key = names_find(ids, id);
        offer_attribute(attributes, key == NONE ? id : names->at[key],
                        data->children ? NULL : data->text, false);
    }
}

static Status read_node(Reader *reader, const XmlElement *node, Context *cx) {
    offer_data(node, &reader->node_keys, &reader->node_names, &reader->graph.of_nodes);
    return graph_end_node(&reader->graph, xml_attribute(node, "id"), xml_child(node, "graph"),
                          node->line, cx);
}

static Status read_edge(Reader *reader, const XmlElement *edge, bool directed, Context *cx) {
    if (*xml_attribute(edge, "directed"))
        TRY(locate(cx, read_yes_no(xml_attribute(edge, "directed"), &directed, cx),
                   "%s:%u: directed", reader->path, edge->line));
    offer_data(edge, &reader->edge_keys, &reader->edge_names, &reader->graph.of_edges);
    return graph_end_edge(&reader->graph, xml_attribute(edge, "source"),
                          xml_attribute(edge, "target"), directed ? DIRECTED : UNDIRECTED,
                          edge->line, cx);
}

/* `directed` holds if the graph does not say. The depth of the XML bounds the recursion. */
static Status read_graph(Reader *reader, const XmlElement *graph, bool directed, Context *cx) {
    static const char *const DEFAULTS[] = {"undirected", "directed", NULL};
    int choice = directed;
    if (*xml_attribute(graph, "edgedefault"))
        TRY(locate(cx, choose_word(xml_attribute(graph, "edgedefault"), DEFAULTS, &choice, cx),
                   "%s:%u: edgedefault", reader->path, graph->line));
    for (const XmlElement *at = graph->children; at; at = at->next) {
        if (strcmp(at->name, "hyperedge") == 0 || strcmp(at->name, "locator") == 0 ||
            xml_child(at, "locator"))
            return FAIL_AT(
                cx, reader->path, at->line,
                "hyperedges and graphs in other files are not read; give each link an edge here");
        if (strcmp(at->name, "node") == 0)
            TRY(read_node(reader, at, cx));
        else if (strcmp(at->name, "edge") == 0)
            TRY(read_edge(reader, at, choice, cx));
        for (const XmlElement *nested = xml_child(at, "graph"); nested; nested = xml_next(nested))
            TRY(read_graph(reader, nested, choice, cx));
    }
    return OK;
}

static Status read_graphml(Document *document, Context *cx) {
    SCRATCH(scratch);
    const XmlElement *root;
    TRY(xml_parse(document->file, &root, &scratch, cx));
    Reader reader = {.path = document->file->path};
    graph_start(&reader.graph, document, &scratch);
    const XmlElement *graph = xml_child(root, "graph");
    if (!graph)
        return FAIL_AT(cx, reader.path, root->line, "the file has no <graph>");
    if (xml_next(graph))
        document_note(document, &document->network_notes, "only the first of its graphs is read");
    TRY(read_keys(&reader, root, cx));
    TRY(read_graph(&reader, graph, false, cx));
    return graph_finish(&reader.graph, cx);
}

static bool is_graphml(const File *file, const char *start) {
    (void)file;
    return *start == '<' && (strstr(start, "<graphml") || strstr(start, ":graphml "));
}

const Format GRAPHML_FORMAT = {
    .name = "GraphML", .recognizes = is_graphml, .read = read_graphml, .has_attributes = true};
