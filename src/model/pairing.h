/* Which link is which one's reverse, where several join the same two nodes. */
#ifndef WEIR_MODEL_PAIRING_H
#define WEIR_MODEL_PAIRING_H

#include "model/link.h"

/* Fills `reverse`, [link], with NONE for a link that has no partner. Links that agree in
 * capacity, delay and metric are paired first, then in capacity and delay, then in capacity; the
 * rest by rank. Input order only breaks exact ties. O(links log links). */
Status pair_links(const Link *links, size_t link_count, uint32_t *reverse, Context *cx);

#endif
