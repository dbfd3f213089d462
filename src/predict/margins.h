/* How far the models may be off, for verdicts that rest on them alone. docs/objectives.md publishes
 * the margins, and `make errors` measures the errors that they must exceed. */
#ifndef WEIR_PREDICT_MARGINS_H
#define WEIR_PREDICT_MARGINS_H

#include "predict/objectives.h"

/* The factors by which the truth may be above and below a prediction. They apply to the part of a
 * time that is not propagation, and to the logarithm of a loss. NaN where none is known. */
typedef struct {
    double above, below;
} Margin;

/* Near 1 no exponent moves a loss, so the margin below a higher one applies to this. */
#define MAX_SURE_LOSS 0.9

typedef enum {
    MARGINS_POISSON,
    MARGINS_BURSTY,  /* some arrivals are not Poisson */
    MARGINS_WAITING, /* they all are, and some link ranks its classes by waiting */
    MARGIN_ROWS
} MarginRow;

enum { MARGIN_KINDS = OBJECTIVE_LOSS + 1 }; /* Later kinds have no margins of their own. */

/* The kinds of case that have margins of their own. */
typedef struct {
    ObjectiveKind kind; /* a ratio takes those of its two means */
    MarginRow row;
    bool has_caveat;
    bool of_pair;
} MarginCase;

Margin published_margin(MarginCase which);
/* False if no error is published for such a case. `demand` is NONE for the whole class. */
bool find_margin_case(const Scenario *scenario, const Prediction *prediction, Objective objective,
                      uint32_t demand, MarginCase *which);
/* The seconds of a predicted mean or tail that a margin applies to. None of its packets has less
 * than `least_propagation`. */
double uncertain_seconds(const Scenario *scenario, const Prediction *prediction,
                         Objective objective, uint32_t demand, double least_propagation);
/* Where the true value may lie, given predicted_value; NaN if nothing can be said. */
Range predicted_range(const Scenario *scenario, const Prediction *prediction, Objective objective,
                      uint32_t demand, double least_propagation);

#endif
