#include "optimize/solver/forwarding.h"

Status forwarder_init(Forwarder *forwarder, Routing *routing, Context *cx) {
    const size_t nodes = routing->scenario->network.nodes.count, count = routing->commodities.count;
    Arena *arena = &routing->arena;
    *forwarder = (Forwarder){.routing = routing,
                             .first = NEW(arena, uint32_t, nodes + 1),
                             .commodities = NEW(arena, uint32_t, count),
                             .order = NEW(arena, uint32_t, nodes),
                             .visit = NEW(arena, uint32_t, nodes),
                             .cursor = NEW(arena, uint32_t, nodes),
                             .stack = NEW(arena, uint32_t, nodes)};
    TRY(arena_check(arena, cx));
    uint32_t *place = forwarder->cursor, placed = 0;
    for (size_t k = 0; k < count; k++)
        place[routing->commodities.at[k].to]++;
    for (uint32_t v = 0; v < nodes; v++) {
        const uint32_t arriving = place[v];
        if (arriving == 0)
            continue;
        place[v] = placed;
        PUSH(arena, forwarder->destinations, v);
        forwarder->first[forwarder->destinations.count] = placed += arriving;
    }
    for (uint32_t k = 0; k < count; k++)
        forwarder->commodities[place[routing->commodities.at[k].to]++] = k;
    return arena_check(arena, cx);
}

static const Adjacency *outgoing(const Forwarder *forwarder) {
    return &forwarder->routing->scenario->network.out;
}

static uint32_t enter(Forwarder *forwarder, uint32_t node, uint32_t depth) {
    if (forwarder->visit[node] == forwarder->visits)
        return depth;
    forwarder->visit[node] = forwarder->visits;
    forwarder->cursor[node] = outgoing(forwarder)->first[node];
    forwarder->stack[depth] = node;
    return depth + 1;
}

void downstream_first(Forwarder *forwarder, const double *share) {
    const Adjacency *out = outgoing(forwarder);
    forwarder->visits++;
    forwarder->ordered = 0;
    for (uint32_t start = 0; start < forwarder->routing->scenario->network.nodes.count; start++) {
        for (uint32_t depth = enter(forwarder, start, 0); depth > 0;) {
            const uint32_t node = forwarder->stack[depth - 1], i = forwarder->cursor[node]++;
            if (i == out->first[node + 1])
                forwarder->order[forwarder->ordered++] = forwarder->stack[--depth];
            else if (share[out->links[i]] > 0)
                depth = enter(forwarder, out->ends[i], depth);
        }
    }
}

typedef struct {
    const Network *network;
    const double *share;
    Arena *arena;
    Indices first;
    LIST(NextHop) hops;
    uint32_t *entry_of;  /* [node] */
    uint32_t *component; /* [node] one node of its strongly connected component */
    uint32_t *members;   /* all nodes, by component, upstream components first */
    /* Of the search inside one component, all [node]: */
    uint32_t *queue, *depth, *inner_entry;
} TableBuilder;

/* The second pass of Kosaraju's algorithm; `order` is the first's. */
static void find_components(TableBuilder *builder, const uint32_t *order) {
    const Adjacency *in = &builder->network->in;
    uint32_t *component = builder->component, found = 0, searched = 0;
    for (size_t n = builder->network->nodes.count; n-- > 0;) {
        if (component[order[n]] != NONE)
            continue;
        builder->members[found++] = component[order[n]] = order[n];
        for (; searched < found; searched++) {
            const uint32_t node = builder->members[searched];
            for (uint32_t i = in->first[node]; i < in->first[node + 1]; i++)
                if (builder->share[in->links[i]] > 0 && component[in->ends[i]] == NONE)
                    component[builder->members[found++] = in->ends[i]] = order[n];
        }
    }
}

/* Breadth first through the component of `start`. Returns how many nodes are in the queue. */
static uint32_t search_component(TableBuilder *builder, uint32_t start) {
    const Adjacency *out = &builder->network->out;
    uint32_t found = 0;
    builder->depth[builder->queue[found++] = start] = 0;
    for (uint32_t searched = 0; searched < found; searched++) {
        const uint32_t node = builder->queue[searched];
        for (uint32_t i = out->first[node]; i < out->first[node + 1]; i++) {
            const uint32_t end = out->ends[i];
            if (builder->share[out->links[i]] > 0 && builder->depth[end] == NONE &&
                builder->component[end] == builder->component[start])
                builder->depth[builder->queue[found++] = end] = builder->depth[node] + 1;
        }
    }
    return found;
}

/* Adds a node's table entry. To avoid loops, a next hop inside the same strongly connected
 * component must be further from the node where packets entered it. Returns the entry, or NONE if
 * that leaves no next hop. */
static uint32_t add_entry(TableBuilder *builder, uint32_t node) {
    const Adjacency *out = &builder->network->out;
    const size_t first = builder->hops.count;
    double total = 0;
    for (uint32_t i = out->first[node]; i < out->first[node + 1]; i++) {
        const uint32_t end = out->ends[i];
        const uint32_t next = builder->depth[end] == NONE ? builder->entry_of[end]
                              : builder->depth[end] > builder->depth[node]
                                  ? builder->inner_entry[end]
                                  : NONE;
        if (!(builder->share[out->links[i]] > 0) || next == NONE)
            continue;
        PUSH(builder->arena, builder->hops,
             (NextHop){out->links[i], next, builder->share[out->links[i]]});
        total += builder->share[out->links[i]];
    }
    for (size_t h = first; h < builder->hops.count; h++)
        builder->hops.at[h].fraction /= total;
    if (builder->hops.count == first)
        return NONE;
    PUSH(builder->arena, builder->first, (uint32_t)builder->hops.count);
    return (uint32_t)builder->first.count - 2;
}

static void add_entries_from(TableBuilder *builder, uint32_t start) {
    const uint32_t found = search_component(builder, start);
    for (uint32_t i = found; i-- > 0;)
        builder->inner_entry[builder->queue[i]] = add_entry(builder, builder->queue[i]);
    for (uint32_t i = 0; i < found; i++)
        builder->depth[builder->queue[i]] = NONE;
    builder->entry_of[start] = builder->inner_entry[start];
}

Status build_table(Forwarder *forwarder, uint32_t destination, const double *share,
                   ForwardingTable *table, Arena *arena, Context *cx) {
    const Network *network = &forwarder->routing->scenario->network;
    const size_t nodes = network->nodes.count;
    TableBuilder builder = {.network = network,
                            .share = share,
                            .arena = arena,
                            .entry_of = NEW(arena, uint32_t, nodes),
                            .component = NEW(arena, uint32_t, nodes),
                            .members = NEW(arena, uint32_t, nodes),
                            .queue = NEW(arena, uint32_t, nodes),
                            .depth = NEW(arena, uint32_t, nodes),
                            .inner_entry = NEW(arena, uint32_t, nodes)};
    PUSH(arena, builder.first, 0);
    PUSH(arena, builder.first, 0); /* the destination's entry has no next hops */
    TRY(arena_check(arena, cx));
    for (size_t v = 0; v < nodes; v++)
        builder.entry_of[v] = builder.component[v] = builder.depth[v] = NONE;
    builder.entry_of[destination] = DESTINATION_ENTRY;
    downstream_first(forwarder, share);
    find_components(&builder, forwarder->order);
    for (size_t n = nodes; n-- > 0;)
        if (builder.members[n] != destination)
            add_entries_from(&builder, builder.members[n]);
    *table = (ForwardingTable){(uint32_t)builder.first.count - 1, builder.first.at, builder.hops.at,
                               builder.entry_of};
    return arena_check(arena, cx);
}
