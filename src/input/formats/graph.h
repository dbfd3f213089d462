/* What the formats of graphs with named attributes share. A reader offers an element's attributes
 * and then ends it; an edge may come before its nodes. */
#ifndef WEIR_INPUT_FORMATS_GRAPH_H
#define WEIR_INPUT_FORMATS_GRAPH_H

#include "input/formats/attributes.h"
#include "input/formats/document.h"
#include "input/formats/link_fields.h"

typedef enum { AS_GRAPH, DIRECTED, UNDIRECTED } Direction;

typedef struct {
    const char *id, *label;
    Node node;
    uint32_t line;
    bool is_group; /* holds a nested graph, and is left out unless an edge ends at it */
} GraphNode;

typedef struct {
    const char *source, *target; /* ids */
    Direction direction;
    Link link;
    uint32_t line;
} GraphEdge;

typedef struct {
    Document *document;
    Arena *arena;
    bool directed;       /* for edges that are AS_GRAPH */
    bool implicit_nodes; /* an edge declares its ends */
    Attributes of_nodes, of_edges;
    const char *chosen[LINK_ATTRIBUTES];
    Names ids;
    LIST(GraphNode) nodes; /* as `ids` */
    LIST(GraphEdge) edges;
    size_t measured;  /* edges whose delay comes from a distance */
    const char *size; /* the first size given for a rate, or null */
} Graph;

/* `arena` need last only until graph_finish. The graph must not be moved. */
void graph_start(Graph *graph, Document *document, Arena *arena);
/* `line` is 0 if it is not known. Errors name the file, and the line or else the element. */
Status graph_end_node(Graph *graph, const char *id, bool is_group, uint32_t line, Context *cx);
Status graph_end_edge(Graph *graph, const char *source, const char *target, Direction direction,
                      uint32_t line, Context *cx);
/* Fills the document. Without groups, its nodes are in the order of `ids`. */
Status graph_finish(Graph *graph, Context *cx);

#endif
