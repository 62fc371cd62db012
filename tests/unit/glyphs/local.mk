unit_tests += \
	tests/unit/glyphs/test_big \
	tests/unit/glyphs/test_encoder \
	tests/unit/glyphs/test_font
