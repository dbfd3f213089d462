/* The network coloured by utilization, drawn by Graphviz. */
#include "output/report.h"

#include <math.h>
#include <string.h>

enum { MOST_NAMED_NODES = 60, MOST_DRAWN_LINKS = 20000, SPRING_NODES = 400 };
#define WIDTH_INCHES 13.0
#define HEIGHT_INCHES 8.0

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

typedef struct {
    bool usable;
    double longitude, latitude; /* of the centre, near which Graphviz starts the other nodes */
    double squeeze, scale;      /* of longitude; inches per degree */
} Projection;

/* Used if most nodes have a position; Graphviz places the others among them. */
static Projection project(const Network *network) {
    double west = INFINITY, east = -INFINITY, south = INFINITY, north = -INFINITY;
    size_t placed = 0;
    for (const Node *node = network->nodes.at; node < network->nodes.at + network->nodes.count;
         node++) {
        if (isnan(node->longitude + node->latitude))
            continue;
        west = fmin(west, node->longitude), east = fmax(east, node->longitude);
        south = fmin(south, node->latitude), north = fmax(north, node->latitude);
        placed++;
    }
    const double squeeze = fmax(cos((north + south) * M_PI / 360), 0.1);
    const double scale =
        fmin(WIDTH_INCHES / ((east - west) * squeeze), HEIGHT_INCHES / (north - south));
    return (Projection){4 * placed >= 3 * network->nodes.count && isfinite(scale),
                        (west + east) / 2, (south + north) / 2, squeeze, scale};
}

static void add_nodes(Text *dot, const Network *network, Projection projection) {
    const bool named = network->nodes.count <= MOST_NAMED_NODES;
    text_add(
        dot,
        named ? "  node [shape=box, style=\"rounded,filled\", fillcolor=white, color=\"#555555\", "
                "fontsize=11, height=0.25, width=0.3, margin=\"0.06,0.02\"];\n"
              : "  node [shape=point, width=0.06, color=\"#333333\"];\n");
    for (uint32_t v = 0; v < network->nodes.count; v++) {
        const Node *node = &network->nodes.at[v];
        text_add(dot, "  n%u [%s=\"", v, named ? "label" : "tooltip");
        add_name(dot, node_name(network, v));
        text_add(dot, "\"");
        if (projection.usable && !isnan(node->longitude + node->latitude))
            text_add(dot, ", pos=\"%.3f,%.3f!\"",
                     (node->longitude - projection.longitude) * projection.squeeze *
                         projection.scale,
                     (node->latitude - projection.latitude) * projection.scale);
        text_add(dot, "];\n");
    }
}

/* The two directions of a link are one line, at the higher utilization. The busiest are drawn last,
 * on top. */
static void add_links(Text *dot, const Outcome *outcome) {
    const Scenario *scenario = outcome->scenario;
    const double thinness = scenario->network.nodes.count > MOST_NAMED_NODES ? 0.6 : 1;
    for (size_t level = 0; level < COUNT_OF(LEVELS); level++) {
        text_add(dot, "  edge [color=\"%s\", penwidth=%.2g];\n", LEVELS[level].colour,
                 thinness * (1 + 0.8 * (double)level));
        for (uint32_t e = 0; e < link_count(scenario); e++) {
            const uint32_t back = reverse_link(&scenario->network, e);
            const Link *link = link_at(scenario, e);
            const double load = fmax(
                outcome->plan.flow[e] / link->capacity,
                back == NONE ? 0 : outcome->plan.flow[back] / link_at(scenario, back)->capacity);
            if (back < e || load >= LEVELS[level].below ||
                (level > 0 && load < LEVELS[level - 1].below))
                continue;
            text_add(dot, "  n%u -- n%u [tooltip=\"link %u: %.1f%%\"%s];\n", link->from, link->to,
                     e + 1, 100 * load, back == NONE ? ", dir=forward, arrowsize=0.6" : "");
        }
    }
}

Status add_map(Report *report, const Outcome *outcome, Context *cx) {
    const Network *network = &outcome->scenario->network;
    if (network->links.count > MOST_DRAWN_LINKS)
        return OK;
    const Projection projection = project(network);
    Text dot = {.arena = report->arena};
    text_add(&dot,
             "// To draw this again: dot -Tsvg figure-map.dot -o figure-map.svg\ngraph network {\n"
             "  layout=%s; start=1; outputorder=edgesfirst; pad=0.2; size=\"%g,%g\"; "
             "fontname=\"sans-serif\"; fontsize=12;\n"
             "  node [fontname=\"sans-serif\"];\n",
             network->nodes.count <= SPRING_NODES ? "neato" : "sfdp", WIDTH_INCHES, HEIGHT_INCHES);
    if (!projection.usable)
        text_add(&dot, "  ratio=0.55; edge [len=%g];\n",
                 network->nodes.count <= 15                 ? 3
                 : network->nodes.count <= MOST_NAMED_NODES ? 1.6
                                                            : 0.9);
    text_add(&dot, "  label=<<table border=\"0\" cellspacing=\"6\"><tr>");
    for (size_t level = 0; level < COUNT_OF(LEVELS); level++)
        text_add(&dot, "<td bgcolor=\"%s\" width=\"24\"></td><td>%s</td>", LEVELS[level].colour,
                 LEVELS[level].label);
    text_add(&dot, "</tr></table>>;\n");
    add_nodes(&dot, network, projection);
    add_links(&dot, outcome);
    text_add(&dot, "}\n");
    TRY(folder_write_text(report->folder, "figure-map.dot", &dot, cx));
    const Figure figure = {
        "map", "The network",
        "Planned utilization, in the busier direction. Point at a link or a node for its details."};
    return report_draw(
        report, figure,
        (const char *const[]){"dot", "-Tsvg", "figure-map.dot", "-o", "figure-map.svg", NULL},
        &report->missing_graphviz, cx);
}
