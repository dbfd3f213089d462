/* One link as people write it down: whole weights, familiar sizes and round loads. Their tags often
 * tie, as those of random weights never do, and ties change the delays under some schedulers. */
#ifndef WEIR_TOOLS_FIT_CASES_ROUND_NUMBERS_H
#define WEIR_TOOLS_FIT_CASES_ROUND_NUMBERS_H

#include "base/random.h"
#include "model/scenario.h"

/* Adds 2 to 32 classes, with their shares, sizes and weights. */
void add_round_classes(Scenario *scenario, Random *random);
double round_load(Random *random);
/* Bits, or NaN for the default. */
double round_quantum(Random *random);

#endif
