ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE $(STARPU_CFLAGS) $(HDF5_CFLAGS) $(MPI_CFLAGS) $(HWLOC_CFLAGS) \
  $(INIH_CFLAGS) $(XXHASH_CFLAGS) $(CAIRO_CFLAGS)
AM_CFLAGS = $(TMK_CFLAGS)

## The library

lib_LTLIBRARIES = libtamarack.la
include_HEADERS = tamarack.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = tamarack.pc

libtamarack_la_SOURCES =
include base/files.am
include input/files.am
include physics/files.am
include schemes/files.am
include runtime/files.am
include amr/files.am
include io/files.am
include case/files.am
include driver/files.am
libtamarack_la_LIBADD = $(noinst_LTLIBRARIES) $(TMK_LIBS)

noinst_LTLIBRARIES =
if WITH_BASELINE
noinst_LTLIBRARIES += libbaseline.la
endif
if WITH_AVX2
noinst_LTLIBRARIES += libavx2.la
endif
if WITH_AVX512
noinst_LTLIBRARIES += libavx512.la
endif
libbaseline_la_SOURCES = $(kernel_sources)
libbaseline_la_CFLAGS = $(AM_CFLAGS) -DTMK_LANES=2
libavx2_la_SOURCES = $(kernel_sources)
libavx2_la_CFLAGS = $(AM_CFLAGS) -DTMK_LANES=4 -mavx2
libavx512_la_SOURCES = $(kernel_sources)
libavx512_la_CFLAGS = $(AM_CFLAGS) -DTMK_LANES=8 -mavx512f -mavx512dq

## Programs and cases

LDADD = libtamarack.la
include apps/files.am
dist_man_MANS = docs/man/tamarack.1 docs/man/euler3d.1 docs/man/tamarack-plot.1

exampledir = $(pkgdatadir)/examples/shallow_water
dist_example_DATA = examples/shallow_water/shallow_water.c examples/shallow_water/dam_break.ini \
  examples/shallow_water/harbour.ini
# Naming the directory bench would run the target of that name.
EXTRA_DIST = README.md docs scripts tests/data tests/runs tests/run-tests .clang-format \
  tests/programs/faulty.c .clang-tidy .ci \
  bench/bench.py bench/compare.py bench/profiles.py bench/suites.py

# No list names a header. All are distributed.
dist-hook:
	cd $(srcdir) && find $(c_directories) -name '*.h' | while read -r header; do \
	  $(MKDIR_P) "$(abs_builddir)/$(distdir)/$${header%/*}" && \
	  cp -p "$$header" "$(abs_builddir)/$(distdir)/$$header" || exit 1; done
c_directories = base input physics schemes runtime amr io case driver apps tests

## Tests and benchmarks

include tests/files.am

bench: all
	$(PYTHON) -B $(srcdir)/bench/bench.py --program apps/tamarack $(BENCH_FLAGS)

comparison: all
	$(PYTHON) -B $(srcdir)/bench/compare.py --program apps/tamarack $(COMPARISON_FLAGS)

print-compile-flags:
	@echo $(DEFS) -I$(abs_builddir) -I$(abs_srcdir) $(AM_CPPFLAGS) $(CHECK_CFLAGS) -std=c11

.PHONY: bench check-unit comparison print-compile-flags
