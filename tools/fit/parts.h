/* The fitted parts of the models, and the tables of their errors. */
#ifndef WEIR_TOOLS_FIT_PARTS_H
#define WEIR_TOOLS_FIT_PARTS_H

#include "base/context.h"

/* Each prints to standard output, and keeps its simulations in the folder `cache`. */
typedef Status Command(const char *cache, Context *cx);

/* These print a file of coefficients. */
Command fit_smooth, fit_stepped, fit_feeder, fit_traffic;
Command fit_feed_terms, fit_history_terms, fit_size_terms;
Command fit_tail_shapes, fit_tail_warps;

/* These print a table of the manual, from cases that no fit uses. */
Command print_mean_errors, print_pair_errors, print_tail_errors, print_traffic_errors,
    print_margins;

#endif
