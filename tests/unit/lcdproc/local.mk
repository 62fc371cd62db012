test_support += \
	tests/unit/lcdproc/checks.c \
	tests/unit/lcdproc/checks.h \
	tests/unit/lcdproc/stage.c \
	tests/unit/lcdproc/stage.h

unit_tests += \
	tests/unit/lcdproc/test_encoding \
	tests/unit/lcdproc/test_keys \
	tests/unit/lcdproc/test_limits \
	tests/unit/lcdproc/test_menu \
	tests/unit/lcdproc/test_menu_editors \
	tests/unit/lcdproc/test_protocol \
	tests/unit/lcdproc/test_screens \
	tests/unit/lcdproc/test_widgets
