/* All that a plan is simulated with: what its replications share, and the replications. */
#ifndef WEIR_SIM_TESTBED_H
#define WEIR_SIM_TESTBED_H

#include "sim/replicas.h"
#include "sim/timescale.h"

typedef struct {
    SimulationSettings settings;
    uint64_t purpose; /* this and `feeds` are as in SimOptions */
    const Feeds *feeds;
    bool adapts; /* MATE runs in it */
} TestbedOptions;

typedef struct {
    Arena arena;
    Plan plan; /* a shallow copy */
    Layout layout;
    Sources sources;
    Experiment experiment;
    Timescale timescale;
    double alignment; /* the packets generated in Alignments.seconds */
    MonitoredLinks monitored;
    LoopSetup setup;
    Replicas replicas;
} Testbed;

/* The testbed must not move afterwards. Free it even after a failure. */
Status testbed_build(Testbed *testbed, const Scenario *scenario, const Plan *plan,
                     const TestbedOptions *options, Context *cx);
/* Call it once, after the last round. It frees the large tables that only moving packets read,
 * which makes room for the estimates. */
void testbed_end_measurement(Testbed *testbed);
void testbed_free(Testbed *testbed);

#endif
