core_sources += \
	src/render/frame.c \
	src/render/frame.h \
	src/render/picture.h \
	src/render/render.c \
	src/render/render.h
