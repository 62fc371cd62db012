unit_tests += \
	tests/unit/mqtt/test_filters \
	tests/unit/mqtt/test_inbox \
	tests/unit/mqtt/test_reporter \
	tests/unit/mqtt/test_subscriptions

test_support += \
	tests/unit/mqtt/exchange.c \
	tests/unit/mqtt/exchange.h
