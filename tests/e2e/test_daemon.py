"""Start-up errors, keys that nobody claims, reloading, and what systemd is told."""

import os
import pwd
import re
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from testbed.panel import Panel
from testbed.processes import (LCDMUXCTL, LCDMUXD, PATIENCE, TOPIC, Client, accepts, end, free_port,
                               wait_for)

THREE_SCREENS = "[rotation]\nduration = 1h\n" + "".join(
    f"[screen {name}]\nline1 = {name}\n" for name in "abc")


def control(daemon, *arguments):
    subprocess.run([LCDMUXCTL, "-s", daemon.control, *arguments], check=True, timeout=PATIENCE)


def reload(daemon, config):
    daemon.write_config(config)
    daemon.process.send_signal(signal.SIGHUP)


def test_a_port_in_use_gives_one_line(start_daemon):
    first = start_daemon()
    second = start_daemon(options=[f"lcdproc.listen=127.0.0.1:{first.port}"], wait=False)
    assert second.process.wait(PATIENCE) == 69
    assert re.fullmatch(rf"port 127.0.0.1:{first.port} is in use: stop .*\n", second.log())


def test_both_loopback_addresses_are_served(start_daemon):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        hosts = ["127.0.0.1", "::1"]
    except OSError:
        hosts = ["127.0.0.1"]
    port = free_port()
    start_daemon(options=[f"lcdproc.listen={port}"])
    for host in hosts:
        assert Client(port, host).greeting == (
            "connect LCDproc 0.5.9 protocol 0.3 lcd wid 16 hgt 2 cellwid 5 cellhgt 8")


def test_unclaimed_keys_dismiss_and_step(start_daemon):
    daemon = start_daemon(THREE_SCREENS)
    control(daemon, "notify", "--hold", "Ding")
    daemon.wait_shows("Ding")
    for key, screen in [("Enter", "a"), ("Enter", "b"), ("Right", "c"), ("left", "b"), ("Up", "a")]:
        control(daemon, "key", key)
        daemon.wait_shows(screen)


def test_a_reload_keeps_the_clients_and_never_blanks_the_glass(start_daemon):
    panel = Panel("16x2")
    daemon = start_daemon("[screen a]\nline1 = Stays\nline2 = old\n", panel=panel,
                          options=["display.repair=off"])
    daemon.wait_shows("Stays", "old")
    client = Client(daemon.port)
    before = (panel.state.clears, panel.state.dark_ns, panel.change_times()[:16])
    reload(daemon, "[screen a]\nline1 = Stays\nline2 = new\n")
    daemon.wait_shows("Stays", "new")
    assert (panel.state.clears, panel.state.dark_ns, panel.change_times()[:16]) == before
    assert client.ask("noop") == "noop complete"


def test_a_reload_takes_the_rotation_and_turns_mqtt_on_and_off(start_daemon, broker):
    daemon = start_daemon(THREE_SCREENS)
    daemon.wait_shows("a")
    mqtt = f"[mqtt]\nbroker = 127.0.0.1:{broker.port}\ntopic = {TOPIC}\n"
    reload(daemon, THREE_SCREENS.replace("1h", "200ms") + mqtt)
    daemon.wait_shows("c")
    broker.wait_online()
    reload(daemon, THREE_SCREENS)
    wait_for(lambda: broker.retained(f"{TOPIC}/status") == "offline", "the daemon to leave")


def test_a_broken_file_leaves_the_old_settings(start_daemon):
    daemon = start_daemon(THREE_SCREENS)
    reload(daemon, "[screen z]\nlien1 = z\n")
    daemon.wait_log("lcdmuxd.conf:5: unknown key 'lien1'")
    control(daemon, "show", "c")
    daemon.wait_shows("c")


def test_a_change_that_needs_a_restart_says_so(start_daemon):
    daemon = start_daemon()
    daemon.base = daemon.base.replace("16x2", "20x4")
    reload(daemon, "[screen a]\nline1 = taken\n")
    daemon.wait_log("these changes need a restart: [display] size")
    daemon.wait_shows("taken")
    assert len(daemon.glass()) == 2


def test_systemd_hears_of_every_stage(start_daemon, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        def hear(wanted):
            wait_for(lambda: re.fullmatch(wanted, manager.recv(1024).decode()), wanted)

        manager.bind(str(tmp_path / "notify"))
        manager.settimeout(PATIENCE)
        daemon = start_daemon(environment={"NOTIFY_SOCKET": str(tmp_path / "notify"),
                                           "WATCHDOG_USEC": "400000"})
        for message in ("READY=1", "WATCHDOG=1", "WATCHDOG=1"):
            hear(message)
        client = Client(daemon.port)
        hear("STATUS=16x2 display online; LCDproc clients: 1; MQTT off")
        client.close()
        daemon.process.send_signal(signal.SIGHUP)
        hear(r"RELOADING=1\nMONOTONIC_USEC=\d+")
        hear("READY=1")
        daemon.process.terminate()
        hear("STOPPING=1")
        assert daemon.process.wait(PATIENCE) == 0


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can become another user")
def test_root_is_given_up_on_request(start_daemon):
    # LeakSanitizer cannot inspect a process that has changed its user.
    daemon = start_daemon(arguments=["-u", "nobody"],
                          environment={"ASAN_OPTIONS": "detect_leaks=0"})
    uid = pwd.getpwnam("nobody").pw_uid
    assert f"Uid:\t{uid}\t{uid}\t{uid}" in Path(f"/proc/{daemon.process.pid}/status").read_text()
    assert os.stat(daemon.control).st_uid == uid


def test_it_runs_with_its_standard_descriptors_closed(spawn):
    port = free_port()
    daemon = spawn(["sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh", LCDMUXD, "-p", str(port),
                    "-o", "control.socket=off"])
    wait_for(lambda: accepts(port), "the daemon to listen")
    assert end(daemon) == 0
