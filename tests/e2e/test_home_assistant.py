"""The device as Home Assistant meets it: only through what its discovery message says."""

import signal

import pytest
from testbed.home_assistant import HomeAssistant
from testbed.panel import Panel
from testbed.processes import Client, wait_for

STILL = "[rotation]\nduration = 1h\n"


@pytest.fixture
def assistant(broker):
    started = HomeAssistant(broker.port)
    yield started
    started.peer.close()


@pytest.fixture
def start(start_daemon, broker, assistant):
    def started(config="", **keywords):
        daemon = start_daemon(STILL + config, broker=broker, **keywords)
        assistant.peer.wait_online()
        return daemon

    return started


def platforms(assistant):
    return [component["platform"] for component in assistant.device()["components"].values()]


def test_the_device_appears_and_is_available_while_the_daemon_runs(start, assistant):
    daemon = start("[mqtt]\nid = hall.lcd\nname = Hall\n")
    assert assistant.announcements()[0].topic == "homeassistant/device/hall_lcd/config"
    assert assistant.device()["device"]["name"] == "Hall"
    assert set(platforms(assistant)) == {"notify", "text", "light", "select", "button", "event",
                                         "sensor", "binary_sensor"}
    assert assistant.available()
    daemon.stop()
    wait_for(lambda: not assistant.available(), "the device to be unavailable")


@pytest.mark.parametrize("size, texts", [("8x1", 1), ("20x4", 4)])
def test_each_row_has_a_text(start, assistant, size, texts):
    daemon = start(size=size)
    assert platforms(assistant).count("text") == texts
    assistant.send(f"line{texts}", "{curly}")
    daemon.wait_shows(*[""] * (texts - 1), "{curly}")
    assistant.wait_state(f"line{texts}", "{curly}")
    assistant.peer.command("line/1/set", "é" * 300)
    assistant.wait_state("line1", "é" * 255)
    assistant.send("line1", "")
    assistant.wait_state("line1", "")


def test_notify_shows_any_text_and_dismiss_ends_it(start, assistant):
    daemon = start("[screen home]\nline1 = Home\n")
    for message, rows in [("Washing is done, come and get it", ["Washing is done,",
                                                                "come and get it"]),
                          ('{"a": 1} <b> &', ['{"a": 1} <b> &']),
                          ("21.5°C\nit's warm", ["21.5°C", "it's warm"])]:
        assistant.send("notify", message)
        daemon.wait_shows(*rows)
        assistant.press("dismiss")
        daemon.wait_shows("Home")


def test_the_select_and_the_sensors_follow_the_screens(start, assistant):
    daemon = start("[screen one]\nline1 = First\nline2 = of two\n")
    assistant.wait_state("screen", "one")
    assistant.wait_state("shown", "First / of two")
    assert assistant.attributes("shown")["screen"] == "one"
    client = Client(daemon.port)
    client.add_screen(1, priority="info")
    client.write("Second")
    wait_for(lambda: len(assistant.entity("screen")["options"]) == 2, "the new option")
    second = assistant.entity("screen")["options"][1]
    assistant.send("screen", second)
    daemon.wait_shows("Second")
    assistant.wait_state("screen", second)
    assert [assistant.state(key) for key in ("shown", "screens", "clients", "display")] == [
        "Second", "2", "1", "ON"]
    assistant.press("next")
    daemon.wait_shows("First")
    assistant.send("notify", "No option")
    assistant.wait_state("shown", "No option")
    assert assistant.state("screen") in [None, *assistant.entity("screen")["options"]]


def test_keys_are_events_and_refusals_a_sensor(start, assistant):
    start()
    assistant.peer.command("key/press", "Enter")
    wait_for(lambda: assistant.events("key") == [{"key": "Enter", "event_type": "press"}], "a key")
    assistant.peer.command("x" * 300, "?")
    wait_for(lambda: assistant.state("error") == "x" * 255, "the refusal")


def test_a_switched_backlight_is_a_light_without_brightness(start, assistant):
    panel = Panel("16x2")
    start(panel=panel)
    assert "brightness_command_topic" not in assistant.entity("backlight")
    for state in "OFF", "ON":
        assistant.send("backlight", state)
        assistant.wait_state("backlight", state)
        wait_for(lambda: panel.backlight() == (state == "ON"), "the backlight line")


def test_a_dimmable_backlight_keeps_its_level_through_on_and_off(start, assistant, tmp_path):
    (tmp_path / "max_brightness").write_text("100\n")
    (tmp_path / "brightness").write_text("0\n")
    start(f"[backlight]\ndevice = {tmp_path}\n", panel=Panel("16x2"),
          options=["gpio.backlight="])
    assistant.dim("backlight", 102)
    wait_for(lambda: assistant.brightness("backlight") == 102, "the level")
    for state in "OFF", "ON":
        assistant.send("backlight", state)
        assistant.wait_state("backlight", state)
    assert assistant.brightness("backlight") == 102


def test_a_module_without_a_backlight_has_no_light(start_daemon, broker, assistant):
    start_daemon("[display]\nmodule = enh0802c-g\n"
                 f"[mqtt]\nbroker = mqtt://127.0.0.1:{broker.port}\n", base=False)
    assert "light" not in platforms(assistant)
    assert assistant.device()["device"]["model"] == "enh0802c-g"


def test_the_birth_message_brings_the_device_and_its_states_again(start, assistant):
    start("[screen one]\nline1 = First\n")
    assistant.wait_state("shown", "First")
    assistant.restart()
    for key, state in ("shown", "First"), ("backlight", "ON"), ("line1", ""), ("screen", "one"):
        assistant.wait_state(key, state)
    wait_for(assistant.available, "the status")


def test_discovery_can_be_turned_off_and_then_leaves_no_ghost(start, assistant, broker):
    def withdrawn():
        return assistant.announcements()[-1].payload == ""

    daemon = start()
    daemon.write_config("[mqtt]\ndiscovery = no\n")
    daemon.process.send_signal(signal.SIGHUP)
    wait_for(withdrawn, "the device to be withdrawn by a reload")
    daemon.stop()
    announced = assistant.announcements()[0]
    assistant.peer.publish(announced.topic, announced.payload, retain=True)
    wait_for(lambda: not withdrawn(), "the leftover")
    daemon.start()
    wait_for(withdrawn, "the device to be withdrawn by a start")
    assistant.peer.wait_online(2)
    assistant.peer.round_trip()
    assistant.restart()
    assistant.peer.command("screen/a", "A new screen")
    assistant.peer.wait_state(screens=["a"])
    assert assistant.announcements() == []
