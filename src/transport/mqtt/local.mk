core_sources += \
	src/transport/mqtt/backlog.c src/transport/mqtt/backlog.h \
	src/transport/mqtt/client.c src/transport/mqtt/client.h \
	src/transport/mqtt/connection.c src/transport/mqtt/connection.h \
	src/transport/mqtt/discovery.c src/transport/mqtt/discovery.h \
	src/transport/mqtt/failure.h \
	src/transport/mqtt/filters.c src/transport/mqtt/filters.h \
	src/transport/mqtt/inbox.c src/transport/mqtt/inbox.h \
	src/transport/mqtt/last_level.c src/transport/mqtt/last_level.h \
	src/transport/mqtt/link.c src/transport/mqtt/link.h \
	src/transport/mqtt/lookup.c src/transport/mqtt/lookup.h \
	src/transport/mqtt/mqtt.c \
	src/transport/mqtt/probe.c src/transport/mqtt/probe.h \
	src/transport/mqtt/reporter.c src/transport/mqtt/reporter.h \
	src/transport/mqtt/retention.c src/transport/mqtt/retention.h \
	src/transport/mqtt/session.h \
	src/transport/mqtt/size_limit.c src/transport/mqtt/size_limit.h \
	src/transport/mqtt/subscriptions.c src/transport/mqtt/subscriptions.h \
	src/transport/mqtt/tls.c src/transport/mqtt/tls.h \
	src/transport/mqtt/tls_copies.c src/transport/mqtt/tls_copies.h
