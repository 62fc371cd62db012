unit_tests += tests/unit/control/test_packet tests/unit/control/test_snapshot
