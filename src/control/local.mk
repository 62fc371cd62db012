core_sources += \
	src/api/report.c \
	src/api/report.h \
	src/api/snapshot.c \
	src/api/snapshot.h \
	src/control/packet.c \
	src/control/packet.h \
	src/control/server.c \
	src/control/server.h \
	src/control/socket_file.c \
	src/control/socket_file.h

bin_PROGRAMS += src/lcdmuxctl
src_lcdmuxctl_SOURCES = \
	src/control/ctl/arguments.c \
	src/control/ctl/arguments.h \
	src/control/ctl/connection.c \
	src/control/ctl/connection.h \
	src/control/ctl/main.c \
	src/control/ctl/payload.c \
	src/control/ctl/payload.h \
	src/control/ctl/print.c \
	src/control/ctl/print.h \
	src/control/ctl/test_pattern.c \
	src/control/ctl/test_pattern.h \
	src/control/ctl/verbs.c \
	src/control/ctl/verbs.h
src_lcdmuxctl_CFLAGS = $(product_cflags)
# It starts faster without the daemon's other libraries.
src_lcdmuxctl_LDFLAGS = -Wl,--as-needed
src_lcdmuxctl_LDADD = src/libcore.a $(CORE_LIBS)

dist_bashcompletion_DATA = src/control/completion/lcdmuxctl
dist_man_MANS += man/lcdmuxctl.1
