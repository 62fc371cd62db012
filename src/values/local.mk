core_sources += \
	src/values/command_source.c src/values/command_source.h \
	src/values/condition.c src/values/condition.h \
	src/values/expr_source.c src/values/expr_source.h \
	src/values/expression.c src/values/expression.h \
	src/values/figures.c src/values/figures.h \
	src/values/format.c src/values/format.h \
	src/values/json_index.c src/values/json_index.h \
	src/values/locale.c src/values/locale.h \
	src/values/machine.c src/values/machine.h \
	src/values/message.c src/values/message.h \
	src/values/moment.c src/values/moment.h \
	src/values/parsed.c src/values/parsed.h \
	src/values/payload.c src/values/payload.h \
	src/values/placeholder.c src/values/placeholder.h \
	src/values/poller.c src/values/poller.h \
	src/values/read_sources.c src/values/read_sources.h \
	src/values/rounds.c src/values/rounds.h \
	src/values/sample.h \
	src/values/selection.c src/values/selection.h \
	src/values/source.h \
	src/values/table.c src/values/table.h \
	src/values/term.c src/values/term.h \
	src/values/topic_source.c src/values/topic_source.h \
	src/values/value.c src/values/value.h \
	src/values/value_set.h \
	src/values/values.c src/values/values.h
