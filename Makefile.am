ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE $(STARPU_CFLAGS) $(HDF5_CFLAGS) $(MPI_CFLAGS) $(HWLOC_CFLAGS) \
  $(CVODE_CFLAGS) $(INIH_CFLAGS) $(XXHASH_CFLAGS) $(CAIRO_CFLAGS)
AM_CFLAGS = $(TMK_CFLAGS)

## The library

lib_LIBRARIES = libtamarack.a
include_HEADERS = tamarack.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = tamarack.pc

libtamarack_a_SOURCES =
include base/files.am
include input/files.am
include physics/files.am
include schemes/files.am
include schemes/widths.am
include runtime/files.am
include amr/files.am
include operators/files.am
include io/files.am
include case/files.am
include driver/files.am
libtamarack_a_LIBADD = $(kernel_objects)
libtamarack_a_DEPENDENCIES = $(kernel_objects)
# Files in different folders may share a name, so none may replace another.
libtamarack_a_AR = $(AR) cq

# The lists of builds and of modules are their registries. This gives them to the C code.
DISTCLEANFILES = registered.h
registered.h: Makefile
	$(AM_V_GEN)each() { printf '#define %s(X)' "$$1"; shift; \
	  for file; do printf ' X(%s)' "$$(basename "$$file" .c)"; done; echo; }; \
	{ each TMK_EACH_BUILD $(builds); each TMK_EACH_MODULE $(modules); } >$@
$(libtamarack_a_OBJECTS): | registered.h

## Programs and cases

LDADD = libtamarack.a $(TMK_LIBS)
include apps/files.am
dist_man_MANS = docs/man/tamarack.1 docs/man/euler3d.1 docs/man/tamarack-plot.1

exampledir = $(pkgdatadir)/examples/shallow_water
dist_example_DATA = examples/shallow_water/shallow_water.c examples/shallow_water/dam_break.ini \
  examples/shallow_water/harbour.ini
# Naming the directory bench would run the target of that name.
EXTRA_DIST = README.md docs scripts tests/data tests/runs tests/run-tests .clang-format \
  tests/programs/faulty.c .clang-tidy .ci \
  bench/accuracy.py bench/bench.py bench/compare.py bench/delay_line.py bench/profiles.py \
  bench/scaling.py bench/suites.py bench/two-hosts

# No list names a header. All are distributed.
dist-hook:
	cd $(srcdir) && find $(c_directories) -name '*.h' | while read -r header; do \
	  $(MKDIR_P) "$(abs_builddir)/$(distdir)/$${header%/*}" && \
	  cp -p "$$header" "$(abs_builddir)/$(distdir)/$$header" || exit 1; done
c_directories = base input physics schemes runtime amr operators io case driver apps tests

## Tests and benchmarks

include tests/files.am

noinst_PROGRAMS = bench/regrid

bench: all
	$(PYTHON) -B $(srcdir)/bench/bench.py --program apps/tamarack $(BENCH_FLAGS)

accuracy: all
	$(PYTHON) -B $(srcdir)/bench/accuracy.py --program apps/tamarack $(ACCURACY_FLAGS)

comparison: all
	$(PYTHON) -B $(srcdir)/bench/compare.py --program apps/tamarack $(COMPARISON_FLAGS)

scaling: all
	$(PYTHON) -B $(srcdir)/bench/scaling.py --program apps/tamarack $(SCALING_FLAGS)

print-compile-flags: registered.h
	@echo $(DEFS) -I$(abs_builddir) -I$(abs_srcdir) $(AM_CPPFLAGS) $(CHECK_CFLAGS) -std=c11

.PHONY: accuracy bench check-unit comparison print-compile-flags scaling
