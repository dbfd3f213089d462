/* The cases that the model is fitted on. They are drawn as the test cases are, and then varied, so
 * that they have every scheduler, priority classes, whole weights and sizes by demand. */
#ifndef WEIR_TOOLS_FIT_CASES_TRAINING_H
#define WEIR_TOOLS_FIT_CASES_TRAINING_H

#include "tools/fit/cases/cases.h"

/* What is measured in a case. Unless it says otherwise, traffic is Poisson and nothing is lost. */
typedef enum {
    TOPIC_SCHEDULERS,   /* mean waits at one link, under several schedulers */
    TOPIC_FEEDS,        /* what the links upstream do to each queue's mean wait */
    TOPIC_TRAFFIC,      /* each queue's wait and loss, with bursts or finite buffers */
    TOPIC_LINK_TAILS,   /* quantiles at one link */
    TOPIC_PATHS,        /* each path's wait at each of its links, and its quantiles */
    TOPIC_BURSTY_PATHS, /* the last together with TOPIC_TRAFFIC */
    TOPIC_BURSTY_LINKS, /* the same on a few links, where bottlenecks cost least */
    TOPIC_HARD_LINKS,  /* TOPIC_SCHEDULERS on busy links with unlike sizes, where theory is worst */
    TOPIC_SHORT_PATHS, /* TOPIC_PATHS on three or four nodes, where one feed can decide a tail */
    TOPIC_COUNT
} Topic;

static inline bool has_bursts_or_buffers(Topic topic) {
    return topic == TOPIC_TRAFFIC || topic == TOPIC_BURSTY_PATHS || topic == TOPIC_BURSTY_LINKS;
}

static inline bool probes_schedulers(Topic topic) {
    return topic == TOPIC_SCHEDULERS || topic == TOPIC_HARD_LINKS;
}

/* Sets `packets` to the length of its simulation, or to 0 if it does not suit the topic. Free the
 * case even after a failure. */
Status training_case_create(Case *made, Topic topic, uint32_t index, double *packets, Context *cx);

#endif
