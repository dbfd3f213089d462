/* The waits and losses at one link, with any arrivals and any buffer, before the learned
 * correction.
 *
 * Each class is seen as a Gaussian queue of its own traffic and the part of its rivals' that it is
 * exposed to. That queue is scaled so that, with Poisson arrivals and no limit, it gives the wait
 * of the Poisson link model. It then says what bursts and the buffer change in the wait. The loss
 * from a buffer of the class's own is that of overflow.h. */
#ifndef WEIR_PREDICT_TRAFFIC_LINK_THEORY_H
#define WEIR_PREDICT_TRAFFIC_LINK_THEORY_H

#include "predict/analytic/link.h"
#include "predict/traffic/bursts.h"
#include "predict/traffic/room.h"

#define MAX_LOSS (1 - 1e-12)

/* One class's results, and the steps to them, which the learned correction reads. */
typedef struct {
    double wait, loss, bit_loss;
    double lost_size;  /* the mean size of the packets lost, over that of those kept */
    double backlogged; /* from 0 to 1: how far a full buffer of its own sets the wait */
    double load, share,
        spare;           /* its load; the share of the link that it gets, and that less the load */
    double poisson_wait; /* with Poisson arrivals and no limit, at a load that the link can carry */
    double poisson_load; /* that load */
    double poisson_gain; /* LinkModel.gain of that wait */
    double buffered_wait; /* with Poisson arrivals and this buffer */
    double ownership;     /* the part of the Gaussian queue's backlog that is this class's */
    Room room;
    double variance, own_variance; /* per second with Poisson arrivals: of the Gaussian queue, and
                                      of the class */
    Bursts bursts;                 /* of the Gaussian queue */
    double own_excess;             /* the class's excess variance, at the backlog's time scale */
    GaussianBacklog backlog;
    double first_loss;    /* a first estimate, for a buffer of its own */
    double overflow_time; /* the time scale of the overflows */
    /* These describe the OverflowPath of a buffer of its own, and are otherwise 0. The last is the
     * peak_excess of the bursts on that path. */
    double overflow_rivalry, overflow_starving, overflow_spare, overflow_peak;
    double exact_wait,
        exact_loss; /* from 0 to 1: how far each is that of M/G/1/K, which holds at 1 */
} QueueTheory;

/* Each array is [class]. */
typedef struct {
    const Link *link;
    const double *planned, *offered; /* bit/s, before and after the losses upstream */
    const double *weight;
    const Bursts *bursts; /* null for Poisson traffic */
    double forwarded;     /* the share of its traffic that comes from other links with its sizes */
} LinkTraffic;

/* For a corrected loss of packets. Behind a full buffer, the fewer get in, the longer each waits.
 */
double loss_of_bits(const QueueTheory *queue, double loss);
double wait_at_loss(const QueueTheory *queue, double loss);

/* `queues` is [class]; those without traffic are left alone. Leaves the model loaded with what is
 * offered. */
Status solve_link_theory(LinkModel *model, const LinkTraffic *traffic, QueueTheory *queues,
                         Context *cx);

#endif
