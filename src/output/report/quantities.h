/* Values as people read them, with their units and intervals. "-" stands for NaN. */
#ifndef WEIR_OUTPUT_REPORT_QUANTITIES_H
#define WEIR_OUTPUT_REPORT_QUANTITIES_H

#include "base/arena.h"
#include "base/units.h"
#include "sim/stats/measurement.h"

/* For a share, such as a loss. */
#define PERCENT ((Unit){"%", 0.01})

/* The unit in which a time reads best. */
Unit time_unit(double seconds);
/* To four digits: "15.86 ms". A minute share is "<1e-09%". */
const char *format_value(double value, Unit unit, Arena *arena);
/* With all the digits that a user would type. */
const char *format_setting(double value, Unit unit, Arena *arena);
/* With up to seven, if it takes them to tell the value from a bound. */
const char *format_beside(double value, double bound, Unit unit, Arena *arena);
/* Down to the half-width's second digit, within seven: "15.8612 +/- 0.0034 ms". */
const char *format_interval(Interval interval, Unit unit, Arena *arena);
/* Whether the share of bits lost is worth showing beside that of packets. */
static inline bool losses_differ(double loss, double bit_loss) {
    return fmax(loss, bit_loss) >= 5e-5 && fmax(loss, bit_loss) > 1.1 * fmin(loss, bit_loss);
}

/* "p99", "p99.9". */
const char *format_quantile(double probability, Arena *arena);

#endif
