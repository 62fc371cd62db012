AC_INIT([lcdmux], [0.2.1])
AC_CONFIG_SRCDIR([src/base/clock.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_AWK
AC_PROG_SED
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([CORE],
	[libuv >= 1.40 libmosquitto >= 2.0 libssl >= 1.1.1 libcrypto jansson >= 2.13 libutf8proc libpng
	 libevdev])

PKG_CHECK_MODULES([GPIOD], [libgpiod >= 1.6 libgpiod < 3], [],
	[AC_MSG_ERROR([libgpiod 1.6 or 2.x is needed (Debian: libgpiod-dev): $GPIOD_PKG_ERRORS])])
PKG_CHECK_EXISTS([libgpiod >= 2], [gpiod_major=2], [gpiod_major=1])
AM_CONDITIONAL([GPIOD_2], [test "$gpiod_major" = 2])

dnl OPTIONAL_PART(name, PREFIX, modules, description): built if its libraries are there.
AC_DEFUN([OPTIONAL_PART], [
	AC_ARG_ENABLE([$1], [AS_HELP_STRING([--disable-$1], [leave out $4])], [], [enable_$1=auto])
	AS_IF([test "$enable_$1" != no], [
		PKG_CHECK_MODULES([$2], [$3], [enable_$1=yes], [
			AS_IF([test "$enable_$1" = yes], [AC_MSG_ERROR([$4 needs $3])])
			enable_$1=no])])
	AS_IF([test "$enable_$1" = yes], [AC_DEFINE([WITH_$2], [1], [Define to build $4.])])
	AM_CONDITIONAL([WITH_$2], [test "$enable_$1" = yes])])

OPTIONAL_PART([drm], [DRM], [libdrm >= 2.4.112 freetype2 fontconfig], [the DRM/KMS display])
OPTIONAL_PART([web], [WEB], [libmicrohttpd], [the web page and HTTP API])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_ARG_ENABLE([sanitizers],
	[AS_HELP_STRING([--disable-sanitizers], [build the tests without ASan and UBSan])],
	[], [enable_sanitizers=yes])
AS_IF([test "$enable_sanitizers" = yes], [
	AC_MSG_CHECKING([whether $CC has ASan and UBSan])
	plain_cflags=$CFLAGS
	sanitize="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"
	CFLAGS="$CFLAGS $sanitize"
	AC_LINK_IFELSE([AC_LANG_PROGRAM()], [AC_SUBST([SANITIZE], [$sanitize])],
		[enable_sanitizers=no])
	CFLAGS=$plain_cflags
	AC_MSG_RESULT([$enable_sanitizers])])

dnl INSTALL_DIR(name, default, description)
AC_DEFUN([INSTALL_DIR], [
	AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1=DIR], [where to put $3])], [], [with_$1='$2'])
	AC_SUBST([$1], [$with_$1])])

INSTALL_DIR([systemdunitdir], [${prefix}/lib/systemd/system], [the systemd units])
INSTALL_DIR([sysusersdir], [${prefix}/lib/sysusers.d], [the declaration of the service's user])
INSTALL_DIR([udevrulesdir], [${prefix}/lib/udev/rules.d], [the udev rules])
INSTALL_DIR([bashcompletiondir], [${datadir}/bash-completion/completions], [bash completion])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AC_MSG_NOTICE([libgpiod $gpiod_major.x; DRM display: $enable_drm; web: $enable_web])
