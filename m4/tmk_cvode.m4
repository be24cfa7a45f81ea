# TMK_REQUIRE_CVODE
# Sets CVODE_LIBS unless the user has, as SUNDIALS has no pkg-config module. From version 7 on, part
# of it is in a second library. A missing one is added to tmk_missing.
AC_DEFUN([TMK_REQUIRE_CVODE], [
  AC_ARG_VAR([CVODE_CFLAGS], [C compiler flags for SUNDIALS' CVODE])
  AC_ARG_VAR([CVODE_LIBS], [linker flags for SUNDIALS' CVODE])
  AS_IF([test -z "$CVODE_LIBS"], [
    AC_CHECK_LIB([sundials_core], [SUNContext_Create], [tmk_core=-lsundials_core], [tmk_core=], [-lm])
    AC_CHECK_LIB([sundials_cvode], [CVodeCreate], [CVODE_LIBS="-lsundials_cvode $tmk_core"], [
      tmk_missing="$tmk_missing
  SUNDIALS' CVODE, version 6.0 or later (Debian package libsundials-dev)"], [$tmk_core -lm])
  ])
])
