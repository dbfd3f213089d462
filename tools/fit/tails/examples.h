/* The simulated queues and paths to which the tail model is fitted. */
#ifndef WEIR_TOOLS_FIT_TAILS_EXAMPLES_H
#define WEIR_TOOLS_FIT_TAILS_EXAMPLES_H

#include "predict/tails/link_state.h"
#include "tools/fit/cases/cases.h"
#include "tools/fit/tails/train.h"

/* A random case, with the means that the tail model starts from. */
typedef struct {
    Case made;
    Prediction prediction;
    const LinkState *states; /* [link] */
} Predicted;

typedef struct {
    Arena arena;
    LIST(Predicted *) cases; /* which the examples refer to */
    Examples examples;
} Collection;

/* After `made` is set. */
Status predict_case(Predicted *predicted, Context *cx);
void predicted_free(Predicted *predicted);
/* The packets that a link needs for a certain precision, in proportion. About 1 at load 0.5. */
double link_effort(const LinkState *state);

Status collect_shapes(Collection *collection, const char *cache, Context *cx);
/* These build on the shapes that are compiled in. */
Status collect_warps(Collection *collection, const char *cache, Context *cx);
void collection_free(Collection *collection);

#endif
