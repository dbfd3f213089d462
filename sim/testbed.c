#include "sim/testbed.h"

#include "base/memory.h"
#include "sim/footprint.h"

static bool wants_controls(const Testbed *testbed, const SimulationSettings *settings) {
    const bool wanted = settings->controls == SWITCH_YES ||
                        (settings->controls == SWITCH_AUTO && !settings->packets);
    return wanted && !testbed->experiment.counts_flows &&
           allows_control_variates(testbed->experiment.scenario);
}

static Status allow_for_clumps(Testbed *testbed, Context *cx) {
    SCRATCH(scratch);
    Alignments alignments;
    TRY(find_alignments(&testbed->sources, &alignments, &scratch, cx));
    testbed->alignment = alignments.seconds * testbed->timescale.packet_rate;
    return plan_clumps(testbed->layout.scenario, &testbed->plan, &alignments,
                       &testbed->experiment.clumps, &testbed->arena, cx);
}

Status testbed_build(Testbed *testbed, const Scenario *scenario, const Plan *plan,
                     const TestbedOptions *options, Context *cx) {
    const SimulationSettings *settings = &options->settings;
    const bool by_events = options->adapts || needs_event_loop(scenario);
    *testbed = (Testbed){.arena.dense = is_large(scenario, plan), .plan = *plan};
    Arena *arena = &testbed->arena;
    /* Traffic that is to move between paths must be on the listed ones. */
    const bool unlisted = has_link_failures(scenario) && plan->tables.count > 0;
    if (unlisted)
        testbed->plan.table_of = NULL, testbed->plan.tables.count = 0;
    plan = &testbed->plan;
    TRY(check_footprint(scenario, plan, settings, cx));
    if (arena->dense)
        return_free_memory();
    TRY(layout_build(&testbed->layout, arena, scenario, plan, unlisted ? NULL : options->feeds,
                     cx));
    TRY(sources_build(&testbed->sources, arena, &testbed->layout, NULL, cx));
    TRY(timescale_of(&testbed->sources, &testbed->timescale, cx));
    const double packet_rate = testbed->timescale.packet_rate;
    if (!(packet_rate > 0))
        return FAIL(cx, ERR_INPUT, "there is no traffic to simulate");
    TRY(experiment_init(&testbed->experiment, arena, scenario, plan, by_events, settings->scope,
                        cx));
    TRY(allow_for_clumps(testbed, cx));
    if (wants_controls(testbed, settings))
        TRY(monitor_busiest_links(&testbed->monitored, arena, &testbed->sources,
                                  testbed->timescale.relaxation, cx));
    TRY(replicas_init(&testbed->replicas, arena, replication_count(scenario, settings, packet_rate),
                      &testbed->sources, &testbed->experiment, &testbed->monitored,
                      random_start(settings->seed, options->purpose), cx));
    testbed->replicas.at[0].traced = settings->trace;
    if (by_events)
        TRY(loop_setup_build(&testbed->setup, arena, &testbed->layout, packet_rate, options->adapts,
                             cx));
    return replicas_add_engines(&testbed->replicas, arena, by_events ? &testbed->setup : NULL, cx);
}

void testbed_end_measurement(Testbed *testbed) {
    replicas_end_measurement(&testbed->replicas);
    RELEASE(&testbed->arena, testbed->layout.hops);
    RELEASE(&testbed->arena, testbed->layout.route_starts);
    RELEASE(&testbed->arena, testbed->sources.list);
    RELEASE(&testbed->arena, testbed->experiment.paths);
    if (testbed->arena.dense)
        return_free_memory();
}

void testbed_free(Testbed *testbed) {
    replicas_free(&testbed->replicas);
    arena_free(&testbed->arena);
}
