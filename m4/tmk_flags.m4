# TMK_ADD_FLAGS(VARIABLE, FLAGS)
# Appends to VARIABLE those of FLAGS that the C compiler accepts.
AC_DEFUN([TMK_ADD_FLAGS], [
  for tmk_flag in $2; do
    tmk_saved_CFLAGS=$CFLAGS
    CFLAGS="$CFLAGS -Werror $tmk_flag"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([extern int nothing;])], [$1="$$1 $tmk_flag"])
    CFLAGS=$tmk_saved_CFLAGS
  done
])
