unit_tests += \
	tests/unit/transport/mqtt/test_backlog \
	tests/unit/transport/mqtt/test_filters \
	tests/unit/transport/mqtt/test_inbox \
	tests/unit/transport/mqtt/test_probe \
	tests/unit/transport/mqtt/test_reporter \
	tests/unit/transport/mqtt/test_size_limit \
	tests/unit/transport/mqtt/test_subscriptions
test_support += \
	tests/unit/transport/mqtt/fixture.c tests/unit/transport/mqtt/fixture.h
