# POSIX 2008, and beyond it flock and madvise, which glibc and macOS each show under their own macro.
FEATURES = -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -D_DARWIN_C_SOURCE
AM_CPPFLAGS = -I$(srcdir)/src -I$(srcdir) $(FEATURES) $(LIBRARY_CFLAGS)
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# Fused multiply-adds would make results depend on the instruction set.
AM_CFLAGS = -std=c11 -pthread -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno $(SCALAR_CFLAGS) $(OPENMP_CFLAGS) $(LTO_CFLAGS) $(WARNINGS) $(WERROR)
DEPENDENCY_LIBS = $(GSL_LIBS) $(INIH_LIBS) $(XML_LIBS) $(JSON_LIBS) $(ZLIB_LIBS) $(PCAP_LIBS) -lm
LDADD = internal.o $(DEPENDENCY_LIBS)
ARFLAGS = cr

# The archive itself is never made. It only gives automake the list of objects for internal.o.
EXTRA_LIBRARIES = libinternal.a
libinternal_a_SOURCES = \
    scheduler/conditioners/bucket.c scheduler/conditioners/bucket.h \
    scheduler/conditioners/codel.c scheduler/conditioners/codel.h scheduler/conditioners/meter.c \
    scheduler/conditioners/meter.h scheduler/conditioners/red.c scheduler/conditioners/red.h \
    scheduler/drr.c scheduler/htb.c scheduler/fifo.c scheduler/fifo.h \
    scheduler/gps.c scheduler/gps_emulation.c \
    scheduler/edf.c scheduler/proportional.c \
    scheduler/gps_emulation.h scheduler/gps_tags.h \
    scheduler/port/diffserv.c scheduler/port/diffserv.h scheduler/port/finish_order.h \
    scheduler/port/fair.c scheduler/port/fair.h scheduler/port/flow_queues.c \
    scheduler/port/flow_queues.h \
    scheduler/port/packet.c scheduler/port/packet.h scheduler/port/port.c scheduler/port/port.h \
    scheduler/port/queues.h scheduler/port/replay.c scheduler/port/replay.h \
    scheduler/port/service.h scheduler/port/standalone.c scheduler/port/standalone.h \
    scheduler/priority.c scheduler/scfq.c scheduler/table.c scheduler/virtual_clock.c \
    scheduler/virtual_time.h scheduler/wf2q.c scheduler/wf2q.h scheduler/wf2q_plus.c \
    scheduler/wfq.c scheduler/wfq.h scheduler/wrr.c \
    sim/adapt.c sim/adapt.h \
    sim/replica/arrival_order.c sim/replica/arrival_order.h sim/staged/busy_periods.c \
    sim/staged/busy_periods.h sim/staged/channels.c sim/staged/channels.h sim/replica/replica.c \
    sim/staged/booking.h sim/staged/coming.h sim/staged/driver.h \
    sim/staged/fifo_stage.c sim/staged/fifo_stage.h sim/staged/slices.c sim/staged/slices.h \
    sim/event_loop/deferred.c sim/event_loop/deferred.h \
    sim/replica/replica.h sim/staged/stage.c sim/staged/stage.h sim/replica/link.h \
    sim/staged/staged.c sim/staged/staged.h sim/staged/state.c sim/staged/state.h \
    sim/replica/occupancy.c sim/replica/occupancy.h \
    sim/replica/records.c sim/replica/records.h sim/replica/state.h sim/replica/wire.c \
    sim/replica/service.h \
    sim/replica/wire.h \
    sim/footprint.c sim/footprint.h \
    sim/layout/in_flight.h sim/layout/layout.c sim/layout/layout.h sim/layout/returns.c \
    sim/layout/ports.c sim/layout/ports.h \
    sim/layout/returns.h sim/layout/stages.c sim/layout/stages.h \
    sim/event_loop/changes.c sim/event_loop/changes.h sim/event_loop/connections.c sim/event_loop/connections.h \
    sim/event_loop/compensation.c sim/event_loop/compensation.h \
    sim/event_loop/datagrams.c sim/event_loop/datagrams.h sim/event_loop/ingress.c sim/event_loop/ingress.h \
    sim/event_loop/links.c sim/event_loop/links.h sim/event_loop/loop.c sim/event_loop/loop.h sim/event_loop/mate.c \
    sim/event_loop/mate.h sim/event_loop/packets.c sim/event_loop/packets.h sim/event_loop/rebalance.c \
    sim/event_loop/rebalance.h sim/event_loop/setup.c sim/event_loop/setup.h sim/event_loop/splitter.c sim/event_loop/splitter.h \
    sim/event_loop/state.h sim/event_loop/timers.c sim/event_loop/timers.h \
    sim/relaxation/brownian.h sim/relaxation/links.c sim/relaxation/links.h \
    sim/relaxation/meters.c sim/relaxation/meters.h \
    sim/replicas.c sim/replicas.h sim/simulate.c sim/simulate.h \
    sim/conclusion.c sim/conclusion.h sim/options.h sim/run.h \
    sim/stats/batches.c sim/stats/batches.h sim/stats/clumps.c sim/stats/clumps.h \
    sim/stats/controls.c sim/stats/controls.h sim/stats/estimates.c sim/stats/estimates.h \
    sim/stats/experiment.c sim/stats/experiment.h sim/stats/flows.c sim/stats/flows.h \
    sim/stats/histogram.c sim/stats/histogram.h sim/stats/measurement.h sim/stats/lag.c sim/stats/lag.h \
    sim/stats/monitor.c \
    sim/stats/monitor.h \
    sim/stats/outlook.c sim/stats/outlook.h sim/stats/quantiles.c sim/stats/quantiles.h sim/stats/ratio.c \
    sim/stats/percentiles.c sim/stats/percentiles.h sim/stats/precision.c sim/stats/precision.h \
    sim/stats/seed_pool.c sim/stats/seed_pool.h \
    sim/stats/ratio.h sim/stats/regression.c sim/stats/regression.h sim/stats/route_delays.c \
    sim/stats/route_delays.h sim/stats/summarize.c sim/stats/summarize.h sim/stats/tail_log.c \
    sim/stats/tail_log.h sim/stats/tallies.c sim/stats/tallies.h sim/stats/tcp_throughput.c \
    sim/stats/tcp_throughput.h sim/stats/timeline.c sim/stats/timeline.h \
    sim/tcp/congestion.h sim/tcp/cubic.c sim/tcp/newreno.c sim/tcp/receiver.c sim/tcp/receiver.h \
    sim/tcp/segments.c sim/tcp/segments.h sim/tcp/sender.c sim/tcp/sender.h sim/tcp/table.c \
    sim/tcp/timescale.c sim/tcp/timescale.h \
    sim/testbed.c sim/testbed.h sim/timescale.c sim/timescale.h \
    sim/traffic/alignments.c sim/traffic/alignments.h \
    sim/traffic/arrivals.h sim/traffic/calendar.c sim/traffic/calendar.h sim/traffic/constant.c \
    sim/traffic/generator.c sim/traffic/generator.h sim/traffic/on_off.c sim/traffic/poisson.c \
    sim/traffic/recorded.c sim/traffic/sources.c sim/traffic/sources.h sim/traffic/table.c \
    sim/traffic/tcp.c sim/traffic/variates.c sim/traffic/variates.h \
    src/base/alias.c src/base/alias.h src/base/arena.c src/base/arena.h src/base/assertions.h \
    src/base/cells.c src/base/cells.h src/base/compiler.h src/base/context.c src/base/context.h \
    src/base/clock.h \
    src/base/descriptor.c src/base/descriptor.h src/base/diffserv.c src/base/diffserv.h \
    src/base/discipline.h src/base/memory.c src/base/memory.h src/base/names.c src/base/names.h \
    src/base/queueing.c src/base/queueing.h src/base/random.h src/base/sharing.c \
    src/base/relay.c src/base/relay.h src/base/bisection.h \
    src/base/sharing.h src/base/text.c src/base/text.h src/base/threads.h src/base/tournament.h \
    src/base/units.c src/base/units.h \
    src/input/bare_sizes.c src/input/bare_sizes.h \
    src/input/candidates.c \
    src/input/counters/entropy.c src/input/counters/entropy.h src/input/counters/estimate.c \
    src/input/counters/faults.c src/input/counters/faults.h \
    src/input/counters/routing_matrix.c src/input/counters/routing_matrix.h \
    src/input/weight_keys.c \
    src/input/changes.c src/input/classes.c src/input/demands.c src/input/flow_sizes.c \
    src/input/flow_sizes.h \
    src/input/formats/attributes.c src/input/formats/attributes.h src/input/formats/csv.c \
    src/input/formats/document.c src/input/formats/document.h src/input/formats/edge_list.c \
    src/input/formats/entities.c src/input/formats/entities.h src/input/formats/gml.c \
    src/input/formats/graph.c src/input/formats/graph.h src/input/formats/graphml.c \
    src/input/formats/offers.c src/input/formats/offers.h \
    src/input/formats/link_fields.c src/input/formats/link_fields.h src/input/formats/node_link.c \
    src/input/formats/repetita.c src/input/formats/sndlib.c src/input/formats/sndlib_rules.c \
    src/input/formats/sndlib_rules.h src/input/formats/sndlib_xml.c src/input/formats/table.c \
    src/input/formats/table.h src/input/formats/tntp.c src/input/formats/words.c \
    src/input/formats/words.h src/input/formats/xml.c src/input/formats/xml.h \
    src/input/formats/foreign.c src/input/formats/foreign.h src/input/formats/pyntm.c \
    src/input/tables/strays.c src/input/tables/strays.h src/input/tables/title.c \
    src/input/tables/title.h \
    src/input/load.c src/input/load.h src/input/loader.h src/input/paths.c \
    src/input/node_order.c src/input/matrix_series.c \
    src/input/packed.c src/input/packed.h \
    src/input/policies.c \
    src/input/scenario/advice.c src/input/scenario/advice.h src/input/scenario/config.c \
    src/input/scenario/config.h src/input/scenario/idle.c src/input/scenario/idle.h \
    src/input/scenario/ini.c src/input/scenario/keys.c src/input/scenario/keys.h \
    src/input/scenario/needs.c src/input/scenario/needs.h src/input/scenario/values.c \
    src/input/scenario/policy_keys.c src/input/scenario/policy_keys.h \
    src/input/scenario/render.c \
    src/input/risks.c src/input/risks.h src/input/sources.c \
    src/input/tables/file.c src/input/tables/file.h src/input/tables/header.c \
    src/input/tables/header.h src/input/tables/heading.c src/input/tables/heading.h \
    src/input/tables/matrix.c src/input/tables/matrix.h src/input/tables/numbers.c \
    src/input/tables/npy.c src/input/tables/npy.h \
    src/input/tables/numbers.h src/input/tables/records.c src/input/tables/records.h \
    src/input/tables/sheet.c src/input/tables/sheet.h src/input/tables/unpack.c \
    src/input/tables/unpack.h \
    src/input/topology.c src/input/topology.h \
    src/input/traces/capture.c src/input/traces/capture.h \
    src/input/traces/clock.c src/input/traces/clock.h \
    src/input/traces/frame.c src/input/traces/frame.h \
    src/input/traces/pcapng.c src/input/traces/pcapng.h \
    src/input/traces/rows.c src/input/traces/rows.h \
    src/input/traces/symptoms.c src/input/traces/symptoms.h \
    src/input/traces/table.c src/input/traces/table.h \
    src/input/traces/trace.c src/input/traces/trace.h \
    src/input/traffic.c src/input/weight_table.c \
    src/input/link_edits.c src/input/link_edits.h \
    src/jobs/compare/changes.c src/jobs/compare/changes.h src/jobs/compare/compare.c \
    src/jobs/compare/matching.c src/jobs/compare/matching.h src/jobs/compare/stored.c \
    src/jobs/compare/stored.h src/jobs/diff.h \
    src/jobs/check.c src/jobs/convert.c src/jobs/diff.c src/jobs/export.c \
    src/jobs/exported.c src/jobs/exported.h \
    src/jobs/evaluate.c src/jobs/recipe.c src/jobs/recipe.h \
    src/jobs/failure_options.c src/jobs/failure_options.h src/jobs/failures.c src/jobs/headroom.c \
    src/jobs/job.c src/jobs/job.h src/jobs/merge.c src/jobs/options.c src/jobs/options.h \
    src/jobs/points.c src/jobs/points.h src/jobs/replay.c src/jobs/run.c src/jobs/saving.c \
    src/jobs/upgrade.c \
    src/jobs/saving.h src/jobs/series.c src/jobs/series.h src/jobs/sweep.c src/jobs/sweep.h \
    src/jobs/sweep_setup.c src/jobs/sweep_setup.h src/library/call.c src/library/call.h \
    src/library/commands.c src/library/handles.h src/library/results.c src/library/scenario.c \
    src/library/schedulers.c src/library/schedulers.h \
    src/model/estimate.h \
    src/model/feeds.c src/model/feeds.h src/model/flow_sizes.c src/model/flow_sizes.h \
    src/model/isis.c src/model/isis.h \
    src/model/forwarding_table.h src/model/law_summary.c src/model/law_summary.h \
    src/model/stream_laws.c src/model/stream_laws.h src/model/link.h \
    src/model/offer.h \
    src/model/methods.h src/model/metric.c src/model/metric.h src/model/network.c \
    src/model/network.h src/model/objectives.c src/model/objectives.h src/model/pairing.c \
    src/model/pairing.h src/model/plan.c src/model/plan.h src/model/propagation.c \
    src/model/propagation.h src/model/scenario.c src/model/scenario.h src/model/settings.c \
    src/model/settings.h src/model/shortest.c src/model/shortest.h src/model/size_summary.c \
    src/model/size_summary.h src/model/source_law.c src/model/source_law.h src/model/surges.c src/model/surges.h \
    src/model/trace.c \
    src/model/trace.h src/model/traffic.c src/model/traffic.h \
    src/model/window_law.c src/model/window_law.h \
    src/optimize/admission.c src/optimize/admission.h \
    src/optimize/bounds/bounded.c src/optimize/bounds/bounded.h src/optimize/bounds/central.c \
    src/optimize/bounds/central.h src/optimize/bounds/dropping.c src/optimize/bounds/dropping.h \
    src/optimize/bounds/dual.c src/optimize/bounds/dual.h src/optimize/bounds/path_subset.c \
    src/optimize/bounds/path_subset.h src/optimize/bounds/sensitivity.c \
    src/optimize/bounds/sensitivity.h \
    src/optimize/cap/capped.c src/optimize/cap/capped.h src/optimize/cap/feasible.c \
    src/optimize/cap/feasible.h src/optimize/cap/uncapped_first.c \
    src/optimize/cap/uncapped_first.h \
    src/optimize/classes/class_model.c src/optimize/classes/class_model.h \
    src/optimize/classes/descent.c src/optimize/classes/descent.h src/optimize/classes/goal.c \
    src/optimize/classes/goal.h src/optimize/classes/linearization.c \
    src/optimize/classes/linearization.h src/optimize/classes/link_caps.c \
    src/optimize/classes/link_caps.h src/optimize/classes/search.c src/optimize/classes/search.h \
    src/optimize/igp/annealing.c src/optimize/igp/annealing.h src/optimize/igp/ecmp_loads.c \
    src/optimize/igp/ecmp_loads.h src/optimize/igp/moves.c src/optimize/igp/moves.h \
    src/optimize/igp/search.c src/optimize/igp/search.h src/optimize/igp/states.c \
    src/optimize/igp/states.h \
    src/model/tunnels.c src/model/tunnels.h src/input/tunnels.c src/output/tables/tunnels.c \
    src/optimize/methods/cspf.c src/optimize/methods/segments.c \
    src/optimize/tunnels/equal_cost.c src/optimize/tunnels/equal_cost.h \
    src/optimize/tunnels/steering.c src/optimize/tunnels/steering.h \
    src/optimize/tunnels/constraints.c src/optimize/tunnels/constraints.h \
    src/optimize/tunnels/states.c src/optimize/tunnels/states.h \
    src/optimize/tunnels/moves.c src/optimize/tunnels/moves.h \
    src/optimize/tunnels/search.c src/optimize/tunnels/search.h \
    src/optimize/lp/branching.c src/optimize/lp/branching.h \
    src/optimize/lp/cut_pool.c src/optimize/lp/cut_pool.h \
    src/optimize/lp/concurrent_flow.c src/optimize/lp/concurrent_flow.h src/optimize/lp/glpk_job.c \
    src/optimize/lp/glpk_job.h src/optimize/lp/path_choice.c src/optimize/lp/path_choice.h \
    src/optimize/lp/path_lp.c src/optimize/lp/path_lp.h src/optimize/lp/single_path.c \
    src/optimize/lp/single_path.h \
    src/optimize/methods/alternating.c src/optimize/methods/class_ratio.c \
    src/optimize/methods/class_weighted.c src/optimize/methods/ecmp.c \
    src/optimize/methods/flow_deviation.c src/optimize/methods/gallager.c \
    src/optimize/methods/given.c src/optimize/methods/greedy.c src/optimize/methods/igp.c \
    src/optimize/methods/joint.c src/optimize/methods/joint_lp.c \
    src/optimize/methods/joint_target.c src/optimize/methods/joint_target.h \
    src/optimize/methods/link_ratio.c src/optimize/methods/lp.c src/optimize/methods/lp_nlp.c \
    src/optimize/methods/mate.c src/optimize/methods/mate.h src/optimize/methods/methods.c \
    src/optimize/methods/methods.h src/optimize/methods/optimal.c \
    src/optimize/methods/partitioned.c src/optimize/methods/partitioned.h \
    src/optimize/methods/shortest.c \
    src/optimize/optimize.c src/optimize/optimize.h \
    src/optimize/paths/backup.c src/optimize/paths/backup.h src/optimize/paths/candidates.c \
    src/optimize/paths/candidates.h src/optimize/paths/yen.c src/optimize/paths/yen.h \
    src/optimize/rebalance.c src/optimize/rebalance.h \
    src/optimize/solver/concentrate.c src/optimize/solver/concentrate.h src/optimize/solver/cost.c \
    src/optimize/solver/cost.h src/optimize/solver/decompose.c src/optimize/solver/equilibrium.c \
    src/optimize/solver/equilibrium.h src/optimize/solver/forwarding.c \
    src/optimize/solver/forwarding.h src/optimize/solver/master.c src/optimize/solver/master.h \
    src/optimize/solver/newton.c src/optimize/solver/newton.h src/optimize/solver/pricing.c \
    src/optimize/solver/routing.c src/optimize/solver/routing.h \
    src/optimize/solver/routing_tables.c src/optimize/solver/routing_tables.h \
    src/optimize/solver/segment_table.h src/optimize/solver/segments.c \
    src/optimize/solver/segments.h src/optimize/solver/stopping.c src/optimize/solver/stopping.h \
    src/optimize/solver/vertex.c src/optimize/solver/vertex.h \
    src/optimize/weights/fixed.c src/optimize/weights/given.c src/optimize/weights/levels.c \
    src/optimize/weights/levels.h src/optimize/weights/link_ratio.c src/optimize/weights/rules.c \
    src/optimize/weights/rules.h src/optimize/weights/sqrt.c src/optimize/weights/table.c \
    src/optimize/weights/steps.c src/optimize/weights/steps.h \
    src/optimize/weights/target.c src/optimize/weights/target.h \
    src/output/export.c src/output/export.h \
    src/output/routers/frr.c src/output/routers/frr.h src/output/routers/naming.c \
    src/output/routers/naming.h \
    src/output/routers/policy.c src/output/routers/policy.h src/output/routers/ports.h \
    src/output/routers/tc.c src/output/routers/tc.h \
    src/output/report/counters.c src/output/report/counters.h src/output/tables/estimate.c \
    src/output/report/chart.c src/output/report/chart.h src/output/report/failure_figures.c \
    src/output/report/failure_finding.c src/output/report/figures.c src/output/report/finding.c \
    src/output/report/finding.h src/output/report/headroom_finding.c \
    src/output/report/finding_text.c \
    src/output/report/compared_finding.c src/output/report/compared_maps.c \
    src/output/report/compared.h src/output/tables/before_after.c src/output/tables/before_after.h \
    src/output/report/upgrade_finding.c src/output/report/upgrade_finding.h \
    src/output/report/headroom_finding.h src/output/report/html.c src/output/report/html.h \
    src/output/report/map.c src/output/report/map_layout.c src/output/report/map_layout.h \
    src/output/report/measures.c src/output/report/measures.h \
    src/output/report/objective_finding.c src/output/report/packet_finding.c \
    src/output/report/overloads.c src/output/report/overloads.h \
    src/output/report/quantities.c src/output/report/quantities.h src/output/report/report.c \
    src/output/report/report.h src/output/report/run_finding.c src/output/report/run_tables.c \
    src/output/report/sortable.c src/output/report/sortable.h src/output/report/sweep_figures.c \
    src/output/report/sweep_finding.c src/output/report/timeline_figures.c \
    src/output/report/sweep_panels.c src/output/report/sweep_panels.h \
    src/output/report/worst_pairs.c src/output/report/worst_pairs.h \
    src/output/store/baseline.c src/output/store/baseline.h \
    src/output/store/folder.c src/output/store/folder.h src/output/store/journal.c \
    src/output/store/journal.h src/output/store/migrate.c src/output/store/migrate.h \
    src/output/store/origin.c src/output/store/origin.h src/output/store/table_file.c \
    src/output/store/sweep_tables.c src/output/store/sweep_tables.h \
    src/output/store/table_file.h \
    src/output/tables/column.c src/output/tables/column.h src/output/tables/failures.c \
    src/output/tables/upgrade.c src/output/tables/upgrade.h \
    src/output/tables/failures.h src/output/tables/headroom.c src/output/tables/headroom.h \
    src/output/tables/links.c src/output/tables/losses.c src/output/tables/objectives.c \
    src/output/tables/objectives.h src/output/tables/packets.c src/output/tables/pairs.c \
    src/output/tables/paths.c src/output/tables/routing.c src/output/tables/schema.c \
    src/output/tables/rows.h \
    src/output/tables/schema.h src/output/tables/schemas.c src/output/tables/schemas.h \
    src/output/tables/shared_columns.c src/output/tables/shared_columns.h \
    src/output/tables/summary.c src/output/tables/summary.h src/output/tables/sweep.c \
    src/output/tables/sweep.h src/output/tables/table.c src/output/tables/table.h \
    src/output/tables/timeline.c \
    src/output/tables/typed.c src/output/tables/typed.h \
    src/predict/analytic/feeders.c src/predict/analytic/feeders.h src/predict/analytic/finite.c \
    src/predict/analytic/finite.h src/predict/analytic/fluid.c src/predict/analytic/fluid.h \
    src/predict/analytic/gaussian.c src/predict/analytic/gaussian.h src/predict/analytic/link.c \
    src/predict/analytic/link.h src/predict/analytic/link_waits.c \
    src/predict/analytic/link_waits.h src/predict/analytic/overload.c \
    src/predict/analytic/overload.h src/predict/analytic/policer.c src/predict/analytic/policer.h \
    src/predict/analytic/spacing.c src/predict/analytic/spacing.h src/predict/analytic/textbook.h \
    src/predict/analytic/waiting.c src/predict/analytic/waiting.h src/predict/forecast.c \
    src/predict/forecast.h src/predict/learned/coefficients.c src/predict/learned/elementwise.h \
    src/predict/learned/features.h \
    src/predict/learned/gnn.c src/predict/learned/gnn.h src/predict/learned/graph.c \
    src/predict/learned/graph.h src/predict/learned/inflows.c src/predict/learned/inflows.h \
    src/predict/learned/outputs.h src/predict/learned/scheduling.c \
    src/predict/learned/scheduling.h src/predict/learned/traffic.c src/predict/learned/traffic.h \
    src/predict/learned/traits.c src/predict/learned/traits.h src/predict/link_model.c \
    src/predict/link_model.h src/predict/margins.c src/predict/margins.h \
    src/predict/network_model.c src/predict/network_model.h src/predict/objectives.c \
    src/predict/objectives.h src/predict/pair_waits.c src/predict/pair_waits.h \
    src/predict/predict.c src/predict/predict.h src/predict/queues.c src/predict/queues.h \
    src/predict/rare_losses.c src/predict/rare_losses.h \
    src/predict/range.c src/predict/range.h src/predict/scope.c src/predict/scope.h \
    src/predict/tails/hops.c src/predict/tails/hops.h src/predict/tails/lattice.c \
    src/predict/tails/lattice.h src/predict/tails/link_state.c src/predict/tails/link_state.h \
    src/predict/tails/mixture.c src/predict/tails/mixture.h src/predict/tails/moments.c \
    src/predict/tails/moments.h src/predict/tails/paths.c src/predict/tails/paths.h \
    src/predict/tails/queue_law.c src/predict/tails/queue_law.h src/predict/tails/tails.c \
    src/predict/tails/tails.h src/predict/tails/tandem.c src/predict/tails/tandem.h \
    src/predict/tails/truncation.c src/predict/tails/truncation.h src/predict/tails/warp.c \
    src/predict/tails/warp.h src/predict/traffic/bursts.c src/predict/traffic/bursts.h \
    src/predict/traffic/competition.c src/predict/traffic/competition.h \
    src/predict/traffic/overflow.c src/predict/traffic/overflow.h \
    src/predict/traffic/link_theory.c src/predict/traffic/link_theory.h \
    src/predict/traffic/network_theory.c src/predict/traffic/network_theory.h \
    src/predict/traffic/room.c src/predict/traffic/room.h src/predict/traffic/thinning.c \
    src/predict/traffic/thinning.h src/predict/windows/bottlenecks.c \
    src/predict/windows/bottlenecks.h src/predict/windows/clipping.c \
    src/predict/windows/clipping.h src/predict/windows/departures.c \
    src/predict/windows/departures.h src/predict/windows/exceedance.c \
    src/predict/windows/exceedance.h src/predict/windows/gather.c src/predict/windows/gather.h \
    src/predict/windows/offer.c src/predict/windows/offer.h src/predict/windows/senders.c \
    src/predict/windows/senders.h src/predict/windows/smoothing.c src/predict/windows/smoothing.h \
    src/predict/windows/windows.c src/predict/windows/windows.h \
    src/study/agreement.c src/study/agreement.h \
    src/study/case_loop.c src/study/case_loop.h \
    src/study/difference.c src/study/difference.h \
    src/study/drift.c src/study/drift.h \
    src/study/evaluate.c src/study/evaluate.h src/study/objective_types.c \
    src/study/survival/conditions.c src/study/survival/conditions.h \
    src/study/survival/conflict.c src/study/survival/conflict.h \
    src/study/survival/growth.c src/study/survival/growth.h \
    src/study/survival/review.c src/study/survival/review.h \
    src/study/survival/search.c src/study/survival/search.h \
    src/study/survival/shortage.c src/study/survival/shortage.h \
    src/study/survival/survival.c src/study/survival/survival.h \
    src/study/calibration/biases.c src/study/calibration/biases.h src/study/calibration/bracket.c \
    src/study/calibration/bracket.h src/study/calibration/calibrate.c \
    src/study/calibration/calibrate.h src/study/calibration/measured_levels.c \
    src/study/calibration/measured_levels.h src/study/calibration/propagation_limit.c \
    src/study/calibration/propagation_limit.h src/study/calibration/refusal.c \
    src/study/calibration/refusal.h src/study/calibration/trial.c src/study/calibration/trial.h \
    src/study/failures/cases.c src/study/failures/cases.h src/study/failures/degraded.c \
    src/study/failures/degraded.h src/study/failures/recovery.c src/study/failures/recovery.h \
    src/study/failures/routes.c src/study/failures/routes.h src/study/failures/study.c \
    src/study/failures/study.h \
    src/study/generate/generate.c src/study/generate/generate.h \
    src/study/generate/topologies.c src/study/generate/topologies.h \
    src/study/grid.c src/study/grid.h \
    src/study/headroom/bottleneck.c src/study/headroom/bottleneck.h \
    src/study/headroom/confirmation.c src/study/headroom/confirmation.h \
    src/study/headroom/crossing.c src/study/headroom/crossing.h src/study/headroom/headroom.c \
    src/study/headroom/headroom.h src/study/headroom/limit.c src/study/headroom/limit.h \
    src/study/headroom/model_search.c src/study/headroom/model_search.h \
    src/study/headroom/next_scale.c src/study/headroom/next_scale.h src/study/headroom/readings.c \
    src/study/headroom/readings.h src/study/headroom/result.c src/study/headroom/result.h \
    src/study/headroom/steps.h src/study/headroom/trials.c src/study/headroom/trials.h \
    src/study/headroom/worst_case.c src/study/headroom/worst_case.h \
    src/study/held.c src/study/held.h \
    src/study/methods/bounded.c src/study/methods/mate.c src/study/methods/slots.c \
    src/study/methods/slots.h src/study/methods/table.c \
    src/study/upgrade/annealing.c src/study/upgrade/annealing.h \
    src/study/upgrade/catalogue.c src/study/upgrade/catalogue.h \
    src/study/upgrade/cheapest.c src/study/upgrade/cheapest.h \
    src/study/upgrade/check.c src/study/upgrade/check.h \
    src/study/upgrade/confirmation.c src/study/upgrade/confirmation.h \
    src/study/upgrade/exact_search.c src/study/upgrade/exact_search.h \
    src/study/upgrade/fifo.c src/study/upgrade/fifo.h \
    src/study/upgrade/local_search.c src/study/upgrade/local_search.h \
    src/study/upgrade/node_cuts.c src/study/upgrade/node_cuts.h \
    src/study/upgrade/relaxation.c src/study/upgrade/relaxation.h \
    src/study/upgrade/review.c src/study/upgrade/review.h \
    src/study/upgrade/search.c src/study/upgrade/search.h \
    src/study/upgrade/upgrade.c src/study/upgrade/upgrade.h \
    src/study/upgrade/variant.c src/study/upgrade/variant.h \
    src/study/planning.c src/study/planning.h src/study/purpose.h src/study/run.c src/study/run.h \
    src/study/sample.c src/study/sample.h src/study/shape.c src/study/shape.h src/study/verdicts.c \
    src/study/verdicts.h src/study/corroboration.c src/study/corroboration.h \
    src/study/evidence.h

weir_SOURCES = \
    src/cli/arguments.c src/cli/cli.h src/cli/client.c src/cli/commands.c src/cli/examples.h \
    src/cli/help.c src/cli/init.c src/cli/main.c src/cli/terminal.c src/cli/terminal.h

# The tests link these too.
FIT_SOURCES = \
    tools/fit/cases/cases.c tools/fit/cases/cases.h tools/fit/cases/draws.h \
    tools/fit/cases/round_numbers.c tools/fit/cases/round_numbers.h tools/fit/cases/traffic.c \
    tools/fit/cases/traffic.h tools/fit/cases/training.c tools/fit/cases/training.h \
    tools/fit/cases/variations.c tools/fit/cases/variations.h tools/fit/simulation/cache.c \
    tools/fit/simulation/cache.h tools/fit/simulation/control_port.c \
    tools/fit/simulation/control_port.h tools/fit/simulation/fingerprint.c \
    tools/fit/simulation/fingerprint.h tools/fit/simulation/histogram.c \
    tools/fit/simulation/histogram.h tools/fit/simulation/measure.c tools/fit/simulation/measure.h \
    tools/fit/simulation/observe.c tools/fit/simulation/observe.h tools/fit/simulation/probe.c \
    tools/fit/simulation/probe.h tools/fit/training/examples.c tools/fit/training/examples.h \
    tools/fit/training/gradient.c tools/fit/training/gradient.h tools/fit/training/matrix.c \
    tools/fit/training/matrix.h tools/fit/training/optimizer.c tools/fit/training/optimizer.h \
    tools/fit/training/pair_targets.c tools/fit/training/queue_targets.c \
    tools/fit/training/samples.c tools/fit/training/samples.h tools/fit/training/score.c \
    tools/fit/training/score.h tools/fit/training/tail_targets.c tools/fit/training/targets.h \
    tools/fit/training/train.c tools/fit/training/train.h
tools_fit_fit_SOURCES = $(FIT_SOURCES) \
    tools/fit/errors/margins.c tools/fit/errors/means.c tools/fit/errors/pairs.c \
    tools/fit/errors/quantiles.c tools/fit/errors/quantiles.h tools/fit/errors/tables.h \
    tools/fit/errors/overload.c tools/fit/errors/tails.c tools/fit/errors/traffic.c tools/fit/main.c

tests_unit_SOURCES = \
    tests/base/base.c tests/base/units.c \
    tests/cli/commands.c tests/cli/export.c tests/cli/journals.c tests/cli/manual.c tests/cli/mishaps.c \
    tests/cli/comparisons.c \
    tests/cli/slurm.c tests/cli/sweeps.c \
    tests/combinations/checks.h tests/combinations/combinations.c tests/combinations/commands.c \
    tests/combinations/draw.c tests/combinations/draw.h tests/combinations/files.c \
    tests/combinations/laws.c \
    tests/input/counters.c \
    tests/input/captures.c tests/input/trace_tables.c \
    tests/input/exports.c tests/input/formats.c tests/input/graphs.c tests/input/idle_keys.c \
    tests/input/keys.c tests/input/notes.c tests/input/public_data.c tests/input/scenario.c \
    tests/input/series.c \
    tests/input/risks.c tests/input/unread.c \
    tests/input/spelling.c tests/input/spelling.h tests/input/tables.c \
    tests/input/link_edits.c \
    tests/layers.c tests/main.c \
    tests/library/client.h tests/library/commands.c tests/library/host.c \
    tests/library/cancelling.c tests/library/evaluations.c tests/library/schedulers.c \
    tests/optimize/annealing.c tests/optimize/bounds.c tests/optimize/cap.c \
    tests/optimize/classes.c tests/optimize/costs.c tests/optimize/forwarding.c \
    tests/optimize/segments.c tests/optimize/shortest.c tests/optimize/tunnels.c \
    tests/optimize/igp.c tests/optimize/lp.c tests/optimize/methods.c tests/optimize/optimal.c \
    tests/optimize/papers.c tests/optimize/yen.c \
    tests/output/columns.c tests/output/files.c tests/output/map.c tests/output/report.c \
    tests/output/schemas.c tests/output/before_after.c \
    tests/plans.c \
    tests/predict/formulas.c tests/predict/gps_chain.c tests/predict/gps_chain.h \
    tests/predict/model.c tests/predict/pairs.c \
    tests/predict/own_sizes.c tests/predict/services.c \
    tests/predict/proportional.c tests/predict/rare_losses.c \
    tests/predict/tails.c tests/predict/traffic.c \
    tests/predict/windows.c \
    tests/rows.c tests/rows.h \
    tests/scheduler/conditioners.c tests/scheduler/disciplines.c tests/scheduler/fairness.c \
    tests/scheduler/buffers.c tests/scheduler/flows.c \
    tests/scheduler/traces.c tests/scheduler/traces.h tests/scheduler/htb.c tests/scheduler/wrr.c \
    tests/scheduler/waiting.c \
    tests/sim/busy_periods.c tests/sim/alignments.c tests/sim/clumps.c tests/sim/demand_sources.c tests/sim/engines.c \
    tests/sim/fifo_stage.c \
    tests/sim/fair.c tests/sim/occupancy.c tests/sim/pair_scope.c \
    tests/sim/footprint.c tests/sim/loop_rules.c tests/sim/queueing.c tests/sim/queues.c \
    tests/sim/recorded.c tests/sim/several_sources.c tests/sim/sorting.c tests/sim/sources.c \
    tests/sim/splitting.c tests/sim/stages.c tests/sim/statistics.c \
    tests/sim/burst_controls.c tests/sim/tcp.c \
    tests/sim/tcp_rules.c tests/sim/timeline.c tests/sim/warm_up.c \
    tests/study/admission.c tests/study/calibration.c tests/study/failing.h \
    tests/study/case_loop.c tests/study/topologies.c \
    tests/study/failure_studies.c tests/study/failure_tables.c tests/study/failures.c \
    tests/study/feedback.c tests/study/headroom.c tests/study/headroom_search.c \
    tests/study/headroom_steps.c tests/study/model_verdicts.c tests/study/outcomes.c \
    tests/study/corroboration.c tests/study/past_capacity.c \
    tests/study/bundles.c tests/study/link_errors.c tests/study/node_latency.c \
    tests/study/policies.c \
    tests/study/survival.c tests/study/weight_steps.c \
    tests/study/recoveries.c tests/study/sample.c tests/study/targets.c \
    tests/study/upgrade.c tests/study/upgrade_optima.c \
    tests/study/targets_measure.c tests/study/targets_objectives.c tests/study/jitter.c tests/study/verdicts.c \
    tests/support.c tests/support.h \
    tests/tools/learning.c

EXAMPLES = \
    scenarios/backbone/demands.csv scenarios/backbone/links.csv scenarios/backbone/scenario.ini \
    scenarios/backbone/nodes.csv \
    scenarios/bottleneck/demands.csv scenarios/bottleneck/links.csv \
    scenarios/bottleneck/scenario.ini \
    scenarios/bounded5/demands.csv scenarios/bounded5/links.csv scenarios/bounded5/paths.csv \
    scenarios/bounded5/scenario.ini \
    scenarios/diffserv/demands.csv scenarios/diffserv/links.csv scenarios/diffserv/scenario.ini \
    scenarios/fish/demands.csv scenarios/fish/links.csv scenarios/fish/scenario.ini \
    scenarios/outage/demands.csv scenarios/outage/events.csv scenarios/outage/links.csv \
    scenarios/outage/scenario.ini \
    scenarios/tcp/demands.csv scenarios/tcp/links.csv scenarios/tcp/scenario.ini \
    scenarios/tcp/web.csv \
    scenarios/three-classes/bounded.ini scenarios/three-classes/class-ratio.ini \
    scenarios/three-classes/demands.csv scenarios/three-classes/joint-target.ini \
    scenarios/three-classes/joint.ini scenarios/three-classes/link-ratio.ini \
    scenarios/three-classes/links.csv scenarios/three-classes/scenario.ini \
    scenarios/villamizar10/demands.csv scenarios/villamizar10/links.csv \
    scenarios/villamizar10/scenario.ini

bin_PROGRAMS = weir
nodist_weir_SOURCES = examples.c
# Optimized as a whole program, the event loop is a few percent faster than in internal.o.
weir_LDADD = $(libinternal_a_OBJECTS) $(DEPENDENCY_LIBS)

examples.c: $(EXAMPLES) tools/embed.sh Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/tools/embed.sh $(srcdir) $(EXAMPLES) >$@.tmp && mv $@.tmp $@

# The source is optimized across files into one object, which the tests and tools link. Both
# libraries are made from a copy of it in which every symbol but those of weir.h is local.
internal.o: $(libinternal_a_OBJECTS)
	$(AM_V_GEN)$(CC) $(LTO_PARTIAL_LINK) -nostdlib -r -o $@ $(libinternal_a_OBJECTS)
libweir.o: internal.o
	$(AM_V_GEN)cp internal.o $@.tmp && $(OBJCOPY) --wildcard --keep-global-symbol='weir_*' $@.tmp && mv $@.tmp $@
include_HEADERS = include/weir.h
libweir.a: libweir.o
	$(AM_V_GEN)rm -f $@ && $(AR) $(ARFLAGS) $@ libweir.o && $(RANLIB) $@
$(SHARED_LIBRARY): libweir.o
	$(AM_V_GEN)$(CC) -pthread $(OPENMP_CFLAGS) $(CFLAGS) $(LDFLAGS) $(SHARED_LDFLAGS) -o $@ libweir.o $(DEPENDENCY_LIBS) $(LIBS)
weir.pc: Makefile
	$(AM_V_GEN)printf '%s\n' 'libdir=$(libdir)' 'includedir=$(includedir)' '' 'Name: weir' \
	  'Description: Multipath routing, scheduler weights, delay prediction and packet simulation' \
	  'Version: $(VERSION)' 'Cflags: -I$${includedir}' 'Libs: -L$${libdir} -lweir' \
	  'Libs.private: -pthread $(OPENMP_CFLAGS) $(DEPENDENCY_LIBS) $(LIBS)' >$@
publicdir = $(libdir)
public_DATA = libweir.a $(SHARED_LIBRARY)
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = weir.pc
install-data-hook:
	cd "$(DESTDIR)$(libdir)" && ln -sf $(SHARED_LIBRARY) $(SHARED_LINK)

EXTRA_PROGRAMS = tools/fit/fit tests/fuzz/inputs bench/lindley

if HAVE_CHECK
check_PROGRAMS = tests/unit
endif
tests_unit_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_DIR='"$(abs_srcdir)"' -DBUILD_DIR='"$(abs_builddir)"'
tests_unit_SOURCES += $(FIT_SOURCES)
tests_unit_CFLAGS = $(AM_CFLAGS) $(CHECK_CFLAGS) -fno-lto
tests_unit_LDADD = $(LDADD) $(CHECK_LIBS)

# The runner learns the suites from the SUITE(...) lines of the test files.
# The object is named through a variable, or automake would drop its own rule for it.
BUILT_SOURCES = tests/suites.h
RUNNER_OBJECT = tests/unit-main.$(OBJEXT)
$(RUNNER_OBJECT): tests/suites.h
tests/suites.h: $(tests_unit_SOURCES) Makefile
	$(AM_V_GEN)$(MKDIR_P) tests && ( printf '#define SUITES(X)'; cd $(srcdir) && \
	  sed -n 's/^SUITE(\([a-z_0-9]*\),.*/ X(\1)/p' $(tests_unit_SOURCES) | tr -d '\n'; echo ) >$@.tmp && mv $@.tmp $@

# SUITES='a b' runs only those.
check-local: $(check_PROGRAMS) weir$(EXEEXT)
	@test -n "$(check_PROGRAMS)" || { echo "install the package check, and configure again" >&2; exit 1; }
	tests/unit $$SUITES

man_MANS = weir.1
weir.1: weir$(EXEEXT) tools/manpage.sh
	$(AM_V_GEN)$(SHELL) $(srcdir)/tools/manpage.sh ./weir >$@.tmp && mv $@.tmp $@

dist_doc_DATA = README.md COPYING packages
dist_pkgdata_SCRIPTS = tools/slurm-sweep

# These folders are installed whole and in the same places, so that the manual's links hold.
MANUAL = docs results/papers
completiondir = $(datadir)/bash-completion/completions
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(completiondir)"
	$(INSTALL_DATA) $(srcdir)/tools/completion.bash "$(DESTDIR)$(completiondir)/weir"
	for folder in $(MANUAL); do \
	  $(MKDIR_P) "$(DESTDIR)$(docdir)/$$folder" && \
	  $(INSTALL_DATA) $(srcdir)/$$folder/* "$(DESTDIR)$(docdir)/$$folder" || exit 1; \
	done
uninstall-local:
	rm -f "$(DESTDIR)$(completiondir)/weir" "$(DESTDIR)$(libdir)/$(SHARED_LINK)"
	for folder in $(MANUAL); do \
	  for file in $(srcdir)/$$folder/*; do rm -f "$(DESTDIR)$(docdir)/$$folder/`basename $$file`"; done; \
	done

EXTRA_DIST = \
    $(EXAMPLES) $(srcdir)/docs/* results/papers quickstart tools/completion.bash tools/embed.sh tools/install-packages \
    tools/manpage.sh tests/data tests/fuzz/run.sh tests/includes.sh tests/install.sh tests/links.sh tests/slurm.sh \
    MANIFEST.in pyproject.toml setup.py python/weir/py.typed $(srcdir)/python/weir/*.py \
    tests/python.sh tests/frr.py tests/tc.py $(srcdir)/tests/python/*.py \
    bench/kernel_waits.py bench/ns3_peer.cc bench/ns3_tcp_peer.cc bench/python_calls.py bench/run.py $(srcdir)/results/*.py \
    $(srcdir)/tools/mutants/*.py $(srcdir)/results/differentiation/*.py
CLEANFILES = $(public_DATA) weir.pc examples.c tests/suites.h weir.1 bench/ns3_peer $(EXTRA_PROGRAMS)

tests_fuzz_inputs_SOURCES = tests/fuzz/inputs.c
tests_fuzz_inputs_LDFLAGS = -fsanitize=fuzzer
bench_lindley_SOURCES = bench/lindley.c

.PHONY: bench docs errors fit fuzz mutants results

docs: weir$(EXEEXT)
	for page in keys columns; do ./weir help $$page --markdown >$(srcdir)/docs/$$page.md || exit 1; done

results: weir$(EXEEXT)
	python3 $(srcdir)/results/make.py ./weir $(srcdir)/results/papers

# Needs CC=clang and -fsanitize=fuzzer-no-link in CFLAGS, as in .ci/run.
fuzz: tests/fuzz/inputs$(EXEEXT)
	$(SHELL) $(srcdir)/tests/fuzz/run.sh tests/fuzz/inputs $(srcdir) $(FUZZ_FLAGS)

# FOLDERS='sim/tcp sim/event_loop' or SINCE=COMMIT says where, COUNT and SEED which, and SLOWEST
# against which suites.
mutants:
	python3 -B $(srcdir)/tools/mutants $(FOLDERS) $${SINCE:+--since "$$SINCE"} \
	  $${COUNT:+--count "$$COUNT"} $${SEED:+--seed "$$SEED"} $${SLOWEST:+--slowest "$$SLOWEST"}

# Simulations are kept in fit-cache, so these two resume. PART=0.1 uses a tenth of the cases,
# for the fit or for TABLES=means.
TABLES = means pairs tails traffic margins overload
fit: tools/fit/fit$(EXEEXT)
	$(MKDIR_P) fit-cache
	tools/fit/fit model fit-cache $(PART) >coefficients.tmp
	mv coefficients.tmp $(srcdir)/src/predict/learned/coefficients.c

errors: tools/fit/fit$(EXEEXT)
	$(MKDIR_P) fit-cache
	for table in $(TABLES); do tools/fit/fit $$table fit-cache $(PART) || exit 1; done

bench/ns3_peer: bench/ns3_peer.cc
	$(MKDIR_P) bench
	g++ -O2 -std=c++17 $(srcdir)/bench/ns3_peer.cc -o $@ -lns3-internet -lns3-point-to-point -lns3-network -lns3-core

bench: weir$(EXEEXT) bench/lindley$(EXEEXT) bench/ns3_peer
	python3 $(srcdir)/bench/run.py $(BENCH_FLAGS)
