# POSIX 2008, and beyond it flock and madvise, which glibc and macOS each show under their own macro.
FEATURES = -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -D_DARWIN_C_SOURCE
AM_CPPFLAGS = -I$(srcdir)/src -I$(srcdir) $(FEATURES) $(LIBRARY_CFLAGS)
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# Fused multiply-adds would make results depend on the instruction set.
AM_CFLAGS = -std=c11 -ffp-contract=off -fno-math-errno $(OPENMP_CFLAGS) $(LTO_CFLAGS) $(WARNINGS) $(WERROR)
LDADD = libweir.a $(GSL_LIBS) $(INIH_LIBS) $(XML_LIBS) $(JSON_LIBS) $(ZLIB_LIBS) $(PCAP_LIBS) -lm
ARFLAGS = cr

include $(srcdir)/sources.am

noinst_LIBRARIES = libweir.a

bin_PROGRAMS = weir
nodist_weir_SOURCES = examples.c

examples.c: $(EXAMPLES) tools/embed.sh Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/tools/embed.sh $(srcdir) $(EXAMPLES) >$@.tmp && mv $@.tmp $@

EXTRA_PROGRAMS = tools/fit/fit tests/fuzz/inputs bench/lindley

if HAVE_CHECK
check_PROGRAMS = tests/unit
endif
tests_unit_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_DIR='"$(abs_srcdir)"' -DBUILD_DIR='"$(abs_builddir)"'
tests_unit_SOURCES += tools/fit/gradient.c tools/fit/matrix.c tools/fit/samples.c
tests_unit_CFLAGS = $(AM_CFLAGS) $(CHECK_CFLAGS)
tests_unit_LDADD = $(LDADD) $(CHECK_LIBS)

# The runner learns the suites from the SUITE(...) lines of the test files.
# The object is named through a variable, or automake would drop its own rule for it.
BUILT_SOURCES = tests/suites.h
RUNNER_OBJECT = tests/unit-main.$(OBJEXT)
$(RUNNER_OBJECT): tests/suites.h
tests/suites.h: $(tests_unit_SOURCES) Makefile
	$(AM_V_GEN)$(MKDIR_P) tests && { printf '#define SUITES(X)'; cd $(srcdir) && \
	  sed -n 's/^SUITE(\([a-z_0-9]*\),.*/ X(\1)/p' $(tests_unit_SOURCES) | tr -d '\n'; echo; } >$@.tmp && mv $@.tmp $@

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
	rm -f "$(DESTDIR)$(completiondir)/weir"
	for folder in $(MANUAL); do \
	  for file in $(srcdir)/$$folder/*; do rm -f "$(DESTDIR)$(docdir)/$$folder/`basename $$file`"; done; \
	done

EXTRA_DIST = \
    $(EXAMPLES) $(MANUAL) quickstart tools/completion.bash tools/embed.sh tools/install-packages \
    tools/manpage.sh tests/data tests/fuzz/run.sh tests/includes.sh tests/install.sh tests/links.sh tests/slurm.sh \
    bench/ns3_peer.cc bench/run.py $(srcdir)/results/*.py
CLEANFILES = examples.c tests/suites.h weir.1 bench/ns3_peer $(EXTRA_PROGRAMS)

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
	  mv coefficients.tmp $(srcdir)/src/predict/learned/$${part}_coefficients.c && \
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
