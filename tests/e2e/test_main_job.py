"""LCDproc and MQTT screens on a GPIO-attached module at its slowest oscillator."""

import json
import re
import signal

import pytest
from testbed.panel import Panel
from testbed.processes import TOPIC, Client, wait_for

E_LINE = 24


@pytest.fixture(params=["8x2", "20x4"])
def panel(request):
    glass = Panel(request.param, khz=190)
    yield glass
    assert glass.state.instructions > 0
    assert glass.state.violations == 0, glass.violations()


def test_lcdproc_and_mqtt_take_turns(panel, broker, start_daemon, spawn):
    daemon = start_daemon("[rotation]\nduration = 400ms\n", panel=panel, broker=broker)
    broker.publish(f"{TOPIC}/screen/porch", "Porch\n7.4 C", retain=True)
    spawn(["lcdproc", "-f", "-c", "/dev/null", "-s", "127.0.0.1", "-p", str(daemon.port), "N"])
    for _ in range(3):
        daemon.wait_shows("Porch", "7.4 C")
        wait_for(lambda: re.fullmatch(r" +\d\d[: ]\d\d +", "".join(daemon.glass())),
                 lambda: f"lcdproc's small clock, not {daemon.glass()}")


def test_a_notification_interrupts_and_the_screen_resumes(panel, broker, start_daemon):
    daemon = start_daemon("[rotation]\nduration = 1h\n", panel=panel, broker=broker)
    broker.wait_online()
    for name in "abc":
        broker.publish(f"{TOPIC}/screen/{name}", f"Screen {name}")
    broker.publish(f"{TOPIC}/show", "b")
    daemon.wait_shows("Screen b")
    broker.publish(f"{TOPIC}/notify", json.dumps({"text": "Ding", "duration": 1}))
    daemon.wait_shows("Ding")
    daemon.wait_shows("Screen b")


def test_foreground_keeps_info_off_until_its_client_goes(panel, broker, start_daemon):
    daemon = start_daemon("[rotation]\nduration = 100ms\n", panel=panel, broker=broker)
    broker.publish(f"{TOPIC}/screen/porch", "Porch", retain=True)
    daemon.wait_shows("Porch")
    player = Client(daemon.port)
    for name in ("one", "two"):
        player.add_screen(1, name)
        player.write(name, name=name)
    daemon.wait_shows("two")
    # Several turns of the two foreground screens pass, and none of the other.
    seen = set()
    for name in ("one", "two") * 2:
        wait_for(lambda: seen.add(daemon.glass()[0].strip()) or daemon.shows(name), name)
    assert "Porch" not in seen
    player.close()
    daemon.wait_shows("Porch")


def test_a_flood_ends_on_its_last_update_with_no_backlog(panel, start_daemon):
    daemon = start_daemon(panel=panel, options=["display.repair=off"])
    client = Client(daemon.port)
    client.add_screen(1)
    client.write("start")
    daemon.wait_shows("start")
    updates = [f'widget_set s r0 1 1 "{"AB"[n % 2] * 4}{n:04}"' for n in range(1, 4001)]
    before = panel.state.instructions
    client.ask(*updates)
    answered = panel.state.instructions
    daemon.wait_shows("AAAA4000")
    # Playing them out would take five instructions or more for each.
    assert answered - before < 4000
    assert panel.state.instructions - answered < 40


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_stop_leaves_the_goodbye_text_and_e_low(panel, broker, start_daemon, number):
    daemon = start_daemon("[goodbye]\nline2 = Bye\n", panel=panel, broker=broker)
    broker.wait_online()
    daemon.process.send_signal(number)
    assert daemon.process.wait(20) == 0
    assert daemon.shows("", "Bye")
    assert not panel.state.levels >> E_LINE & 1
    assert broker.retained(f"{TOPIC}/status") == "offline"
