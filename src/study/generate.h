/* Seeded random networks. */
#ifndef WEIR_STUDY_GENERATE_H
#define WEIR_STUDY_GENERATE_H

#include "model/scenario.h"

/* Fills an empty scenario's network: `links` directed links, in pairs as far as their number
 * allows, with a way from every node to every other. Capacities are 2.5, 10 or 40 Gbit/s by the
 * traffic that shortest paths would bring; there is no propagation delay. Demands follow a
 * gravity model, scaled so that shortest-path routing would fill the busiest link to 90%. */
Status generate_network(Scenario *scenario, uint32_t nodes, uint32_t links, uint64_t seed,
                        Context *cx);

#endif
