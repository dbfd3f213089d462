/* The statistics that the engines keep over the whole run rather than per batch. */
#ifndef WEIR_SIM_SUMMARIZE_H
#define WEIR_SIM_SUMMARIZE_H

#include "sim/engine.h"

/* Fills the distributions, the link figures, the trace and in_flight. Needs the class estimates. */
Status summarize_engines(const Engine *engines, size_t count, Measurement *measurement,
                         Context *cx);
/* Blanks every interval, and with `delays` the delays too: for a run that cannot vouch for them. */
void withhold_estimates(Measurement *measurement, const Layout *layout, bool delays);

#endif
