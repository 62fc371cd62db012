core_sources += \
	src/base/address.c src/base/address.h \
	src/base/background.c src/base/background.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/clock.c src/base/clock.h \
	src/base/decode.c src/base/decode.h \
	src/base/error.c src/base/error.h \
	src/base/escape.c src/base/escape.h \
	src/base/fd_watch.c src/base/fd_watch.h \
	src/base/folder.c src/base/folder.h \
	src/base/hidden_folder.c src/base/hidden_folder.h \
	src/base/index.c src/base/index.h \
	src/base/instance.c src/base/instance.h \
	src/base/key_event.h \
	src/base/keywords.c src/base/keywords.h \
	src/base/list.c src/base/list.h \
	src/base/listener.c src/base/listener.h \
	src/base/log.c src/base/log.h \
	src/base/loop_clock.c src/base/loop_clock.h \
	src/base/metrics.c src/base/metrics.h \
	src/base/number.c src/base/number.h \
	src/base/quota.h \
	src/base/resolve.c src/base/resolve.h \
	src/base/runner.c src/base/runner.h \
	src/base/runtime.h \
	src/base/span.c src/base/span.h \
	src/base/spelling.c src/base/spelling.h \
	src/base/suggest.c src/base/suggest.h \
	src/base/supervisor.c src/base/supervisor.h \
	src/base/task.c src/base/task.h \
	src/base/text.c src/base/text.h \
	src/base/topic.c src/base/topic.h \
	src/base/utf8.c src/base/utf8.h \
	src/base/util.c src/base/util.h
