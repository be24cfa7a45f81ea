# TMK_REQUIRE(PREFIX, MODULES, LIBRARY, DEBIAN-PACKAGE)
# Sets PREFIX_CFLAGS and PREFIX_LIBS from the first of the pkg-config MODULES that exists, unless
# the user has set them. A missing library is added to tmk_missing, with its package.
AC_DEFUN([TMK_REQUIRE], [
  tmk_found=no
  for tmk_module in $2; do
    PKG_CHECK_MODULES([$1], [$tmk_module], [tmk_found=yes], [:])
    test $tmk_found = yes && break
  done
  AS_IF([test $tmk_found = yes], [
    # As system headers, theirs stay out of our warnings.
    $1_CFLAGS=`echo " $[$1]_CFLAGS" | sed 's| -I/usr/include | |g; s| -I| -isystem |g'`
  ], [
    tmk_missing="$tmk_missing
  $3 (Debian package $4)"
  ])
])

# TMK_STOP_IF_MISSING
AC_DEFUN([TMK_STOP_IF_MISSING], [
  AS_IF([test -n "$tmk_missing"], [AC_MSG_ERROR([these libraries are missing:$tmk_missing
Install them, or add their .pc files to PKG_CONFIG_PATH.])])
])
