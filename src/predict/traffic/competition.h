/* What one class gets of a link while it is backlogged, and how far its rivals' bursts disturb
 * that. */
#ifndef WEIR_PREDICT_TRAFFIC_COMPETITION_H
#define WEIR_PREDICT_TRAFFIC_COMPETITION_H

#include "predict/analytic/link.h"

/* `classes` is [present class]. Returns the share of the link that class `i` gets. If `exposure` is
 * not null, it is filled with the share of each class's fluctuations that falls on `i`, which is 1
 * for its own. */
double service_share(const ClassLoad *classes, size_t count, Sharing sharing, size_t i,
                     double *exposure);

#endif
