if WITH_WEB
unit_tests += tests/unit/web/test_guard
endif
