/* Iterated local search: the best of a non-convex goal's local minima, from several seeded
 * starts. */
#ifndef WEIR_OPTIMIZE_CLASSES_SEARCH_H
#define WEIR_OPTIMIZE_CLASSES_SEARCH_H

#include "optimize/classes/descent.h"

typedef struct Search Search;
struct Search {
    Descent descent;
    Plan *plan;
    uint64_t starts;
    uint64_t rounds;              /* for one descent */
    double feasibility_tolerance; /* the largest relative violation that counts as none */
    /* Improves whatever the goal depends on besides the routes; may be null. */
    void (*adjust)(Search *search);

    Paths best;
    double *best_weight;     /* [link][class] */
    double *best_multiplier; /* [link] of its cap */
    double best_objective, best_violation;
};

/* Needs the plan's class rates. Free it even after a failure. */
Status search_init(Search *search, const Scenario *scenario, LinkRule rule, const Goal *goal,
                   Plan *plan, Context *cx);
void search_free(Search *search);
/* Descends from these paths, which must fit, and keeps the result if it is the best so far. */
Status search_from(Search *search, const Paths *paths, Context *cx);
/* Perturbs the best routing and descends again, until routing.starts have been made. */
Status search_restarts(Search *search, Context *cx);
/* Converges the best routing to routing.tolerance and makes it the plan. The descent then holds its
 * delays. */
Status search_finish(Search *search, Context *cx);

#endif
