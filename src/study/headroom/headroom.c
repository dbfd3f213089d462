#include "study/headroom/headroom.h"

#include "study/failures.h"
#include "study/headroom/bottleneck.h"
#include "study/headroom/confirmation.h"

#define FULL 0.995 /* of capacity or the cap: a method that fails from here has run into that */

static Status locate_limit(const Trials *trials, Context *cx) {
    Headroom *headroom = trials->headroom;
    const Step *answer = &headroom->steps.at[headroom->answer];
    const double cap = fmin(trials->scenario->settings.routing.max_utilization, 1);
    Limit *limit = &headroom->limit;
    if (limit->cause == CAUSE_PLANNING && limit->objective == NONE &&
        answer->utilization >= FULL * cap) {
        limit->cause = trials->ceiling_cause;
        limit->detail = "";
    }
    limit->demand = NONE;
    limit->link = busiest_link(headroom->outcome);
    limit->link_share = NAN;
    if (limit->objective != NONE) {
        limit->demand = answer->readings[limit->objective].demand;
        return find_bottleneck(headroom->outcome, headroom->objectives[limit->objective], limit,
                               cx);
    }
    if (limit->scale.value == trials->ceiling)
        limit->detail = arena_format(&headroom->arena, "no routing carries more, because of %s",
                                     trials->binding);
    return arena_check(&headroom->arena, cx);
}

static ScaleStatus scale_status(const Headroom *headroom) {
    const Outcome *outcome = headroom->outcome;
    if (!outcome->simulated)
        return SCALE_PREDICTED;
    if (headroom->steps.at[headroom->answer].verdict != VERDICT_MET)
        return SCALE_UNDECIDED;
    for (size_t i = 0; i < headroom->objective_count; i++)
        if (outcome->verdicts.list.at[i].verdict > VERDICT_MET)
            return SCALE_PARTIAL;
    return SCALE_CONFIRMED;
}

Status find_headroom(Scenario *scenario, HeadroomOptions options, Headroom *headroom, Context *cx) {
    *headroom = (Headroom){0};
    headroom->objective_count = list_objectives(scenario, headroom->objectives);
    SCOPED(trials_free) Trials trials;
    TRY(trials_init(&trials, scenario, options.by_load, headroom, cx));
    ScaleBracket model;
    TRY(search_on_model(&trials, &model, cx));
    headroom->model_scale = model.low.scale;
    const bool has_objectives = model.low.tightest != NONE;
    if (!has_objectives)
        note(cx, "no class with traffic has a bound, tail_bound, loss_bound or ratio, so this is "
                 "only the most that can be planned, and it is not simulated");
    TRY(options.simulate && has_objectives ? confirm_by_simulation(&trials, &model, cx)
                                           : accept_model(&trials, &model, cx));
    headroom->status = scale_status(headroom);
    return locate_limit(&trials, cx);
}

void headroom_free(Headroom *headroom) {
    if (headroom->outcome)
        outcome_free(headroom->outcome);
    arena_free(&headroom->arena);
}
