ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE $(STARPU_CFLAGS) $(HDF5_CFLAGS) $(MPI_CFLAGS) $(HWLOC_CFLAGS) \
  $(INIH_CFLAGS) $(XXHASH_CFLAGS) $(CAIRO_CFLAGS)
AM_CFLAGS = $(TMK_CFLAGS)

## The library

lib_LTLIBRARIES = libtamarack.la
include_HEADERS = tamarack.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = tamarack.pc

noinst_LTLIBRARIES = libbaseline.la
libtamarack_la_SOURCES = \
  base/clock.h base/error.c base/error.h base/fatal.c base/fatal.h base/file.c base/file.h \
  base/isa.c base/isa.h base/memory.c base/memory.h base/simd.h base/text.c base/text.h \
  physics/acoustics/acoustics.h physics/advection/advection.h physics/custom/custom.c \
  physics/custom/custom.h physics/euler/euler.h physics/euler/exact.h physics/euler/riemann.h \
  physics/euler/roe.h physics/euler/splitting.h physics/fan.h physics/fluid/boundaries.c \
  physics/fluid/boundaries.h physics/fluid/fluid.h physics/fluid/gases.h physics/fluid/vortex.h \
  physics/gas.h physics/linear.h physics/medium.h physics/mhd/mhd.h physics/mhd/riemann.h \
  physics/mhd/waves.h physics/staggered/staggered.h physics/state.h physics/system.h \
  physics/system_kernels.h schemes/children.h schemes/ctu/corrector.h schemes/ctu/ctu.h \
  schemes/ctu/dissipation.h schemes/ctu/predictor.h schemes/ctu/reconstruct.h schemes/ctu/sweep.h \
  schemes/ctu/tile.h schemes/custom/custom.h schemes/custom/pencil.h schemes/flux.h \
  schemes/fractions.c schemes/fractions.h schemes/limiter.h schemes/prolong.h schemes/registry.c \
  schemes/registry.h schemes/remap/baselines.h schemes/remap/grid.h schemes/remap/lagrange.h \
  schemes/remap/remap.h schemes/remap/transport.h schemes/repair.c schemes/repair.h \
  schemes/scheme.h schemes/split/predictors.h schemes/split/slab.h schemes/split/split.h \
  schemes/split/sweep.h schemes/tiling.h schemes/wave/arrays.h schemes/wave/fixup.h \
  schemes/wave/normal.h schemes/wave/transverse.h schemes/wave/wave.h schemes/weno/bounds.h \
  schemes/weno/centred.h schemes/weno/diffusion.h schemes/weno/faces.h schemes/weno/prolong.h \
  schemes/weno/subgrid.h schemes/weno/tile.h schemes/weno/upwind.h schemes/weno/weno.h \
  runtime/calibration.c runtime/calibration.h runtime/graphviz.c runtime/internal.h \
  runtime/launcher.c runtime/launcher.h runtime/limits.c runtime/limits.h runtime/message.c \
  runtime/paje.c runtime/placement.c runtime/placement.h runtime/pool.c runtime/pool.h \
  runtime/predict.c runtime/ranks.c runtime/ranks.h runtime/record.c runtime/record.h \
  runtime/runtime.c runtime/runtime.h runtime/shared_file.c runtime/shared_file.h \
  runtime/simulate.c runtime/simulate.h runtime/start.c runtime/task.c runtime/workers.c \
  amr/codelets.c amr/estimate.c amr/estimate.h amr/hierarchy.c amr/hierarchy.h amr/io/canvas.c \
  amr/io/canvas.h amr/io/checkpoint.c amr/io/checkpoint.h amr/io/checksum.c amr/io/checksum.h \
  amr/io/directory.c amr/io/directory.h amr/io/fields.c amr/io/fields.h amr/io/gauges.c \
  amr/io/gauges.h amr/io/h5.c amr/io/h5.h amr/io/history.c amr/io/history.h amr/io/mapped.c \
  amr/io/mapped.h amr/io/output.c amr/io/output.h amr/io/picture.c amr/io/picture.h amr/io/plot.c \
  amr/io/plot.h amr/io/restore.c amr/io/restore.h amr/io/snapshot.c amr/io/snapshot.h \
  amr/io/statistics.c amr/io/statistics.h amr/io/table.c amr/io/table.h amr/io/vtkhdf.c \
  amr/io/vtkhdf.h amr/mesh/box.c amr/mesh/box.h amr/mesh/cluster.c amr/mesh/cluster.h \
  amr/mesh/curve.c amr/mesh/curve.h amr/mesh/gridding.c amr/mesh/gridding.h amr/mesh/invariants.c \
  amr/mesh/invariants.h amr/mesh/layout.c amr/mesh/layout.h amr/plan/body.c amr/plan/body.h \
  amr/plan/coupling.c amr/plan/coupling.h amr/plan/fill.c amr/plan/fill.h amr/plan/gather.c \
  amr/plan/gather.h amr/plan/level.c amr/plan/level.h amr/plan/medium.c amr/plan/medium.h \
  amr/run.c amr/run.h amr/setup.h amr/start.c amr/start.h amr/step.c amr/step.h \
  amr/tasks/advance.c amr/tasks/advance.h amr/tasks/block.c amr/tasks/block.h amr/tasks/body.c \
  amr/tasks/body.h amr/tasks/boundary.c amr/tasks/boundary.h amr/tasks/debug.c amr/tasks/debug.h \
  amr/tasks/fill.c amr/tasks/fill.h amr/tasks/halo.c amr/tasks/halo.h amr/tasks/initial.c \
  amr/tasks/initial.h amr/tasks/inspect.c amr/tasks/inspect.h amr/tasks/interpolate.c \
  amr/tasks/interpolate.h amr/tasks/job.c amr/tasks/job.h amr/tasks/ledger.c amr/tasks/ledger.h \
  amr/tasks/multiresolution.c amr/tasks/multiresolution.h amr/tasks/remesh.c amr/tasks/remesh.h \
  amr/tasks/richardson.c amr/tasks/richardson.h amr/tasks/side.c amr/tasks/side.h \
  amr/tasks/source.c amr/tasks/source.h amr/tasks/synchronise.c amr/tasks/synchronise.h \
  amr/tasks/tag.c amr/tasks/tag.h amr/timestep.c amr/timestep.h apps/case/blame.c \
  apps/case/bytecode.c apps/case/bytecode.h apps/case/case.c apps/case/case.h apps/case/compile.c \
  apps/case/compile.h apps/case/complete.c apps/case/decode.c apps/case/decode.h \
  apps/case/describe.c apps/case/entries.c apps/case/entries.h apps/case/evaluator.c \
  apps/case/evaluator.h apps/case/faults.c apps/case/faults.h apps/case/fields.c \
  apps/case/fields.h apps/case/formula.c apps/case/formula.h apps/case/keys.c apps/case/keys.h \
  apps/case/medium.c apps/case/medium.h apps/case/probes.c apps/case/probes.h apps/case/program.c \
  apps/case/program.h apps/case/reader.c apps/case/reader.h apps/case/restart.c apps/case/rules.c \
  apps/case/rules.h apps/case/sides.c apps/case/sides.h apps/driver/claim.c apps/driver/console.c \
  apps/driver/load.c apps/driver/main.c apps/driver/options.c apps/driver/options.h \
  apps/driver/session.h apps/driver/simulate.c apps/driver/studies.c apps/driver/summary.c
libtamarack_la_LIBADD = libbaseline.la $(TMK_LIBS)

# Compiled once for each vector width.
kernel_sources = \
  schemes/builds/acoustics_1d.c schemes/builds/acoustics_2d.c schemes/builds/acoustics_3d.c \
  schemes/builds/acoustics_mapped_2d.c schemes/builds/advection_1d.c \
  schemes/builds/advection_2d.c schemes/builds/advection_3d.c schemes/builds/custom_1d.c \
  schemes/builds/custom_2d.c schemes/builds/custom_3d.c schemes/builds/euler_1d.c \
  schemes/builds/euler_2d.c schemes/builds/euler_3d.c schemes/builds/euler_mapped_2d.c \
  schemes/builds/fluid_1d.c schemes/builds/fluid_2d.c schemes/builds/fluid_3d.c \
  schemes/builds/lagrange_1d.c schemes/builds/mhd_1d.c schemes/builds/mhd_2d.c \
  schemes/builds/mhd_3d.c schemes/builds/remap_1d.c schemes/builds/remap_2d.c
libbaseline_la_SOURCES = $(kernel_sources)
libbaseline_la_CFLAGS = $(AM_CFLAGS) -DTMK_LANES=2
if X86_64
noinst_LTLIBRARIES += libavx2.la libavx512.la
libtamarack_la_LIBADD += libavx2.la libavx512.la
libavx2_la_SOURCES = $(kernel_sources)
libavx2_la_CFLAGS = $(AM_CFLAGS) -DTMK_LANES=4 -mavx2
libavx512_la_SOURCES = $(kernel_sources)
libavx512_la_CFLAGS = $(AM_CFLAGS) -DTMK_LANES=8 -mavx512f -mavx512dq
endif

## Programs and cases

LDADD = libtamarack.la
bin_PROGRAMS = apps/tamarack apps/euler3d apps/tamarack-plot
apps_tamarack_plot_SOURCES = apps/plot/commands.h apps/plot/diff.c apps/plot/file.c \
  apps/plot/file.h apps/plot/line.c apps/plot/main.c
dist_man_MANS = docs/man/tamarack.1 docs/man/euler3d.1 docs/man/tamarack-plot.1

exampledir = $(pkgdatadir)/examples/shallow_water
dist_example_DATA = examples/shallow_water/shallow_water.c examples/shallow_water/dam_break.ini \
  examples/shallow_water/harbour.ini
casesdir = $(pkgdatadir)/cases
dist_cases_DATA = \
  apps/cases/acoustics_interface.ini apps/cases/acoustics_leaving.ini apps/cases/blast3d.ini \
  apps/cases/blast_waves.ini apps/cases/box_blast.ini apps/cases/brio_wu.ini \
  apps/cases/busy3d.ini apps/cases/couette.ini apps/cases/double_mach.ini \
  apps/cases/double_mach_uniform.ini apps/cases/einfeldt.ini apps/cases/explosion2d.ini \
  apps/cases/explosion3d_amr.ini apps/cases/field_loop.ini apps/cases/gaussian.ini \
  apps/cases/hump.ini apps/cases/lax.ini apps/cases/leblanc.ini apps/cases/mhd_blast3d.ini \
  apps/cases/orszag_tang.ini apps/cases/orszag_tang_multiresolution.ini apps/cases/quadrants.ini \
  apps/cases/radial3d.ini apps/cases/rayleigh_taylor.ini apps/cases/refraction.ini \
  apps/cases/richtmyer_meshkov.ini apps/cases/richtmyer_meshkov_converging.ini \
  apps/cases/richtmyer_meshkov_small.ini apps/cases/rotor.ini apps/cases/sedov3d.ini \
  apps/cases/sedov3d_wave.ini apps/cases/shu_osher.ini apps/cases/sod.ini \
  apps/cases/taylor_green.ini apps/cases/wedge.ini

# Naming the directory bench would run the target of that name.
EXTRA_DIST = README.md docs scripts tests/data tests/runs tests/run-tests .clang-format \
  tests/programs/faulty.c .clang-tidy .ci \
  bench/bench.py bench/compare.py bench/profiles.py bench/suites.py

## Tests and benchmarks

if HAVE_CHECK
check_PROGRAMS = tests/unit tests/programs/decay
tests_unit_SOURCES = \
  tests/units/case.c tests/units/euler.c tests/units/fluxes.h tests/units/formula.c \
  tests/units/gridding.c tests/units/kernels.c tests/units/machine.c tests/units/main.c \
  tests/units/mesh.c tests/units/mhd.c tests/units/runtime.c tests/units/units.h
tests_unit_CFLAGS = $(AM_CFLAGS) $(CHECK_CFLAGS)
tests_unit_LDADD = libtamarack.la $(CHECK_LIBS)
endif

# Preloaded by tests, so it is built without libtool, which makes no shared objects here.
tests/programs/faulty.so: tests/programs/faulty.c
	$(AM_V_CCLD)$(MKDIR_P) tests/programs && $(CC) -D_GNU_SOURCE $(MPI_CFLAGS) $(CFLAGS) -shared \
	  -fPIC -o $@ $(srcdir)/tests/programs/faulty.c -ldl
CLEANFILES = tests/programs/faulty.so

check-local: $(check_PROGRAMS) tests/programs/faulty.so
	CC='$(CC)' PYTHON='$(PYTHON)' $(srcdir)/tests/run-tests $(PYTEST_FLAGS)

bench: all
	$(PYTHON) -B $(srcdir)/bench/bench.py --program apps/tamarack $(BENCH_FLAGS)

comparison: all
	$(PYTHON) -B $(srcdir)/bench/compare.py --program apps/tamarack $(COMPARISON_FLAGS)

# For scripts/test, which reuses the kernels that distcheck would throw away.
keep-kernels:
	cp -R schemes/builds '$(KERNELS)'

print-compile-flags:
	@echo $(DEFS) -I$(abs_builddir) -I$(abs_srcdir) $(AM_CPPFLAGS) $(CHECK_CFLAGS) -std=c11

.PHONY: bench comparison keep-kernels print-compile-flags
