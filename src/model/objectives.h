/* What the classes ask for. Times and ratios are of delay.measure. */
#ifndef WEIR_MODEL_OBJECTIVES_H
#define WEIR_MODEL_OBJECTIVES_H

#include "model/methods.h"

typedef enum {
    OBJECTIVE_MEAN,
    OBJECTIVE_RATIO,
    OBJECTIVE_TAIL,
    OBJECTIVE_LOSS,
    OBJECTIVE_KINDS
} ObjectiveKind;

extern const char *const OBJECTIVE_NAMES[OBJECTIVE_KINDS];

/* A ratio is to be hit, within this share; the others are upper bounds. */
#define RATIO_TOLERANCE 0.01

typedef struct {
    uint32_t cls;
    ObjectiveKind kind;
    ObjectiveScope scope;
    double wanted;
} Objective;

enum { MAX_OBJECTIVES = OBJECTIVE_KINDS * MAX_CLASSES };

/* Whether a class's bound limits its paths' costs, which are not times, and so is no objective. */
static inline bool bounds_costs(const Scenario *scenario) {
    const RoutingSettings *routing = &scenario->settings.routing;
    return routing->method->bounds_paths && routing->cost != COST_MM1;
}

/* Fills `objectives`, by class and then kind, and returns their number. */
size_t list_objectives(const Scenario *scenario, Objective objectives[MAX_OBJECTIVES]);
/* How far a value is past the objective, as a share of what is wanted: above 0 if it misses. */
double objective_excess(Objective objective, double value);
/* The first class's demand between the same two nodes, or NONE. */
uint32_t reference_demand(const Scenario *scenario, size_t demand);

#endif
