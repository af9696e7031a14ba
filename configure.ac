AC_PREREQ([2.69])
AC_INIT([btftop], [1.0.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([1.15 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_SUBST([ARFLAGS], [cr])
AM_PROG_AR
AC_PROG_RANLIB
AC_SYS_LARGEFILE
AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([POSIX threads are needed])])
AC_SEARCH_LIBS([llround], [m])
dnl Some 32-bit processors have no 64-bit atomic instructions.
AS_IF([test "$(getconf LONG_BIT)" = 32], [AC_SEARCH_LIBS([__atomic_load_8], [atomic])])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is needed to generate configure])])
PKG_PROG_PKG_CONFIG
PKG_CHECK_MODULES([NCURSES], [ncursesw >= 6.1], [],
    [AC_MSG_ERROR([ncursesw 6.1 or later is needed (Debian: libncurses-dev)])])
PKG_CHECK_MODULES([TERMKEY], [termkey >= 0.20], [],
    [AC_MSG_ERROR([libtermkey is needed (Debian: libtermkey-dev)])])
PKG_CHECK_MODULES([INIH], [inih], [], [AC_MSG_ERROR([inih is needed (Debian: libinih-dev)])])

PKG_CHECK_MODULES([ZLIB], [zlib], [], [AC_MSG_ERROR([zlib is needed (Debian: zlib1g-dev)])])

AC_ARG_WITH([isal], [AS_HELP_STRING([--without-isal], [unpack gzip with zlib, which is slower])],
    [], [with_isal=check])
AS_IF([test "$with_isal" != no],
    [PKG_CHECK_MODULES([ISAL], [libisal >= 2.30],
        [ZLIB_LIBS=
         AC_DEFINE([HAVE_ISAL], [1], [Define to unpack gzip with ISA-L.])],
        [AS_IF([test "$with_isal" = yes], [AC_MSG_ERROR([ISA-L was not found])])])])

AC_ARG_WITH([libarchive],
    [AS_HELP_STRING([--without-libarchive], [read no archives, and no compression but gzip])],
    [], [with_libarchive=check])
AS_IF([test "$with_libarchive" != no],
    [PKG_CHECK_MODULES([ARCHIVE], [libarchive >= 3.3.3],
        [with_libarchive=yes
         AC_DEFINE([HAVE_LIBARCHIVE], [1], [Define to read compressed files.])],
        [AS_IF([test "$with_libarchive" = yes], [AC_MSG_ERROR([libarchive was not found])])
         AC_MSG_WARN([libarchive was not found: only plain and gzipped traces can be read])
         with_libarchive=no])])
AC_SUBST([with_libarchive])

dnl libarchive stands in for each of these, but gives less of a file that is cut short.
AC_ARG_WITH([codecs],
    [AS_HELP_STRING([--without-codecs], [leave bzip2, xz and zstd to libarchive])],
    [], [with_codecs=$with_libarchive])
CODEC_LIBS=
AC_DEFUN([BTFTOP_CODEC],
    [have_codec=no
     AC_CHECK_HEADER([$2], [AC_CHECK_LIB([$3], [$4], [have_codec=yes])])
     AS_IF([test "$have_codec" = yes],
        [CODEC_LIBS="$CODEC_LIBS -l$3"
         AC_DEFINE([HAVE_$1], [1], [Define to unpack with lib$3.])],
        [AC_MSG_WARN([lib$3 was not found (Debian: lib$3-dev)])
         with_codecs=no])])
AS_IF([test "$with_codecs" != no],
    [BTFTOP_CODEC([BZIP2], [bzlib.h], [bz2], [BZ2_bzDecompress])
     BTFTOP_CODEC([LZMA], [lzma.h], [lzma], [lzma_stream_decoder])
     BTFTOP_CODEC([ZSTD], [zstd.h], [zstd], [ZSTD_DCtx_setParameter])])
AC_SUBST([CODEC_LIBS])
AC_SUBST([with_codecs])

AC_ARG_WITH([expat], [AS_HELP_STRING([--without-expat], [read no AMALTHEA models])],
    [], [with_expat=check])
AS_IF([test "$with_expat" != no],
    [PKG_CHECK_MODULES([EXPAT], [expat >= 2.2],
        [with_expat=yes
         AC_DEFINE([HAVE_EXPAT], [1], [Define to read AMALTHEA models.])],
        [AS_IF([test "$with_expat" = yes], [AC_MSG_ERROR([expat was not found])])
         AC_MSG_WARN([expat was not found: --model will not work])
         with_expat=no])])
AC_SUBST([with_expat])

dnl For make static/btftop. libarchive wants libxml2 only for a format that is not read.
static_packages="ncursesw termkey unibilium inih zlib"
AS_IF([test "$with_libarchive" = yes], [static_packages="$static_packages libarchive"])
AS_IF([test "$with_expat" = yes], [static_packages="$static_packages expat"])
STATIC_LIBS=$($PKG_CONFIG --static --libs $static_packages 2>/dev/null | sed 's/-lxml2//')
STATIC_LIBS="$STATIC_LIBS $CODEC_LIBS"
AC_SUBST([STATIC_LIBS])

dnl Only the tests need these.
PKG_CHECK_MODULES([CHECK], [check >= 0.13], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
AC_CHECK_PROGS([PYTHON], [python3], [python3])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_ARG_ENABLE([assertions],
    [AS_HELP_STRING([--enable-assertions], [check invariants on hot paths too, as the tests do])])
AS_IF([test "$enable_assertions" = yes],
    [AC_DEFINE([BTFTOP_CHECKED], [1], [Define to check invariants on hot paths.])])
AM_CONDITIONAL([CHECKED], [test "$enable_assertions" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
