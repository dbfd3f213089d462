/* The network coloured by utilization, drawn by Graphviz. */
#include "output/report/map_layout.h"
#include "output/report/report.h"

#include <math.h>
#include <string.h>

enum {
    MAX_NAMED_NODES = 60,
    MAX_SPRING_NODES = 400,
    MAX_ROUTED_LINKS = 400,
    MAX_DRAWN_LINKS = 20000
};
enum { LABEL_HEIGHT = 18, DOT_SIZE = 4 }; /* points */
#define BUSY_UTILIZATION 0.6

/* Lighter to darker as well as by hue, and wider too, so no reader depends on colour. */
static const struct {
    double below;
    const char *colour, *label;
} LEVELS[] = {{0.2, "#c9d3dc", "under 20%"}, {0.4, "#7fb8dc", "20-40%"},
              {0.6, "#2a8fc0", "40-60%"},    {0.8, "#e69f00", "60-80%"},
              {0.95, "#c4420a", "80-95%"},   {INFINITY, "#4a0a3c", "over 95%"}};

static void add_name(Text *dot, const char *name) {
    for (; *name; name++) {
        const char *escape = *name == '"'    ? "\\\""
                             : *name == '\\' ? "\\\\"
                             : *name == '&'  ? "&amp;"
                                             : NULL;
        text_bytes(dot, escape ? escape : name, escape ? strlen(escape) : 1);
    }
}

/* Nodes are labelled boxes that links bend around, or dots that links are drawn over. */
static bool has_labels(const Network *network) {
    return network->nodes.count <= MAX_NAMED_NODES;
}

/* What a map shows. */
typedef struct {
    const Network *network;
    const MapLink *links;
} Map;

/* The two directions of a link are one line, at the higher utilization. */
static MapLink drawn_link(const Map *map, uint32_t link) {
    const uint32_t back = reverse_link(map->network, link);
    return map
        ->links[back != NONE && !(map->links[back].utilization <= map->links[link].utilization)
                    ? back
                    : link];
}

/* Errs on the wide side, as the font is the viewer's. A wide script's letter has three bytes. */
static double label_width(const char *name) {
    double width = 9;
    for (; *name; name++)
        width += strchr("MWmw@%", *name) ? 11 : *name >= 'A' && *name <= 'Z' ? 8.5 : 6.8;
    return fmax(width, 22);
}

/* [node], or null if Graphviz is to place them. */
static const MapNode *lay_out(const Map *map, Arena *arena) {
    const Network *network = map->network;
    const bool labels = has_labels(network);
    MapNode *nodes = NEW(arena, MapNode, network->nodes.count);
    double *shown = NEW(arena, double, network->links.count);
    if (!nodes || !shown || !place_by_coordinates(network, nodes))
        return NULL;
    for (uint32_t v = 0; v < network->nodes.count; v++) {
        nodes[v].width = labels ? label_width(node_name(network, v)) : DOT_SIZE;
        nodes[v].height = labels ? LABEL_HEIGHT : DOT_SIZE;
    }
    for (uint32_t e = 0; e < network->links.count; e++)
        if (drawn_link(map, e).utilization >= BUSY_UTILIZATION)
            shown[e] = labels ? 24 : 8;
    spread_nodes(network, shown, labels, nodes);
    return nodes;
}

/* A box is translucent, for where links are too many to bend around it. */
static void add_nodes(Text *dot, const Network *network, const MapNode *places) {
    const bool labels = has_labels(network);
    text_add(dot, labels ? "  node [shape=box, style=\"rounded,filled\", fillcolor=\"#ffffffa0\", "
                           "color=\"#555555\", "
                           "fontsize=11, height=0.25, width=0.3, margin=\"0.06,0.02\"];\n"
                         : "  node [shape=point, width=0.06, color=\"#333333\"];\n");
    for (uint32_t v = 0; v < network->nodes.count; v++) {
        text_add(dot, "  n%u [%s=\"", v, labels ? "label" : "tooltip");
        add_name(dot, node_name(network, v));
        if (places)
            text_add(dot, "\", pos=\"%.1f,%.1f", places[v].x, places[v].y);
        text_add(dot, "\"];\n");
    }
}

static void add_links(Text *dot, const Map *map) {
    const Network *network = map->network;
    const double thinness = has_labels(network) ? 1 : 0.6;
    for (uint32_t e = 0; e < network->links.count; e++) {
        const uint32_t back = reverse_link(network, e);
        if (back < e)
            continue;
        const MapLink drawn = drawn_link(map, e);
        const double utilization = fmax(drawn.utilization, 0);
        size_t level = 0;
        while (level + 1 < COUNT_OF(LEVELS) && utilization >= LEVELS[level].below)
            level++;
        text_add(dot, "  n%u -- n%u [color=\"%s\", penwidth=%.2g, tooltip=\"link %u: %.1f%%%s",
                 network->links.at[e].from, network->links.at[e].to, LEVELS[level].colour,
                 thinness * (1 + 0.8 * (double)level), (unsigned)link_number(network, e),
                 100 * utilization, drawn.cause ? " after " : "");
        add_name(dot, drawn.cause ? drawn.cause : "");
        text_add(dot, "\"%s%s];\n", back == NONE ? ", dir=forward, arrowsize=0.6" : "",
                 isnan(drawn.utilization) ? ", style=dashed" : "");
    }
}

static void add_layout(Text *dot, const Network *network, bool placed) {
    const size_t nodes = network->nodes.count;
    const bool labels = has_labels(network);
    const bool routed = labels && network->links.count <= MAX_ROUTED_LINKS;
    if (placed) /* nop takes the positions as they are, at any size */
        text_add(dot, "  layout=nop;\n");
    else
        text_add(dot, "  layout=%s; start=1; ratio=0.55;%s edge [len=%g];\n",
                 nodes <= MAX_SPRING_NODES ? "neato" : "sfdp",
                 labels ? " overlap=false; overlap_scaling=1; sep=\"+10\";" : "",
                 nodes <= 15 ? 3
                 : labels    ? 1.6
                             : 0.9);
    text_add(dot, "  outputorder=%s;%s\n", labels ? "edgesfirst" : "nodesfirst",
             routed ? " splines=true; esep=\"+3\";" : "");
}

Status draw_map(Report *report, Figure figure, const Network *network, const MapLink *links,
                Context *cx) {
    const Map map = {network, links};
    const char *source = arena_format(report->arena, "figure-%s.dot", figure.name),
               *picture = arena_format(report->arena, "figure-%s.svg", figure.name);
    if (network->links.count > MAX_DRAWN_LINKS)
        return OK;
    const MapNode *places = lay_out(&map, report->arena);
    Text dot = {.arena = report->arena};
    text_add(&dot,
             "// To draw this again: dot -Tsvg %s -o %s\ngraph network {\n"
             "  pad=0.2; size=\"%d,%d\"; fontname=\"sans-serif\"; fontsize=12;\n"
             "  node [fontname=\"sans-serif\"];\n",
             source, picture, MAP_WIDTH / 72, MAP_HEIGHT / 72);
    add_layout(&dot, network, places);
    text_add(&dot, "  label=<<table border=\"0\" cellspacing=\"6\"><tr>");
    for (size_t level = 0; level < COUNT_OF(LEVELS); level++)
        text_add(&dot, "<td bgcolor=\"%s\" width=\"24\"></td><td>%s</td>", LEVELS[level].colour,
                 LEVELS[level].label);
    text_add(&dot, "</tr></table>>;\n");
    add_nodes(&dot, network, places);
    add_links(&dot, &map);
    text_add(&dot, "}\n");
    TRY(folder_write_text(report->folder, source, &dot, cx));
    return report_draw(report, figure,
                       (const char *const[]){"dot", "-Tsvg", source, "-o", picture, NULL},
                       &report->missing_graphviz, cx);
}

Status add_map(Report *report, const Outcome *outcome, Context *cx) {
    const Scenario *scenario = outcome->scenario;
    MapLink *links = NEW(report->arena, MapLink, link_count(scenario));
    TRY(arena_check(report->arena, cx));
    for (size_t e = 0; e < link_count(scenario); e++)
        links[e].utilization = outcome->plan.flow[e] / link_at(scenario, e)->capacity;
    const Figure figure = {"map", "The network",
                           "Planned utilization, in the busier direction. Crowded nodes are moved "
                           "apart. Point at a link or a node for its details."};
    return draw_map(report, figure, &scenario->network, links, cx);
}
