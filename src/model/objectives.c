#include "model/objectives.h"

#include <math.h>

const char *const OBJECTIVE_NAMES[OBJECTIVE_KINDS] = {"mean", "ratio", "tail", "loss"};

size_t list_objectives(const Scenario *scenario, Objective objectives[MAX_OBJECTIVES]) {
    size_t count = 0;
    for (uint32_t c = 0; c < class_count(scenario); c++) {
        const Class *cls = class_at(scenario, c);
        const double wanted[OBJECTIVE_KINDS] = {[OBJECTIVE_MEAN] =
                                                    bounds_costs(scenario) ? NAN : cls->bound,
                                                [OBJECTIVE_RATIO] = c > 0 ? cls->ratio : NAN,
                                                [OBJECTIVE_TAIL] = cls->tail_bound,
                                                [OBJECTIVE_LOSS] = cls->loss_bound};
        for (ObjectiveKind kind = 0; kind < OBJECTIVE_KINDS; kind++)
            if (!isnan(wanted[kind]))
                objectives[count++] = (Objective){c, kind, cls->scope, wanted[kind]};
    }
    return count;
}

double objective_excess(Objective objective, double value) {
    const double excess = value / objective.wanted - 1;
    return objective.kind == OBJECTIVE_RATIO ? fabs(excess) - RATIO_TOLERANCE : excess;
}

uint32_t reference_demand(const Scenario *scenario, size_t demand) {
    const Demand *own = demand_at(scenario, demand);
    return traffic_find(&scenario->traffic, own->from, own->to, 0);
}
