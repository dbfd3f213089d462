/* Hop-by-hop forwarding toward one destination: a graph without cycles whose vertices are the
 * table's entries. A packet at an entry picks one of its next hops at random.
 *
 * Usually a node has one entry. Where links of metric 0 form a cycle, it has one for each node at
 * which packets enter the cycle, so that none goes round. */
#ifndef WEIR_MODEL_FORWARDING_TABLE_H
#define WEIR_MODEL_FORWARDING_TABLE_H

#include "base/arena.h"

enum { DESTINATION_ENTRY = 0 };

typedef struct {
    uint32_t link;
    uint32_t next;   /* the entry at the link's far end; always lower than the hop's own */
    double fraction; /* of the entry's packets */
} NextHop;

typedef struct {
    uint32_t entries;
    const uint32_t *first;    /* [entry + 1] where its next hops start */
    const NextHop *hops;      /* [first[entries]] */
    const uint32_t *entry_of; /* [node] for packets that start there; NONE if they cannot arrive */
} ForwardingTable;

static inline const NextHop *hops_begin(const ForwardingTable *table, uint32_t entry) {
    return &table->hops[table->first[entry]];
}

static inline const NextHop *hops_end(const ForwardingTable *table, uint32_t entry) {
    return &table->hops[table->first[entry + 1]];
}

/* The entry must have a next hop by that link. */
static inline const NextHop *hop_by_link(const ForwardingTable *table, uint32_t entry,
                                         uint32_t link) {
    const NextHop *hop = hops_begin(table, entry);
    while (hop->link != link)
        hop++;
    return hop;
}

#endif
