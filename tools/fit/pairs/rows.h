/* The data to fit: one row for each way by which a class's packets reach a link. */
#ifndef WEIR_TOOLS_FIT_PAIRS_ROWS_H
#define WEIR_TOOLS_FIT_PAIRS_ROWS_H

#include "predict/pairs/terms.h"
#include "tools/fit/pairs/observe.h"

typedef struct {
    FeedFeatures features; /* all 0 for the packets that start at the link */
    double share;          /* of the queue's traffic */
    double excess;         /* its measured wait less the queue's, over the queue's predicted wait */
    double weight;         /* multiplies its error, before that is squared */
    bool ends_queue;       /* a queue's rows are consecutive */
} Row;

typedef LIST(Row) Rows;

/* The rows for FEED_TERMS. */
Status add_feed_rows(Rows *rows, Arena *arena, const Case *made, const Observation *seen,
                     Context *cx);
/* The rows for HISTORY_TERMS, which depend on the FEED_TERMS that are compiled in. */
Status add_history_rows(Rows *rows, Arena *arena, const Case *made, const Observation *seen,
                        Context *cx);

/* The rows for SIZE_TERMS. */
Status add_size_rows(Rows *rows, Arena *arena, const Case *made, const Observation *seen,
                     Context *cx);

#endif
