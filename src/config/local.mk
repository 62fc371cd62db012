core_sources += \
	src/config/apply.c \
	src/config/decode.c \
	src/config/decode.h \
	src/config/field.h \
	src/config/hardware.c \
	src/config/lcdd.c \
	src/config/lcdd.h \
	src/config/lcdd_hd44780.c \
	src/config/load.c \
	src/config/load.h \
	src/config/print.c \
	src/config/reader.c \
	src/config/reader.h \
	src/config/scalars.c \
	src/config/schema.c \
	src/config/schema.h \
	src/config/services.c \
	src/config/settings.h \
	src/config/stages.h \
	src/config/store.c \
	src/config/store.h \
	src/config/strings.c
