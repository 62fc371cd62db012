test_support += tests/unit/support/rig.c tests/unit/support/rig.h
