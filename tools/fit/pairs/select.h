/* Chooses terms one at a time, each the one that lowers the squared error most, and fits them. */
#ifndef WEIR_TOOLS_FIT_PAIRS_SELECT_H
#define WEIR_TOOLS_FIT_PAIRS_SELECT_H

#include "tools/fit/pairs/rows.h"

/* At most FEED_TERM_COUNT terms. `error` is the weighted root mean square, noise included: [0]
 * without terms, [1] with them. */
Status select_terms(Rows rows, Term *terms, size_t count, double error[2], Context *cx);

#endif
