/* The examples for the three networks of Poisson traffic. */
#ifndef WEIR_TOOLS_FIT_MEANS_EXAMPLES_H
#define WEIR_TOOLS_FIT_MEANS_EXAMPLES_H

#include "tools/fit/gnn/gather.h"

/* The feeders' depend on the other two fits. */
ExampleMaker make_smooth_example, make_stepped_example, make_feeder_example;

#endif
