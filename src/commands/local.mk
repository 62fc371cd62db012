core_sources += \
	src/commands/commands.c src/commands/commands.h \
	src/commands/pixel_reader.h \
	src/commands/report.c src/commands/report.h \
	src/commands/retained_log.c src/commands/retained_log.h \
	src/commands/snapshot.c src/commands/snapshot.h \
	src/commands/status.c src/commands/status.h \
	src/commands/value_list.c src/commands/value_list.h
