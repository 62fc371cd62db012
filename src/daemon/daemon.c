#include "daemon/daemon.h"

#include <stdlib.h>

#include "daemon/keys.h"
#include "daemon/notify.h"
#include "daemon/presenter.h"
#include "daemon/transports.h"
#include "daemon/user.h"
#include "display/drivers.h"
#include "input/evdev.h"
#include "input/evdev_names.h"
#include "input/keypad.h"
#include "transport/mqtt/tls_copies.h"

/* A load that takes longer is not followed by its take-over in the same iteration of the loop. */
#define QUICK_LOAD_US (1 * MS_US)
#define LONGEST_HOLD_US (500 * MS_US)

struct daemon {
	const struct runtime *runtime;
	struct settings *first;			/* what the devices and ports were opened with */
	struct settings *current;		/* the same as `first` until a reload */
	struct settings *loaded;		/* checked, and not yet taken over; else NULL */
	const struct config_arguments *to_load; /* NULL unless a reload has yet to begin */
	struct timer reload_timer;
	struct tls_copies *tls_copies; /* NULL without [daemon] user */
	uint64_t reload_round, hold_until_us;
	struct timer hold_timer;
	struct quota quota;
	struct status status;
	struct status_watcher watcher;
	struct timer status_line;
	struct notifier *notifier;
	struct display *display;
	struct keypad *keypad; /* NULL without [keys], and once it is stopping */
	struct evdev *evdev;   /* likewise, without [evdev] */
	struct deck *deck;
	struct menu *menu;
	struct presenter *presenter;
	struct screens *screens;
	struct actions *actions; /* NULL once it is stopping */
	struct keys *keys;
	struct commands *commands;
	struct transports *transports; /* NULL once it is stopping */
	void (*stopped)(void *data);
	void *data;
};

static bool offer_to_clients(void *data, const char *name)
{
	struct daemon *daemon = data;

	return transports_take_key(daemon->transports, name);
}

static bool publish(void *data, const char *topic, const char *payload)
{
	struct daemon *daemon = data;

	return transports_publish(daemon->transports, topic, payload);
}

static void take_key(struct daemon *daemon, const char *name, enum key_event event, bool remote)
{
	if (!daemon->transports)
		return;
	if (event != KEY_EVENT_RELEASE) {
		backlight_wake(display_backlight(daemon->display));
		status_announce_key(&daemon->status, name,
				    event == KEY_EVENT_DOWN ? KEY_EVENT_PRESS : event);
	}
	keys_route(daemon->keys, name, event, remote);
}

static void on_key(void *data, const char *name, enum key_event event)
{
	take_key(data, name, event, false);
}

/* Only the control socket is guarded by the machine's own permissions. */
static void press_key(void *data, const char *name, const char *sender)
{
	take_key(data, key_usual_name(name), KEY_EVENT_PRESS, !same_string(sender, "control"));
}

static void on_display_changed(void *data)
{
	struct daemon *daemon = data;
	struct status *status = &daemon->status;

	if (!daemon->display)
		return;
	unsigned backlight = backlight_level(display_backlight(daemon->display));
	unsigned changes = STATUS_PICTURE;
	bool online = display_is_online(daemon->display);

	changes |= backlight != status->backlight ? STATUS_BACKLIGHT : 0;
	changes |= online != status->display_online ? STATUS_CONNECTIONS : 0;
	status->backlight = backlight;
	status->display_online = online;
	status_announce(status, changes);
}

static void set_backlight(void *data, int percent, bool replayed)
{
	struct daemon *daemon = data;
	struct backlight *backlight = display_backlight(daemon->display);
	unsigned level = percent < 0 ? backlight_last_lit(backlight) : (unsigned)percent;

	/* A level that the broker replays is no sign that someone is there. */
	(replayed ? backlight_recall : backlight_choose)(backlight, level);
	on_display_changed(daemon);
}

static void on_settled(void *data)
{
	struct daemon *daemon = data;

	if (daemon->presenter)
		presenter_settled(daemon->presenter);
}

static void on_display_stopped(void *data)
{
	struct daemon *daemon = data;

	daemon->stopped(daemon->data);
}

static void on_deck_changed(void *data, unsigned changes)
{
	struct daemon *daemon = data;

	if (daemon->presenter)
		presenter_deck_changed(daemon->presenter, changes);
}

static void on_rows_changed(void *status)
{
	status_announce(status, STATUS_ROWS);
}

static void take_picture(void *data, struct picture *picture)
{
	display_picture(data, picture);
}

static struct pixel_reader *read_pixels(void *data)
{
	return display_read_pixels(data);
}

static void send_status_line(void *data, uint64_t now_us)
{
	static const char *const brokers[] = {
		[BROKER_OFF] = "off",
		[BROKER_CONNECTING] = "not connected",
		[BROKER_CONNECTED] = "connected",
	};
	struct daemon *daemon = data;
	const struct status *status = &daemon->status;

	(void)now_us;
	notifier_send(daemon->notifier, "STATUS=%ux%u display %s; LCDproc clients: %u; MQTT %s",
		      status->columns, status->rows,
		      status->display_online ? "online" : "not answering", status->lcdproc_clients,
		      brokers[status->broker]);
}

static void on_status_changed(struct status_watcher *watcher, unsigned changes)
{
	struct daemon *daemon = CONTAINER_OF(watcher, struct daemon, watcher);

	if (changes & STATUS_CONNECTIONS && !timer_is_armed(&daemon->status_line))
		timer_arm(&daemon->status_line, clock_now_us(daemon->runtime->clock) + 200 * MS_US);
}

static struct deck_options deck_options_of(const struct daemon *daemon)
{
	return (struct deck_options){
		.duration_us = daemon->current->rotation.duration_us,
		.automatic = daemon->current->rotation.automatic,
		.tiles = daemon->first->display.tile_count,
	};
}

static void create_content(struct daemon *daemon)
{
	struct status *status = &daemon->status;
	struct deck_options options = deck_options_of(daemon);

	daemon->deck = deck_create(&options, on_deck_changed, daemon);
	daemon->menu = menu_create(daemon->runtime->clock, daemon->deck, daemon->first);
	status->deck = daemon->deck;
	status->columns = daemon->first->display.size.columns;
	status->rows = daemon->first->display.size.rows;
	status->started_us = clock_now_us(daemon->runtime->clock);
	daemon->screens =
		screens_create(&(struct screens_host){ daemon->runtime, daemon->deck,
						       &daemon->quota, on_rows_changed, status },
			       daemon->first);
	daemon->commands =
		commands_create(&(struct commands_host){ daemon->runtime, daemon->screens,
							 set_backlight, press_key, daemon },
				daemon->first);
}

static void create_actions(struct daemon *daemon)
{
	daemon->actions =
		actions_create(&(struct actions_host){ daemon->runtime, &daemon->screens->context,
						       daemon->menu, publish, daemon },
			       daemon->first);
	daemon->keys =
		keys_create(&(struct key_takers){ offer_to_clients, daemon, daemon->menu,
						  daemon->screens->notifications, daemon->actions,
						  daemon->deck, daemon->runtime->log },
			    daemon->first);
}

static bool open_keypad(struct daemon *daemon, struct error *error)
{
	if (!daemon->first->keypad.count)
		return true;
	daemon->keypad =
		keypad_create(daemon->runtime, &daemon->first->keypad, on_key, daemon, error);
	return daemon->keypad != NULL;
}

/* The kernel may refuse a device although it was checked, so the least visible change is first. */
static bool open_devices(struct daemon *daemon, struct error *error)
{
	struct status *status = &daemon->status;
	const struct display_events events = {
		.settled = on_settled,
		.changed = on_display_changed,
		.stopped = on_display_stopped,
		.key = on_key,
		.data = daemon,
	};

	daemon->display = display_create(daemon->runtime, daemon->first, &events, error);
	if (!daemon->display || !open_keypad(daemon, error) ||
	    display_start(daemon->display, error) < 0)
		return false;
	if (daemon->first->evdev.devices.count)
		daemon->evdev = evdev_create(daemon->runtime, daemon->first, on_key, daemon);
	struct display_traits traits = display_traits(daemon->display);

	status->has_backlight = traits.has_backlight;
	status->dimmable = traits.dimmable;
	status->take_picture = take_picture;
	status->read_pixels = read_pixels;
	status->picture_data = daemon->display;
	on_display_changed(daemon);
	daemon->presenter =
		presenter_create(daemon->runtime, daemon->deck, daemon->display, status);
	return true;
}

/*
 * The devices come after all else that can refuse, because opening them changes their lines and
 * the light. The transports accept and connect only once the loop runs.
 */
static bool open_parts(struct daemon *daemon, struct error *error)
{
	uid_t uid;

	if (daemon->first->daemon.user)
		daemon->tls_copies = tls_copies_create(&daemon->first->mqtt);
	create_content(daemon);
	create_actions(daemon);
	daemon->transports =
		transports_start(&(struct transport_host){ .runtime = daemon->runtime,
							   .deck = daemon->deck,
							   .menu = daemon->menu,
							   .quota = &daemon->quota,
							   .status = &daemon->status,
							   .screens = daemon->screens,
							   .commands = daemon->commands,
							   .tls_copies = daemon->tls_copies },
				 daemon->first, error);
	return daemon->transports && prepare_user(daemon->first, &uid, error) == 0 &&
	       open_devices(daemon, error) && become_user(uid, error) == 0;
}

struct settings *daemon_load_settings(const struct config_arguments *arguments,
				      const struct settings *started, struct log *log,
				      struct error *error)
{
	struct settings *settings = settings_load(arguments, &display_checks, started, log, error);

	if (settings && (screens_check_settings(settings, log, error) < 0 ||
			 evdev_check_settings(settings, error) < 0)) {
		settings_destroy(settings);
		return NULL;
	}
	return settings;
}

static void replace_settings(struct daemon *daemon, struct settings *settings)
{
	if (daemon->current != daemon->first)
		settings_destroy(daemon->current);
	daemon->current = settings;
}

/* Until new expressions and conditions are computed, it would show -- or the idle screen. */
static void hold_glass(void *data, uint64_t now_us)
{
	struct daemon *daemon = data;
	bool held =
		now_us < daemon->hold_until_us &&
		!rounds_have_ended(values_rounds(daemon->screens->values), daemon->reload_round);

	presenter_hold(daemon->presenter, held);
	timer_arm(&daemon->hold_timer, held ? now_us : NEVER);
}

static void take_over(struct daemon *daemon, struct settings *settings)
{
	struct log *log = daemon->runtime->log;
	struct buffer restart_keys = { 0 };

	settings_list_restart_keys(daemon->first, settings, &restart_keys);
	settings_keep_restart_values(settings, daemon->first);
	log_set_level(log, settings->daemon.log_level);
	daemon->reload_round = screens_reload(daemon->screens, settings);
	menu_reload(daemon->menu, settings);
	actions_reload(daemon->actions, settings);
	keys_reload(daemon->keys, settings);
	commands_reload(daemon->commands, settings);
	transports_reload(daemon->transports, settings);
	backlight_reload(display_backlight(daemon->display), &settings->backlight);
	on_display_changed(daemon);
	replace_settings(daemon, settings);
	struct deck_options options = deck_options_of(daemon);

	deck_set_options(daemon->deck, &options);
	uint64_t now_us = clock_now_us(daemon->runtime->clock);

	if (!timer_is_armed(&daemon->hold_timer))
		daemon->hold_until_us = now_us + LONGEST_HOLD_US;
	hold_glass(daemon, now_us);
	if (restart_keys.length)
		log_warning(log, "these changes need a restart: %s", restart_keys.bytes);
	log_info(log, "reloaded the settings");
	buffer_release(&restart_keys);
}

static void load(struct daemon *daemon)
{
	struct log *log = daemon->runtime->log;
	struct error error;

	notifier_send(daemon->notifier, "RELOADING=1\nMONOTONIC_USEC=%llu",
		      (unsigned long long)clock_now_us(daemon->runtime->clock));
	daemon->loaded = daemon_load_settings(daemon->to_load, daemon->first, log, &error);
	daemon->to_load = NULL;
	if (!daemon->loaded)
		log_error(log, "%s; the old settings stay", error.text);
}

/* A timer fires once in an iteration at most, so clients are served between the two halves. */
static void advance_reload(void *data, uint64_t now_us)
{
	struct daemon *daemon = data;
	bool was_loaded = daemon->loaded;

	if (!was_loaded)
		load(daemon);
	if (was_loaded ||
	    (daemon->loaded && clock_now_us(daemon->runtime->clock) - now_us < QUICK_LOAD_US)) {
		take_over(daemon, daemon->loaded);
		daemon->loaded = NULL;
	}
	if (!daemon->loaded)
		notifier_send(daemon->notifier, "READY=1");
	if (daemon->loaded || daemon->to_load)
		timer_arm(&daemon->reload_timer, now_us);
}

void daemon_reload(struct daemon *daemon, const struct config_arguments *arguments)
{
	if (!daemon->transports)
		return;
	daemon->to_load = arguments;
	timer_arm(&daemon->reload_timer, 0);
}

struct daemon *daemon_create(const struct runtime *runtime, struct settings *settings,
			     void (*stopped)(void *data), void *data, struct error *error)
{
	struct daemon *daemon = xcalloc(1, sizeof(*daemon));

	*daemon = (struct daemon){
		.runtime = runtime,
		.first = settings,
		.current = settings,
		.quota.limit_bytes = CONTENT_LIMIT_BYTES,
		.watcher.changed = on_status_changed,
		.notifier = notifier_create(runtime->clock),
		.stopped = stopped,
		.data = data,
	};
	timer_init(&daemon->status_line, runtime->clock, send_status_line, daemon);
	timer_init(&daemon->reload_timer, runtime->clock, advance_reload, daemon);
	timer_init(&daemon->hold_timer, runtime->clock, hold_glass, daemon);
	status_init(&daemon->status);
	status_watch(&daemon->status, &daemon->watcher);
	if (!open_parts(daemon, error)) {
		daemon_destroy(daemon);
		return NULL;
	}
	send_status_line(daemon, 0);
	notifier_send(daemon->notifier, "READY=1");
	log_info(runtime->log, "lcdmuxd " PACKAGE_VERSION " is ready");
	return daemon;
}

void daemon_stop(struct daemon *daemon)
{
	/* The last values must not stay on the glass as if they were live. */
	static const struct line_settings stopped = { { "lcdmux", "stopped" }, 2 };
	static const struct line_settings stopped_in_one_row = { { "stopped" }, 1 };

	if (!daemon->transports)
		return;
	/* A reload that was asked for first still decides the last words. */
	if (daemon->to_load && !daemon->loaded)
		load(daemon);
	const struct settings *settings = daemon->loaded ? daemon->loaded : daemon->current;
	const struct line_settings *goodbye = &settings->goodbye;

	if (!goodbye->count)
		goodbye = daemon->status.rows > 1 ? &stopped : &stopped_in_one_row;
	notifier_send(daemon->notifier, "STOPPING=1");
	timer_cancel(&daemon->reload_timer);
	timer_cancel(&daemon->hold_timer);
	transports_stop(daemon->transports);
	daemon->transports = NULL;
	presenter_finish(daemon->presenter, goodbye);
	keypad_destroy(daemon->keypad);
	daemon->keypad = NULL;
	evdev_destroy(daemon->evdev);
	daemon->evdev = NULL;
	actions_destroy(daemon->actions);
	daemon->actions = NULL;
	display_stop(daemon->display);
}

void daemon_destroy(struct daemon *daemon)
{
	if (!daemon)
		return;
	transports_stop(daemon->transports);
	keys_destroy(daemon->keys);
	actions_destroy(daemon->actions);
	menu_destroy(daemon->menu);
	commands_destroy(daemon->commands);
	screens_destroy(daemon->screens);
	presenter_destroy(daemon->presenter);
	daemon->presenter = NULL;
	deck_destroy(daemon->deck);
	keypad_destroy(daemon->keypad);
	evdev_destroy(daemon->evdev);
	display_destroy(daemon->display);
	timer_cancel(&daemon->status_line);
	timer_cancel(&daemon->reload_timer);
	timer_cancel(&daemon->hold_timer);
	notifier_destroy(daemon->notifier);
	tls_copies_destroy(daemon->tls_copies);
	settings_destroy(daemon->loaded);
	replace_settings(daemon, NULL);
	settings_destroy(daemon->first);
	free(daemon);
}
