/* Changes to a finished case. Its plan is in bit/s, so it still holds after each. */
#ifndef WEIR_TOOLS_FIT_CASES_VARIATIONS_H
#define WEIR_TOOLS_FIT_CASES_VARIATIONS_H

#include "tools/fit/cases/cases.h"

/* Gives the classes sizes as on real networks, which few random cases have. */
void use_real_sizes(Case *made, uint64_t seed);
/* Gives each class a random mix of five common sizes. */
void use_mixed_sizes(Case *made, Random *random);
/* Gives each class sizes such as a queue has when its demands have their own: a few, far apart,
 * with like shares of the bits. */
void use_scattered_sizes(Case *made, Random *random);
/* Gives each pair's class a packet size of its own, from 0.06 to 1.5 times the class's. */
Status give_own_sizes(Case *made, Random *random, Context *cx);
/* Gives every link the same whole weights, as people write them. */
void use_whole_weights(Case *made, Random *random);
/* Sets class.NAME.priority for one class, and returns which. */
size_t give_priority(Case *made, Random *random);

#endif
