unit_tests += \
	tests/unit/base/test_base \
	tests/unit/base/test_clock \
	tests/unit/base/test_listener \
	tests/unit/base/test_task \
	tests/unit/base/test_topic
