unit_tests += \
	tests/unit/core/test_base \
	tests/unit/core/test_clock \
	tests/unit/core/test_deck
