/* What the learned model says of each queue and each inflow. Every output is a term in the
 * logarithm of a factor on the theory. It is first multiplied by a gain, which theory supplies and
 * which is 0 wherever theory is exact. */
#ifndef WEIR_PREDICT_LEARNED_OUTPUTS_H
#define WEIR_PREDICT_LEARNED_OUTPUTS_H

typedef enum {
    OUTPUT_SCHEDULING, /* on the wait, for what the scheduler does with whole packets */
    OUTPUT_FEEDERS,    /* on the wait, for how the links upstream space the packets */
    OUTPUT_TRAFFIC,    /* on the wait, for bursts and buffers */
    OUTPUT_LOSS,       /* on the odds of a loss */
    QUEUE_OUTPUTS
} QueueOutput;

/* The outputs, or their gains. */
typedef struct {
    double of[QUEUE_OUTPUTS];
} QueueOutputs;

/* What makes one demand's packets in an inflow wait longer than the others in their queue. An
 * inflow has an output for each trait, which the packets' value of that trait multiplies. All but
 * the first are about 0 for the inflow's usual packet. */
typedef enum {
    TRAIT_INFLOW,  /* They come by this inflow. */
    TRAIT_STARTED, /* They entered the network at the feeder. */
    TRAIT_LINKS,   /* These four are the sums of their History at the feeder. */
    TRAIT_SENDING,
    TRAIT_WAITING,
    TRAIT_MERGED,
    TRAIT_GAINING, /* what it adds to their wait in light traffic, by analytic/spacing.h */
    TRAIT_SIZE,    /* their mean size, against QueueTerms.link_bits */
    TRAIT_SIZE_SQUARED,
    TRAIT_SIZE_CUBED,
    TRAIT_SPACING, /* their wait in light traffic, by analytic/spacing.h */
    TRAIT_SIZE_BY_LINKS,
    TRAIT_SIZE_BY_SENDING,
    TRAIT_SIZE_BY_WAITING,
    TRAIT_OWN_BURSTS, /* the wait that their source's earlier packets add, by Palm's formula */
    TRAIT_DISPERSION, /* their source's excess dispersion, at the queue's time scale */
    TRAITS
} Trait;

/* The ways in which one link of a path shapes the tail of its delay. Each has a gain that is a part
 * of the path's variance; see tails/warp.h. */
typedef enum {
    ROLE_OWN_WAIT,    /* the variance of the wait at this link */
    ROLE_DILUTED,     /* the same, as far as other links hide its shape */
    ROLE_FELLOWS,     /* its covariance with the waits upstream that the same packets had */
    ROLE_UPSTREAM,    /* its covariance with all the waits upstream */
    ROLE_SIZE_SPREAD, /* its covariance with the packet's size */
    ROLE_OWN_MEAN, /* the variance again, times how far the path's mean wait is from the queue's */
    TAIL_ROLES
} TailRole;

enum {
    TAIL_MEASURES = 2, /* the sojourn, and the wait */
    TAIL_KNOTS = 4,    /* the quantiles that are corrected, between which the others follow */
    TRAIT_COLUMNS = 16,
    INFLOW_OUTPUTS = TRAIT_COLUMNS + TAIL_MEASURES * TAIL_ROLES * TAIL_KNOTS
};

/* The network fills it as one row. */
typedef struct {
    float traits[TRAIT_COLUMNS];
    float tails[TAIL_MEASURES][TAIL_ROLES][TAIL_KNOTS];
} InflowOutputs;
_Static_assert(sizeof(InflowOutputs) == INFLOW_OUTPUTS * sizeof(float), "it has no padding");

#endif
