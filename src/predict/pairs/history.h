/* The packets of one feed differ too: some started one link ago, and others have been bunched or
 * smoothed together over many. A few sums along a path describe that. In each, a link counts for
 * less the further back it is, and the less of the traffic has stayed together since. */
#ifndef WEIR_PREDICT_PAIRS_HISTORY_H
#define WEIR_PREDICT_PAIRS_HISTORY_H

typedef enum {
    HISTORY_EXCESS,  /* of the path's relative excess waits */
    HISTORY_LINKS,   /* of its links */
    HISTORY_SENDING, /* of its links, each the more the slower it is than the next */
    HISTORY_COUNT
} HistorySum;

typedef struct {
    double of[HISTORY_COUNT];
} History;

#define HISTORY_DECAY 0.7 /* per link */

#endif
