AC_INIT([bgpd_ext], [0.3.0], [], [frr-bgpd-ext])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects no-define tar-pax -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
AM_PATH_PYTHON([3.7])
AC_CHECK_TOOL([READELF], [readelf], [no])
AS_IF([test "$READELF" = no], [AC_MSG_ERROR([readelf, from binutils, is needed])])

AC_ARG_WITH([frr],
  [AS_HELP_STRING([--with-frr=DIR], [the build directory of FRR 10.3 or 10.7, with the patches of bgpd_ext])],
  [], [AC_MSG_ERROR([give FRR's build directory with --with-frr=DIR])])
AS_IF([test -f "$with_frr/config.h" && test -x "$with_frr/lib/clippy"], [],
  [AC_MSG_ERROR([$with_frr holds no built FRR])])
AC_SUBST([FRR_BUILD], [$(cd "$with_frr" && pwd)])
AC_SUBST([FRR_SOURCE], [$(sed -n 's/^abs_top_srcdir = //p' "$with_frr/Makefile")])
AC_SUBST([FRR_SBINDIR], [$(sed -n 's/^sbindir = //p' "$with_frr/Makefile")])
dnl The unit tests link bgpd's code, as FRR's own tests do. With VNC that is two archives.
AC_SUBST([BGPD_ARCHIVES],
  [$(echo $(find "$FRR_BUILD/bgpd" -name libbgp.a -o -name librfp.a | sort))])
dnl Those need the libraries that FRR's options bring, such as Lua.
AC_SUBST([BGPD_LIBS], [$(echo $(sed -n 's/^\(UST_\)\?LIBS = //p' "$with_frr/Makefile"))])
AS_IF([test -f "$FRR_SOURCE/lib/module_hooks.h"], [],
  [AC_MSG_ERROR([the FRR in $with_frr lacks the patches of bgpd_ext: apply its series from frr/ and build it again])])

frr_version=$(sed -n 's/^PACKAGE_VERSION = //p' "$with_frr/Makefile")
AS_CASE([$frr_version.], [10.3[[.-]]*], [frr_release=10.3], [10.7[[.-]]*], [frr_release=10.7],
  [AC_MSG_ERROR([$with_frr holds FRR $frr_version, and the module is for 10.3 and 10.7])])
AM_CONDITIONAL([FRR_10_7], [test "$frr_release" = 10.7])

AC_ARG_WITH([moduledir],
  [AS_HELP_STRING([--with-moduledir=DIR], [FRR's module directory @<:@LIBDIR/frr/modules@:>@])],
  [], [with_moduledir='${libdir}/frr/modules'])
AC_SUBST([moduledir], [$with_moduledir])

PKG_CHECK_MODULES([DEPS], [libyang >= 2.1.128 json-c libpcre2-8])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])
AC_REQUIRE_AUX_FILE([test-driver])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
