core_sources += \
	src/mqtt/client.c \
	src/mqtt/client.h \
	src/mqtt/connection.c \
	src/mqtt/connection.h \
	src/mqtt/discovery.c \
	src/mqtt/discovery.h \
	src/mqtt/failure.h \
	src/mqtt/filters.c \
	src/mqtt/filters.h \
	src/mqtt/inbox.c \
	src/mqtt/inbox.h \
	src/mqtt/link.c \
	src/mqtt/link.h \
	src/mqtt/lookup.c \
	src/mqtt/lookup.h \
	src/mqtt/mqtt.c \
	src/mqtt/mqtt.h \
	src/mqtt/reporter.c \
	src/mqtt/reporter.h \
	src/mqtt/retention.c \
	src/mqtt/retention.h \
	src/mqtt/session.h \
	src/mqtt/subscriptions.c \
	src/mqtt/subscriptions.h \
	src/mqtt/tls.c \
	src/mqtt/tls.h
