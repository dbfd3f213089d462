/* Checks of a plan that trust nothing but its paths. */
#include "tests/support.h"

static void check_path(const Scenario *scenario, const Path *path, size_t *visited, size_t mark) {
    uint32_t at = demand_at(scenario, path->demand)->from;
    bool sound = path->rate >= 0 && (path->role == ROLE_ACTIVE) == (path->rate > 0);
    visited[at] = mark;
    for (uint32_t h = 0; h < path->hops; h++) {
        const Link *link = link_at(scenario, path->links[h]);
        sound &= link->from == at && visited[link->to] != mark &&
                 (h == 0 || scenario->network.nodes.at[at].transit);
        visited[at = link->to] = mark;
    }
    if (!sound || at != demand_at(scenario, path->demand)->to)
        ck_abort_msg("path %zu is broken, loops or has a wrong role", mark - 1);
}

static double *flows_of(const Study *study, Arena *arena) {
    double *flow = NEW(arena, double, link_count(study->scenario));
    for (size_t p = 0; p < study->plan->paths.count; p++)
        for (uint32_t h = 0; h < study->plan->paths.at[p].hops; h++)
            flow[study->plan->paths.at[p].links[h]] += study->plan->paths.at[p].rate;
    return flow;
}

void check_plan(const Study *study) {
    const Scenario *scenario = study->scenario;
    const Plan *plan = study->plan;
    SCRATCH(scratch);
    size_t *visited = NEW(&scratch, size_t, scenario->network.nodes.count);
    double *carried = NEW(&scratch, double, demand_count(scenario));
    const double *flow = flows_of(study, &scratch);
    for (size_t p = 0; p < plan->paths.count; p++) {
        check_path(scenario, &plan->paths.at[p], visited, p + 1);
        carried[plan->paths.at[p].demand] += plan->paths.at[p].rate;
    }
    const bool refuses = !isnan(scenario->settings.routing.admission);
    for (size_t d = 0; d < demand_count(scenario); d++)
        NEAR(carried[d], refuses ? plan->admitted[d] : demand_at(scenario, d)->rate, 1e-9);
    for (size_t e = 0; e < link_count(scenario); e++) {
        double weights = 0;
        for (size_t c = 0; c < class_count(scenario); c++)
            weights += plan->weight[e * class_count(scenario) + c];
        NEAR(plan->flow[e], flow[e], 1e-9);
        NEAR(weights, 1, 1e-12);
    }
}

double independent_gap(const Study *study) {
    const Scenario *scenario = study->scenario;
    const size_t n = scenario->network.nodes.count;
    SCRATCH(scratch);
    const double *flow = flows_of(study, &scratch);
    double *distance = NEW(&scratch, double, n *n), total_cost = 0, least = 0;
    for (size_t i = 0; i < n * n; i++)
        distance[i] = INFINITY;
    for (size_t e = 0; e < link_count(scenario); e++) {
        const Link *link = link_at(scenario, e);
        const double marginal = link->capacity / pow(link->capacity - flow[e], 2) +
                                link->delay / traffic_mean_bits(&scenario->traffic);
        ck_assert(flow[e] < link->capacity);
        distance[link->from * n + link->to] = fmin(distance[link->from * n + link->to], marginal);
        total_cost += flow[e] * marginal;
    }
    for (size_t via = 0; via < n; via++)
        for (size_t i = 0; i < n * n; i++)
            distance[i] = fmin(distance[i], distance[i / n * n + via] + distance[via * n + i % n]);
    for (size_t d = 0; d < demand_count(scenario); d++)
        least += demand_at(scenario, d)->rate *
                 distance[demand_at(scenario, d)->from * n + demand_at(scenario, d)->to];
    return 1 - least / total_cost;
}

const Path *find_path(const Study *study, const char *spelled, uint32_t cls) {
    SCRATCH(scratch);
    for (const Path *path = study->plan->paths.at;
         path < study->plan->paths.at + study->plan->paths.count; path++) {
        Text text = {.arena = &scratch};
        describe_path(&text, &study->scenario->network, path);
        if (demand_at(study->scenario, path->demand)->cls == cls &&
            strcmp(text_string(&text), spelled) == 0)
            return path;
    }
    ck_abort_msg("the plan has no path %s", spelled);
    return NULL;
}
