unit_tests += \
	tests/unit/screens/test_documents \
	tests/unit/screens/test_idle \
	tests/unit/screens/test_notifications \
	tests/unit/screens/test_scrolling \
	tests/unit/screens/test_slices
