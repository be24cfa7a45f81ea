# TMK_CHOOSE_SIMD
# Handles --with-simd. For each vector width, it sets the conditional WITH_X and defines TMK_WITH_X.
AC_DEFUN([TMK_CHOOSE_SIMD], [
  AC_ARG_WITH([simd], [AS_HELP_STRING([--with-simd=WIDTH],
    [build kernels for one vector width: native (this processor's widest), avx512, avx2 or
     baseline; by default all])], [], [with_simd=all])
  AS_CASE([$host_cpu:$with_simd],
    [x86_64:all], [tmk_simd="baseline avx2 avx512"],
    [x86_64:avx2 | x86_64:avx512], [tmk_simd=$with_simd],
    [x86_64:native], [
      tmk_simd=baseline
      TMK_IF_PROCESSOR([__builtin_cpu_supports("avx2")], [tmk_simd=avx2])
      TMK_IF_PROCESSOR([__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")],
        [tmk_simd=avx512])],
    [*:all | *:native | *:baseline], [tmk_simd=baseline],
    [AC_MSG_ERROR([--with-simd=$with_simd: choose all, native or baseline, or on x86-64 avx2 or avx512])])
  AC_MSG_NOTICE([kernels will be built for: $tmk_simd])
  m4_foreach_w([tmk_width], [baseline avx2 avx512], [
    AS_CASE([$tmk_simd], [*tmk_width*], [tmk_built=1], [tmk_built=0])
    AM_CONDITIONAL([WITH_]m4_toupper(tmk_width), [test $tmk_built = 1])
    AC_DEFINE_UNQUOTED([TMK_WITH_]m4_toupper(tmk_width), [$tmk_built],
      [Whether kernels are built for this vector width.])])
])

# TMK_IF_PROCESSOR(C-CONDITION, ACTION)
AC_DEFUN([TMK_IF_PROCESSOR], [
  AC_RUN_IFELSE([AC_LANG_PROGRAM([], [[return !($1);]])], [$2], [],
    [AC_MSG_ERROR([--with-simd=native cannot be used when cross-compiling; name the width])])
])
