"""The shapes of a config that take the most memory or time for their size, under the same caps as
in test_limits.py, and the two halves of a reload."""

import itertools
import os
import signal
import socket
import time
from pathlib import Path

import pytest
from test_limits import ROOM, control, filled, reload, short_names, start_capped  # noqa: F401
from testbed.processes import PATIENCE, Client, wait_for
from testbed.web import Events, Site

VIRTUAL = ["daemon.user=", "display.driver=virtual"]
LCDD = "[server]\nReportLevel=3\n"


def names(count):
    return list(itertools.islice(short_names(), count))


@pytest.fixture
def start(start_capped):  # noqa: F811
    return start_capped


def fill_quota(daemon):
    for number in range(62):
        assert control(daemon, "screen", f"s{number}", text="x" * 65000) is None


MOST_ENTRIES = {
    "headings": filled(ROOM, "", "[web]\n"),
    "unused keys": "[keys]\n" + "".join(f"{name}=\n" for name in names(170_000)),
    "lines": filled(ROOM, "[gpio]\ndata=", "1,", "\n"),
    "patterns": filled(ROOM, "[daemon]\ninclude=", "*x,", "\n"),
    "headings in an LCDd.conf": filled(ROOM, LCDD, "[web]\n"),
}


@pytest.mark.parametrize("shape", [
    pytest.param(shape, marks=[pytest.mark.slow] * (shape == "patterns"))
    for shape in MOST_ENTRIES])
def test_three_configs_beside_a_full_quota(start, shape):
    daemon = start(MOST_ENTRIES[shape], options=VIRTUAL)
    fill_quota(daemon)
    for _ in range(3):
        reload(daemon)


@pytest.mark.parametrize("heading", ["", LCDD], ids=["ours", "LCDd's"])
def test_the_most_entries_beside_the_longest_lists_and_a_full_quota(start, broker, heading):
    daemon = Site(start, MOST_ENTRIES["lines"], options=VIRTUAL, broker=broker).daemon
    fill_quota(daemon)
    reload(daemon)
    reload(daemon)
    daemon.write_config(filled(ROOM, heading + "[gpio]\n", "k=\n"))
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("the key 'k' is repeated")


def test_reloads_leave_nothing_behind_in_the_first_config(start):
    daemon = start(f"[mqtt]\nname = {'x' * ROOM}\n")
    daemon.write_config("")
    for _ in range(70):
        reload(daemon)


def test_patterns_that_match_the_same_files(start):
    daemon = start()
    (daemon.path / "c").mkdir()
    for number in range(1000):
        (daemon.path / f"c/{number}").touch()
    (daemon.path / "c/last").write_text("[screen a]\nline1 = Included once\n")
    daemon.write_config(filled(ROOM, "[daemon]\ninclude=", "c/*,./c/*,", "\n"))
    reload(daemon)
    daemon.wait_shows("Included once")


def test_the_page_has_each_of_many_keys_once(start):
    keys = [*(f"k{name}" for name in names(150_000)), "back\\slash", 'a"b"c', "\x01", "Grün"]
    site = Site(start, f"[rotation]\npause_keys={','.join(keys + keys[:1000])},Up\n")
    events = Events(site)
    assert events.until("setup")["keys"] == ["Left", "Up", "Down", "Right", "Enter", "Escape",
                                             *keys]
    events.close()


def test_a_search_for_the_most_input_devices_does_not_stall(start):
    daemon = start("[evdev]\ndevices=" + ",".join(f"/0/{name}" for name in names(120_000)))
    client = Client(daemon.port)

    def cpu_ns():
        return int(Path(f"/proc/{daemon.process.pid}/schedstat").read_text().split()[0])

    # It has searched once at the start, and has nothing else to work on.
    at_rest = cpu_ns()
    wait_for(lambda: cpu_ns() > at_rest + 20_000_000, "the second search")
    assert client.ask("noop") == "noop complete"
    client.close()


class HeldReload:
    """A daemon that is in the first half of a reload: its config is a pipe, and it reads that."""

    def __init__(self, start_daemon, **keywords):
        self.daemon = start_daemon(**keywords)
        self.client = Client(self.daemon.port)
        self.daemon.config.unlink()
        os.mkfifo(self.daemon.config)
        self.daemon.process.send_signal(signal.SIGHUP)
        self.pipe = wait_for(self.open_pipe, "the reload to begin")
        self.daemon.config.unlink()

    def open_pipe(self):
        try:
            return os.open(self.daemon.config, os.O_WRONLY | os.O_NONBLOCK)
        except OSError:
            return None

    def finish(self, config):
        time.sleep(0.002)  # a load of under 1 ms has no second half
        os.write(self.pipe, (self.daemon.base + config).encode())
        os.close(self.pipe)


def test_a_stop_between_the_halves_of_a_reload(start_daemon):
    held = HeldReload(start_daemon)
    held.daemon.process.terminate()
    held.finish("[goodbye]\nline1 = Bye\n")
    assert held.daemon.process.wait(PATIENCE) == 0
    assert held.daemon.shows("Bye")


def test_a_stop_right_behind_a_reload_shows_the_new_goodbye(start_daemon):
    daemon = start_daemon("[goodbye]\nline1 = Old\n")
    daemon.write_config("[goodbye]\nline1 = New\n")
    for number in signal.SIGSTOP, signal.SIGHUP, signal.SIGTERM, signal.SIGCONT:
        daemon.process.send_signal(number)
    assert daemon.process.wait(PATIENCE) == 0
    assert daemon.shows("New")


def test_a_request_and_a_signal_between_the_halves_of_a_reload(start_daemon, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(tmp_path / "notify"))
        manager.settimeout(PATIENCE)
        held = HeldReload(start_daemon, options=["daemon.log_level=debug"],
                          environment={"NOTIFY_SOCKET": str(tmp_path / "notify")})
        held.daemon.write_config("[broken\n")
        held.daemon.process.send_signal(signal.SIGHUP)
        held.client.socket.sendall(b"no_such_request\n")
        held.finish("[screen a]\nline1 = Taken over\n")
        held.daemon.wait_log("the old settings stay")
        held.daemon.wait_shows("Taken over")
        log = held.daemon.log()
        assert log.index("no_such_request") < log.index("reloaded the settings")
        stages = (manager.recv(1024).decode().split("=")[0] for _ in itertools.count())
        assert list(itertools.islice((stage for stage in stages if stage != "STATUS"), 5)) == [
            "READY", "RELOADING", "READY", "RELOADING", "READY"]
