# TMK_REQUIRE(PREFIX, MODULES, LEAST-VERSION, LIBRARY, DEBIAN-PACKAGE)
# Sets PREFIX_CFLAGS and PREFIX_LIBS from the first of the pkg-config MODULES that is new enough,
# unless the user has set them. A missing library is added to tmk_missing, with its package.
AC_DEFUN([TMK_REQUIRE], [
  tmk_found=no
  for tmk_module in $2; do
    PKG_CHECK_MODULES([$1], [$tmk_module[]m4_ifval([$3], [ >= $3])], [tmk_found=yes], [:])
    test $tmk_found = yes && break
  done
  AS_IF([test $tmk_found = yes], [
    # As system headers, theirs stay out of our warnings.
    $1_CFLAGS=`echo " $[$1]_CFLAGS" | sed 's| -I/usr/include | |g; s| -I| -isystem |g'`
  ], [
    tmk_missing="$tmk_missing
  $4[]m4_ifval([$3], [, version $3 or later]) (Debian package $5)"
  ])
])

# TMK_REQUIRE_HEADER(FLAGS, HEADER, CONDITION, LIBRARY)
# Adds LIBRARY to tmk_missing unless the constant CONDITION holds once HEADER is included.
AC_DEFUN([TMK_REQUIRE_HEADER], [
  AC_MSG_CHECKING([for $4])
  tmk_saved_CPPFLAGS=$CPPFLAGS
  CPPFLAGS="$CPPFLAGS $1"
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <$2>
_Static_assert($3, "");]])], [AC_MSG_RESULT([yes])], [
    AC_MSG_RESULT([no])
    tmk_missing="$tmk_missing
  $4"])
  CPPFLAGS=$tmk_saved_CPPFLAGS
])

# TMK_STOP_IF_MISSING
AC_DEFUN([TMK_STOP_IF_MISSING], [
  AS_IF([test -n "$tmk_missing"], [AC_MSG_ERROR([these libraries are missing or too old:$tmk_missing
Install them, or add their .pc files to PKG_CONFIG_PATH.])])
])
