web_page = \
	src/web/page/app.js \
	src/web/page/composer.js \
	src/web/page/daemon.js \
	src/web/page/dom.js \
	src/web/page/glass.js \
	src/web/page/icon.svg \
	src/web/page/index.html \
	src/web/page/publish.js \
	src/web/page/screens.js \
	src/web/page/style.css

EXTRA_DIST += $(web_page) src/web/embed.sh src/web/lint

if WITH_WEB
core_sources += \
	src/web/assets.h \
	src/web/events.c \
	src/web/events.h \
	src/web/fd_watch.c \
	src/web/fd_watch.h \
	src/web/guard.c \
	src/web/guard.h \
	src/web/http.c \
	src/web/http.h \
	src/web/linger.c \
	src/web/linger.h \
	src/web/prometheus.c \
	src/web/prometheus.h \
	src/web/routes.c \
	src/web/routes.h \
	src/web/server.c \
	src/web/server.h \
	src/web/view.c \
	src/web/view.h
generated_sources += src/web/assets.generated.c
endif

src/web/assets.generated.c: $(web_page) src/web/embed.sh
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
		(cd $(srcdir) && $(SHELL) src/web/embed.sh $(web_page)) >$@.tmp && mv $@.tmp $@
