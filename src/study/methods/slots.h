/* Time slots, for routing that learns delays from the simulator one slot after another. */
#ifndef WEIR_STUDY_METHODS_SLOTS_H
#define WEIR_STUDY_METHODS_SLOTS_H

#include "model/methods.h"
#include "predict/predict.h"
#include "sim/stats/measurement.h"

enum { MIN_SAMPLE = 200 }; /* packets, for a measured delay to be used */

/* Fails if the scenario's other settings rule out routing by measurement. */
Status require_measurable(const Scenario *scenario, Context *cx);
uint64_t slot_count(const Scenario *scenario);
/* Sets the plan's weights, and simulates it for `length` times routing.slot_packets. Free the
 * measurement even after a failure. */
Status run_slot(const Scenario *scenario, Plan *plan, uint64_t slot, uint64_t length,
                Measurement *measurement, Context *cx);
/* A path's measured delay; with too few packets, the sum over its queues, using M/M/1 for those
 * that also have too few. */
double observed_delay(const Scenario *scenario, const Plan *plan, const Measurement *measurement,
                      const Prediction *prediction, size_t path);

#endif
