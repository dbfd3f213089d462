/* Which measure of delay the results lead with, and the classes' values in it. */
#ifndef WEIR_OUTPUT_REPORT_MEASURES_H
#define WEIR_OUTPUT_REPORT_MEASURES_H

#include "base/units.h"
#include "study/run.h"

/* "delay", "sojourn", "wait". */
extern const char *const MEASURE_NOUNS[MEASURE_COUNT];

static inline bool is_mostly_propagation(double delay, double sojourn) {
    return sojourn < delay / 2;
}

/* delay.measure; but the sojourn in place of a total that is mostly propagation. */
DelayMeasure leading_measure(const Outcome *outcome);
/* What single queues are compared by: never with the propagation, which would hide the queueing. */
static inline DelayMeasure link_measure(const Outcome *outcome) {
    return leading_measure(outcome) == MEASURE_WAIT ? MEASURE_WAIT : MEASURE_SOJOURN;
}

/* The measure's noun, or "total delay" where another measure leads. */
const char *measure_name(const Outcome *outcome, DelayMeasure measure);
/* Over all packets: measured, or without a simulation predicted. */
double overall_mean(const Outcome *outcome, DelayMeasure measure);
/* The unit in which the outcome's means of that measure read best. */
Unit measure_unit(const Outcome *outcome, DelayMeasure measure);

/* What classes are compared by: their means, or those over the first class's. */
typedef struct {
    DelayMeasure measure;
    bool ratios;
    Unit unit;
} Comparison;

Comparison compare_means(const Outcome *outcome, DelayMeasure measure);
Comparison compare_ratios(DelayMeasure measure);
/* In the comparison's unit. NaN without a simulation. */
Interval compared_measurement(const Outcome *outcome, Comparison comparison, size_t cls);
double compared_prediction(const Outcome *outcome, Comparison comparison, size_t cls,
                           DelayModel model);

#endif
