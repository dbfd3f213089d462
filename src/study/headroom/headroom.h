/* How far traffic can grow before an objective fails. docs/headroom.md describes the search. */
#ifndef WEIR_STUDY_HEADROOM_HEADROOM_H
#define WEIR_STUDY_HEADROOM_HEADROOM_H

#include "study/headroom/result.h"

typedef struct {
    bool simulate;
    bool by_load; /* Step.setting is of traffic.load, not of traffic.scale */
    double unit;  /* then, if above 0, the scale of a load of 1; else that is the scenario's own */
} HeadroomOptions;

/* Fails for a scenario that the search cannot take. */
Status check_searchable(const Scenario *scenario, Context *cx);
/* The scenario's demands must be as read, with neither key applied. It is left at the scale found,
 * with the simulation settings of the answer's step. Fails with ERR_INFEASIBLE if no scale meets
 * the objectives. Free the result even after a failure. */
Status find_headroom(Scenario *scenario, HeadroomOptions options, Headroom *headroom, Context *cx);
void headroom_free(Headroom *headroom);

#endif
