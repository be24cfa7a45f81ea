AC_PREREQ([2.69])
AC_INIT([Tamarack], [1.0.0], [], [tamarack])
AC_CONFIG_SRCDIR([amr/step.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing (Debian package pkg-config)])])
PKG_PROG_PKG_CONFIG

# Each version is the first with all that we use. StarPU 1.4 also installs files named for 1.3, so it
# is tried first. MPI's modules bear their makers' versions, so its own is checked below.
TMK_REQUIRE([STARPU], [starpu-1.4 starpu-1.3], [1.3.0], [StarPU], [libstarpu-dev])
TMK_REQUIRE([MPI], [mpi-c ompi-c mpich], [], [MPI], [libopenmpi-dev])
TMK_REQUIRE([HDF5], [hdf5-mpi hdf5-openmpi hdf5-mpich hdf5], [1.10.2], [HDF5], [libhdf5-openmpi-dev])
TMK_REQUIRE([HWLOC], [hwloc], [2.0], [hwloc], [libhwloc-dev])
TMK_REQUIRE([INIH], [inih], [], [inih], [libinih-dev])
TMK_REQUIRE([XXHASH], [libxxhash], [0.8.0], [xxHash], [libxxhash-dev])
TMK_REQUIRE([CAIRO], [cairo-png], [1.10], [cairo], [libcairo2-dev])
TMK_REQUIRE_CVODE
TMK_STOP_IF_MISSING

# The headers have the last word, as a user may give a library's flags in place of its module.
TMK_REQUIRE_HEADER([$STARPU_CFLAGS], [starpu_config.h],
  [STARPU_MAJOR_VERSION * 100 + STARPU_MINOR_VERSION >= 103], [StarPU 1.3 or later])
TMK_REQUIRE_HEADER([$MPI_CFLAGS], [mpi.h], [MPI_VERSION >= 3], [an MPI of standard 3.0 or later])
TMK_REQUIRE_HEADER([$HDF5_CFLAGS $MPI_CFLAGS], [hdf5.h], [H5_VERSION_GE(1, 10, 2)],
  [HDF5 1.10.2 or later])
TMK_REQUIRE_HEADER([$HWLOC_CFLAGS], [hwloc.h], [HWLOC_API_VERSION >= 0x20000], [hwloc 2.0 or later])
TMK_REQUIRE_HEADER([$INIH_CFLAGS], [ini.h], [sizeof &ini_parse_stream],
  [an inih with ini_parse_stream])
TMK_REQUIRE_HEADER([$XXHASH_CFLAGS], [xxhash.h], [XXH_VERSION_NUMBER >= 800], [xxHash 0.8 or later])
TMK_REQUIRE_HEADER([$CAIRO_CFLAGS], [cairo.h], [CAIRO_VERSION >= 11000], [cairo 1.10 or later])
TMK_REQUIRE_HEADER([$CVODE_CFLAGS $MPI_CFLAGS], [sundials/sundials_config.h],
  [SUNDIALS_VERSION_MAJOR >= 6], [SUNDIALS 6.0 or later])
TMK_STOP_IF_MISSING
TMK_FIND_MPIEXEC

# Only "make check" needs these, and it says so if they are missing.
TMK_REQUIRE([CHECK], [check], [0.11], [Check], [check])
AM_CONDITIONAL([HAVE_CHECK], [test $tmk_found = yes])
AC_ARG_VAR([PYTHON], [Python 3 with numpy, h5py, pytest, yt and ParaView, for the tests and benchmarks])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin$PATH_SEPARATOR$PATH])

# Fused multiply-adds would make results depend on the processor.
TMK_CFLAGS="-std=c11 -pthread -ffp-contract=off -fno-math-errno -fno-trapping-math -fopenmp-simd"
TMK_ADD_FLAGS([TMK_CFLAGS], [-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wundef \
  -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wno-missing-field-initializers -Wno-missing-braces])
# Without this, GCC copies the kernels' structures of vectors through memory.
TMK_ADD_FLAGS([TMK_CFLAGS], [--param=sra-max-scalarization-size-Ospeed=8192])
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [TMK_CFLAGS="$TMK_CFLAGS -Werror"])
AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
  [TMK_CFLAGS="$TMK_CFLAGS -fsanitize=address,undefined -fno-sanitize-recover=all"])
AC_SUBST([TMK_CFLAGS])
AC_ARG_ENABLE([debug], [AS_HELP_STRING([--enable-debug], [check the mesh and its data at every step])])
AS_IF([test "$enable_debug" = yes], [tmk_debug=1], [tmk_debug=0])
AC_DEFINE_UNQUOTED([TMK_DEBUG], [$tmk_debug], [Whether runs check their invariants.])

# inih comes before MPI, as UCX exports a copy of its own.
TMK_LIBS="$INIH_LIBS $STARPU_LIBS $HDF5_LIBS $MPI_LIBS $HWLOC_LIBS $XXHASH_LIBS"
TMK_LIBS="$TMK_LIBS $CAIRO_LIBS $CVODE_LIBS -pthread -lm"
AS_IF([test "$enable_sanitizers" = yes], [TMK_LIBS="$TMK_LIBS -fsanitize=address,undefined"])
AC_SUBST([TMK_LIBS])
TMK_CHOOSE_SIMD

AC_CONFIG_FILES([Makefile tamarack.pc])
AC_OUTPUT
