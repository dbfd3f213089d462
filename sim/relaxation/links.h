/* How long a link's queues, policers and droppers take to settle. */
#ifndef WEIR_SIM_RELAXATION_LINKS_H
#define WEIR_SIM_RELAXATION_LINKS_H

#include "model/plan.h"

/* The relaxation time of the slowest of them. `dispersion` is [class]: the index of dispersion of
 * its arrivals. */
double link_seconds(const Scenario *scenario, const Plan *plan, size_t link,
                    const double *dispersion);

#endif
