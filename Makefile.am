AM_CPPFLAGS = -I$(srcdir)/src -I$(srcdir) -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE $(LIBRARY_CFLAGS)
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# Fused multiply-adds would make results depend on the instruction set.
AM_CFLAGS = -std=c11 -ffp-contract=off -fno-math-errno $(OPENMP_CFLAGS) $(LTO_CFLAGS) $(WARNINGS) $(WERROR)
LDADD = libweir.a $(GSL_LIBS) $(INIH_LIBS) $(IGRAPH_LIBS) $(XML_LIBS) -lm
ARFLAGS = cr

noinst_LIBRARIES = libweir.a
libweir_a_SOURCES = \
    src/base/arena.c src/base/arena.h src/base/cells.c src/base/cells.h src/base/compiler.h \
    src/base/context.c src/base/context.h src/base/names.c src/base/names.h src/base/queueing.c \
    src/base/queueing.h src/base/random.h src/base/sharing.c src/base/sharing.h src/base/text.c \
    src/base/text.h src/base/units.c src/base/units.h src/model/feeds.c src/model/feeds.h \
    src/model/network.c src/model/network.h src/model/plan.c src/model/plan.h \
    src/model/scenario.c src/model/scenario.h src/model/settings.c src/model/settings.h \
    src/model/shortest.c src/model/shortest.h src/model/traffic.c src/model/traffic.h \
    scheduler/discipline.h scheduler/drr.c scheduler/fifo.c scheduler/gps.c scheduler/port.c \
    scheduler/port.h scheduler/priority.c scheduler/replay.c scheduler/replay.h scheduler/scfq.c \
    scheduler/table.c scheduler/virtual_clock.c scheduler/wf2q.h scheduler/wf2q_plus.c \
    scheduler/wfq.h sim/alias.c sim/alias.h sim/batches.c sim/batches.h sim/calendar.h \
    sim/controls.c sim/controls.h sim/engine.c sim/engine.h sim/events.c sim/events.h \
    sim/exchange.c sim/exchange.h sim/histogram.c sim/histogram.h sim/layout.c sim/layout.h \
    sim/measurement.h sim/records.c sim/records.h sim/regression.c sim/regression.h \
    sim/replicas.c sim/replicas.h sim/simulate.c sim/simulate.h sim/source.c sim/source.h \
    sim/stages.c sim/stages.h sim/summarize.c sim/summarize.h sim/timescale.c sim/timescale.h \
    sim/variates.c sim/variates.h sim/watchlist.c sim/watchlist.h sim/wire.c sim/wire.h \
    src/predict/buffered.c src/predict/buffered.h src/predict/feeder_coefficients.c \
    src/predict/feeders.c src/predict/feeders.h src/predict/finite.c src/predict/finite.h \
    src/predict/fitted.c src/predict/fitted.h src/predict/fluid.c src/predict/fluid.h \
    src/predict/link_graph.c src/predict/link_graph.h src/predict/link_model.c \
    src/predict/link_model.h src/predict/predict.c src/predict/predict.h src/predict/queues.c \
    src/predict/queues.h src/predict/range.c src/predict/smooth_coefficients.c \
    src/predict/stepped_coefficients.c src/predict/textbook.h src/optimize/anchors.c \
    src/optimize/anchors.h src/optimize/backup.c src/optimize/backup.h src/optimize/balancer.c \
    src/optimize/balancer.h src/optimize/baselines.c src/optimize/bounded.c \
    src/optimize/candidates.c src/optimize/candidates.h src/optimize/capacity.c \
    src/optimize/capacity.h src/optimize/central.c src/optimize/class_model.c \
    src/optimize/class_model.h src/optimize/concentrate.c src/optimize/cost.c \
    src/optimize/cost.h src/optimize/descent.c src/optimize/descent.h src/optimize/detours.c \
    src/optimize/detours.h src/optimize/deviation.c src/optimize/differentiate.c \
    src/optimize/dual.c src/optimize/dual.h src/optimize/equilibrium.c \
    src/optimize/equilibrium.h src/optimize/forwarding.c src/optimize/forwarding.h \
    src/optimize/gallager.c src/optimize/goal.c src/optimize/goal.h src/optimize/greedy.c \
    src/optimize/joint_target.c src/optimize/lp.c src/optimize/mate.c src/optimize/mate.h \
    src/optimize/methods.h src/optimize/newton.c src/optimize/optimal.c src/optimize/optimize.c \
    src/optimize/optimize.h src/optimize/path_lp.c src/optimize/path_lp.h src/optimize/pricing.c \
    src/optimize/routing.c src/optimize/routing.h src/optimize/search.c src/optimize/search.h \
    src/optimize/single_path.c src/optimize/single_path.h src/optimize/stopping.c \
    src/optimize/stopping.h src/optimize/target.c src/optimize/target.h src/optimize/vertex.c \
    src/optimize/vertex.h src/optimize/weights.c src/optimize/weights.h src/study/agreement.c \
    src/study/agreement.h src/study/calibrate.c src/study/failures.c src/study/failures.h \
    src/study/feedback.c src/study/generate.c src/study/generate.h src/study/grid.c \
    src/study/grid.h src/study/planning.c src/study/planning.h src/study/run.c src/study/run.h \
    src/study/shape.c src/input/classes.c src/input/config.c src/input/config.h \
    src/input/demands.c src/input/document.c src/input/document.h src/input/file.c \
    src/input/file.h src/input/graph.c src/input/heading.c src/input/heading.h src/input/ini.c \
    src/input/keys.c src/input/keys.h src/input/link_table.c src/input/load.c src/input/load.h \
    src/input/loader.h src/input/numbers.c src/input/numbers.h src/input/paths.c \
    src/input/repetita.c src/input/sheet.c src/input/sheet.h src/input/sndlib.c \
    src/input/sndlib_xml.c src/input/tntp.c src/input/topology.c src/input/topology.h \
    src/input/trace.c src/input/trace.h src/input/traffic.c src/input/values.c \
    src/input/weight_table.c src/input/words.c src/input/words.h src/input/xml.c src/input/xml.h \
    src/output/chart.c src/output/chart.h src/output/export.c src/output/export.h \
    src/output/figures.c src/output/finding.c src/output/finding.h src/output/folder.c \
    src/output/folder.h src/output/journal.c src/output/journal.h src/output/map.c \
    src/output/report.c src/output/report.h src/output/results.c src/output/results.h \
    src/output/schemas.c src/output/schemas.h src/output/sweep.c src/output/sweep.h \
    src/output/sweep_figures.c src/output/table.c src/output/table.h

bin_PROGRAMS = weir
weir_SOURCES = \
    src/cli/arguments.c src/cli/check.c src/cli/cli.h src/cli/commands.c src/cli/convert.c \
    src/cli/diff.c src/cli/examples.h src/cli/failures.c src/cli/help.c src/cli/init.c \
    src/cli/job.c src/cli/job.h src/cli/main.c src/cli/merge.c src/cli/replay.c src/cli/run.c \
    src/cli/sweep.c src/cli/sweep.h src/cli/terminal.c src/cli/terminal.h
nodist_weir_SOURCES = examples.c

EXAMPLES = \
    scenarios/bottleneck/demands.csv scenarios/bottleneck/links.csv \
    scenarios/bottleneck/scenario.ini scenarios/bounded5/demands.csv \
    scenarios/bounded5/links.csv scenarios/bounded5/paths.csv scenarios/bounded5/scenario.ini \
    scenarios/fish/demands.csv scenarios/fish/links.csv scenarios/fish/scenario.ini \
    scenarios/three-classes/bounded.ini scenarios/three-classes/class-ratio.ini \
    scenarios/three-classes/demands.csv scenarios/three-classes/joint-target.ini \
    scenarios/three-classes/joint.ini scenarios/three-classes/link-ratio.ini \
    scenarios/three-classes/links.csv scenarios/three-classes/scenario.ini \
    scenarios/villamizar10/demands.csv scenarios/villamizar10/links.csv \
    scenarios/villamizar10/scenario.ini

examples.c: $(EXAMPLES) tools/embed.sh Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/tools/embed.sh $(srcdir) $(EXAMPLES) >$@.tmp && mv $@.tmp $@

EXTRA_PROGRAMS = tools/fit/fit tests/fuzz/inputs bench/lindley
tools_fit_fit_SOURCES = \
    tools/fit/cache.c tools/fit/cache.h tools/fit/cases.c tools/fit/cases.h tools/fit/errors.c \
    tools/fit/errors.h tools/fit/gather.c tools/fit/gather.h tools/fit/gradient.c \
    tools/fit/gradient.h tools/fit/main.c tools/fit/matrix.c tools/fit/matrix.h \
    tools/fit/measure.c tools/fit/measure.h tools/fit/probe.h tools/fit/probe_link.c \
    tools/fit/probe_network.c tools/fit/round.c tools/fit/round.h tools/fit/samples.c \
    tools/fit/samples.h tools/fit/train.c tools/fit/train.h tools/fit/twin.c tools/fit/twin.h

if HAVE_CHECK
check_PROGRAMS = tests/unit
endif
tests_unit_SOURCES = \
    tests/main.c tests/plans.c tests/support.c tests/support.h tests/base/base.c \
    tests/cli/commands.c tests/cli/manual.c tests/cli/mishaps.c tests/cli/sweeps.c \
    tests/input/formats.c tests/input/public_data.c tests/input/scenario.c tests/input/tables.c \
    tests/optimize/bounds.c tests/optimize/classes.c tests/optimize/methods.c \
    tests/optimize/optimal.c tests/output/files.c tests/predict/formulas.c tests/predict/model.c \
    tests/scheduler/disciplines.c tests/scheduler/fairness.c tests/scheduler/traces.c \
    tests/scheduler/traces.h tests/sim/queues.c tests/sim/sources.c tests/sim/stages.c \
    tests/sim/statistics.c tests/study/failures.c tests/study/targets.c tests/tools/learning.c
tests_unit_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_DIR='"$(abs_srcdir)"' -DBUILD_DIR='"$(abs_builddir)"'
tests_unit_SOURCES += tools/fit/gradient.c tools/fit/matrix.c tools/fit/samples.c
tests_unit_CFLAGS = $(AM_CFLAGS) $(CHECK_CFLAGS)
tests_unit_LDADD = $(LDADD) $(CHECK_LIBS)

# SUITES='a b' runs only those.
check-local: $(check_PROGRAMS) weir$(EXEEXT)
	@test -n "$(check_PROGRAMS)" || { echo "install the package check, and configure again" >&2; exit 1; }
	tests/unit $$SUITES

man_MANS = weir.1
weir.1: weir$(EXEEXT) tools/manpage.sh
	$(AM_V_GEN)$(SHELL) $(srcdir)/tools/manpage.sh ./weir >$@.tmp && mv $@.tmp $@

dist_doc_DATA = README.md COPYING
manualdir = $(docdir)/docs
dist_manual_DATA = \
    docs/architecture.md docs/columns.md docs/inputs.md docs/keys.md docs/methods.md \
    docs/models.md docs/papers.md docs/performance.md docs/simulator.md docs/sweeps.md \
    docs/tutorial.md docs/validation.md docs/ratio.svg
dist_pkgdata_SCRIPTS = tools/slurm-sweep

completiondir = $(datadir)/bash-completion/completions
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(completiondir)"
	$(INSTALL_DATA) $(srcdir)/tools/completion.bash "$(DESTDIR)$(completiondir)/weir"
uninstall-local:
	rm -f "$(DESTDIR)$(completiondir)/weir"

EXTRA_DIST = \
    $(EXAMPLES) packages quickstart tools/completion.bash tools/embed.sh tools/install-packages \
    tools/manpage.sh tests/data tests/fuzz/run.sh tests/install.sh tests/slurm.sh \
    bench/ns3_peer.cc bench/run.py $(srcdir)/results/*.py results/papers
CLEANFILES = examples.c weir.1 bench/ns3_peer $(EXTRA_PROGRAMS)

tests_fuzz_inputs_SOURCES = tests/fuzz/inputs.c
tests_fuzz_inputs_LDFLAGS = -fsanitize=fuzzer
bench_lindley_SOURCES = bench/lindley.c

.PHONY: bench docs errors fit fuzz results

docs: weir$(EXEEXT)
	for page in keys columns; do ./weir help $$page --markdown >$(srcdir)/docs/$$page.md || exit 1; done

results: weir$(EXEEXT)
	python3 $(srcdir)/results/make.py ./weir $(srcdir)/results/papers

# Needs CC=clang and -fsanitize=fuzzer-no-link in CFLAGS, as in .ci/run.
fuzz: tests/fuzz/inputs$(EXEEXT)
	$(SHELL) $(srcdir)/tests/fuzz/run.sh tests/fuzz/inputs $(srcdir) $(FUZZ_FLAGS)

# Simulations are kept in fit-cache, so these two resume.
fit: tools/fit/fit$(EXEEXT)
	$(MKDIR_P) fit-cache
	for part in smooth stepped feeder; do \
	  tools/fit/fit $$part fit-cache >coefficients.tmp && \
	  mv coefficients.tmp $(srcdir)/src/predict/$${part}_coefficients.c && \
	  $(MAKE) tools/fit/fit$(EXEEXT) || exit 1; \
	done

errors: tools/fit/fit$(EXEEXT)
	$(MKDIR_P) fit-cache
	tools/fit/fit errors fit-cache

bench/ns3_peer: bench/ns3_peer.cc
	$(MKDIR_P) bench
	g++ -O2 -std=c++17 $(srcdir)/bench/ns3_peer.cc -o $@ -lns3-internet -lns3-point-to-point -lns3-network -lns3-core

bench: weir$(EXEEXT) bench/lindley$(EXEEXT) bench/ns3_peer
	python3 $(srcdir)/bench/run.py $(BENCH_FLAGS)
