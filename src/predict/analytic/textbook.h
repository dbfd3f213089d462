/* The two closed-form link models that the optimizers use. Times are seconds, without propagation.
 */
#ifndef WEIR_PREDICT_ANALYTIC_TEXTBOOK_H
#define WEIR_PREDICT_ANALYTIC_TEXTBOOK_H

#include <math.h>

/* One M/M/1 queue for all classes: the common wait, from the link's mean packet, plus the
 * class's own transmission time. With equal sizes this is bits / (capacity - flow). */
static inline double mm1_delay(double capacity, double flow, double link_bits, double class_bits) {
    if (flow >= capacity)
        return INFINITY;
    const double wait = flow > 0 ? flow * link_bits / (capacity * (capacity - flow)) : 0;
    return wait + class_bits / capacity;
}

/* An M/M/1 queue on a private share of the link. */
static inline double partitioned_delay(double share_of_capacity, double class_flow,
                                       double class_bits) {
    return class_flow < share_of_capacity ? class_bits / (share_of_capacity - class_flow)
                                          : INFINITY;
}

#endif
