core_sources += src/api/status.c src/api/status.h src/api/transport.h
