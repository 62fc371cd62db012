"""Values from the board's own figures and from files, and when they are read."""

import os
import re
import signal
import socket
import subprocess
import threading
import time
from pathlib import Path

import pytest
from testbed.panel import Panel, preload
from testbed.processes import LCDMUXCTL, LCDMUXD, PATIENCE, ROOT, Client, wait_for


def output(*command):
    return subprocess.check_output(command, text=True, env={**os.environ, "LC_ALL": "C"})


def ctl(daemon, *words):
    output(LCDMUXCTL, "-s", daemon.control, *words)


def wait_match(daemon, pattern):
    """The rows are joined by |, without their last blanks."""
    return wait_for(lambda: re.fullmatch(pattern, "|".join(r.rstrip() for r in daemon.glass())),
                    lambda: f"{pattern!r} on {daemon.glass()}; the log:\n{daemon.log()}")


def put(path, text):
    path.parent.mkdir(exist_ok=True)
    path.with_name(".new").write_text(text)
    path.with_name(".new").rename(path)


def start_showing(start_daemon, figure, form=""):
    return start_daemon(f"[value v]\nsystem = {figure}\ninterval = 0.2s\n"
                        f"[screen s]\nline1 = {{v{form}}}\n", size="20x2")


def number_on(daemon):
    return float(wait_match(daemon, r"([\d.]+)\|")[1])


def by_free():
    total, *_, available = map(int, output("free", "-k").splitlines()[1].split()[1:])
    return 100 * (total - available) / total


def by_df(field, path):
    return int(output("df", "-B1", f"--output={field}", path).split()[-1].rstrip("%"))


@pytest.mark.parametrize("figure, form, judge, within", [
    ("memory", ":.2f", by_free, 0.3),
    ("disk", "", lambda: by_df("pcent", "/"), 0),
    ("disk /dev/shm", "", lambda: by_df("pcent", "/dev/shm"), 0),
    ("disk_free /", "", lambda: by_df("avail", "/"), 4 << 20),
    ("load", "", lambda: float(re.search(r"average: ([\d.]+)", output("top", "-bn1"))[1]), 0),
    ("uptime", "", lambda: float(Path("/proc/uptime").read_text().split()[0]), 1.5),
])
def test_a_figure_agrees_with_the_usual_tool(start_daemon, figure, form, judge, within):
    daemon = start_showing(start_daemon, figure, form)
    wait_for(lambda: abs(number_on(daemon) - judge()) <= within,
             lambda: f"{judge()} on {daemon.glass()}")


@pytest.mark.slow
def test_cpu_agrees_with_top(start_daemon, spawn):
    spawn(["sh", "-c", "while :; do :; done"])
    daemon = start_daemon("[value v]\nsystem = cpu\ninterval = 2s\n[screen s]\nline1 = {v:.3f}\n")
    seen = []

    def agree():
        """Over the two seconds from one reading to the next."""
        count = len(daemon.frames())
        wait_for(lambda: len(daemon.frames()) > count or number_on(daemon) == 100)
        idle, waiting = re.findall(r"([\d.]+) id, *([\d.]+) wa", output("top", "-bn2", "-d2"))[-1]
        seen.append((number_on(daemon), 100 - float(idle) - float(waiting)))
        return abs(seen[-1][0] - seen[-1][1]) < 3

    number_on(daemon)
    wait_for(agree, lambda: f"agreement in {seen}", 2 * PATIENCE)
    assert seen[-1][0] > 50 / os.cpu_count()


def test_the_built_ins_need_no_section_and_no_format(start_daemon):
    daemon = start_daemon("[value twice]\nexpr = 2 * {uptime}\n[screen s]\nwhen = {memory} > 0\n"
                          "line1 = {cpu} {memory} {disk} {load}\nline2 = {uptime} {twice}\n",
                          size="20x2")
    found = wait_match(daemon, r"\d+ \d+ \d+ \d+\.\d\d\|(\d+) (\d+)")
    assert int(found[2]) == 2 * int(found[1])
    assert "[value memory]" not in output(LCDMUXD, "-c", daemon.config, "--print-config")


def test_a_value_hides_a_built_in_and_a_config_may_still_have_1024(start_daemon):
    others = "".join(f"[value v{i}]\nexpr = 1\n" for i in range(1023))
    daemon = start_daemon(f"{others}[value CPU]\ncommand = echo mine\n"
                          "[screen s]\nline1 = {cpu} {uptime}\n")
    wait_match(daemon, r"mine \d+\|")


def test_an_interface_has_an_address_and_rates(start_daemon):
    daemon = start_daemon("".join(f"[value {name}]\nsystem = {name} lo\ninterval = 0.5s\n"
                                  for name in ("ip", "rx", "tx"))
                          + "[screen s]\nline1 = {ip}\nline2 = {rx} {tx}\n", size="40x2")
    wait_match(daemon, r"127\.0\.0\.1\|\d+ \d+")
    done = threading.Event()

    def send_50_mb_a_second(sink):
        start, sent = time.monotonic(), 0
        while not done.wait(max(0, start + sent / 50e6 - time.monotonic())):
            sent += sink.sendto(bytes(50000), sink.getsockname())

    with socket.socket(type=socket.SOCK_DGRAM) as sink:
        sink.bind(("127.0.0.1", 0))
        sender = threading.Thread(target=send_50_mb_a_second, args=[sink])
        sender.start()
        try:
            wait_match(daemon, r"127\.0\.0\.1\|(4[7-9]|5[0-4])\d{6} (4[7-9]|5[0-4])\d{6}")
        finally:
            done.set()
            sender.join()


def test_a_bad_figure_is_an_error_at_check(tmp_path):
    (tmp_path / "c").write_text("[display]\ndriver = virtual\n[value v]\nsystem = dsik /\n")
    result = subprocess.run([LCDMUXD, "-c", tmp_path / "c", "--check"], capture_output=True)
    assert result.returncode == 78
    assert re.search(rb"c:4: .*did you mean 'disk'", result.stderr)


@pytest.mark.parametrize("size, screens", [
    ("20x4", [r"\S+ +T°C\|CPU .* \d+%\|RAM .* \d+%\|Disk \d+% +Up \d\w+"]),
    ("16x2", [r"CPU .* \d+%\|RAM .* \d+%", r"Load [\d.]+ +T°C\|Disk \d+% +\d\w+", r"H.*\|.+"]),
    ("8x2", [r"CPU +\d+%\|RAM +\d+%", r"SoC +T°C\|Disk *\d+%", r"Uptime\| +\d\w+", r"H.*\|.+"]),
])
@pytest.mark.parametrize("included", [False, True])
def test_the_ready_files(start_daemon, size, screens, included):
    """In both of the ways that their comments name."""
    path, options = ROOT / f"conf/board-{size}.conf", ["rotation.duration=1h"]
    if included:
        daemon = start_daemon(f'[daemon]\ninclude = "{path}"\n', size=size, options=options)
    else:
        tried = re.search(r"Try it: .* -o (.*)", path.read_text())[1]
        daemon = start_daemon(path.read_text(), base=False, options=[*options, tried])
    for screen in screens:
        # A virtual machine has no temperature.
        wait_match(daemon, screen.replace("T", r"(--|\d+)").replace("H", socket.gethostname()[:8]))
        ctl(daemon, "show", "next")


def test_a_wildcard_follows_the_first_match(start_daemon, tmp_path):
    daemon = start_daemon(f"[value v]\nfile = {tmp_path}/28-*/w1_slave\ninterval = 0.1s\n"
                          "separator = t=\nfield = 2\nscale = 0.001\n[screen s]\nline1 = {v}\n")
    daemon.wait_log("no file matches")
    for probe, reading in [("28-b", 21437), ("28-a", -1250)]:
        put(tmp_path / probe / "w1_slave", "57 01 4b 46 7f ff 09 10 c7 : crc=c7 YES\n"
                                           f"57 01 4b 46 7f ff 09 10 c7 t={reading}\n")
        daemon.wait_shows(str(reading / 1000))
    assert daemon.log().count("no file matches") == 1


@pytest.mark.parametrize("make, cause", [
    (lambda path: None, "No such file"),
    (os.mkfifo, "is a pipe"),
    (os.mkdir, "is a folder"),
    (lambda path: path.symlink_to("/dev/zero"), "is a device"),
    (lambda path: put(path, "1" * (1 << 20) + "1"), "is larger than 1 MiB"),
])
def test_what_is_no_small_file_fails_and_recovers(start_daemon, tmp_path, make, cause):
    path = tmp_path / "probe[1]" if cause != "No such file" else tmp_path / "probe"
    make(path)
    daemon = start_daemon(f"[value v]\nfile = {path}\ninterval = 0.1s\n[screen s]\nline1 = {{v}}\n")
    daemon.wait_log(cause)
    daemon.wait_shows("--")
    if path.is_dir():
        path.rmdir()
    put(path, "7\n")
    daemon.wait_shows("7")
    assert daemon.log().count("[value v]") == 1


def test_a_dead_mount_delays_nothing_else(start_daemon, tmp_path):
    mount, dead, panel = tmp_path / "nas", tmp_path / "nas.dead", Panel("20x2")
    sources = [*(f"file = {mount}/{name}" for name in "abcde*"), f"system = disk {mount}"]

    def config(prefix):
        return "".join(f"[value {prefix}{i}]\n{source}\ninterval = 0.1s\ntimeout = 0.2s\n"
                       for i, source in enumerate(sources)) + (
            f"[value near]\nfile = {tmp_path}/local\ninterval = 0.1s\n[screen s]\nline1 = "
            + "".join(f"{{{prefix}{i}:.1s}}" for i in range(7)) + "\nline2 = {near}\n")

    def stuck_threads():
        return len(os.listdir(f"/proc/{daemon.process.pid}/task")) - resting

    for name in "abcde":
        put(mount / name, name)
    libraries = f"{panel.environment()['LD_PRELOAD']}:{preload('dead_mount')}"
    daemon = start_daemon("[screen s]\nline1 = Ready\n", panel=panel, bus="i2c",
                          environment={"LD_PRELOAD": libraries, "DEAD_MOUNT": str(mount)})
    daemon.wait_shows("Ready")
    resting = len(os.listdir(f"/proc/{daemon.process.pid}/task"))
    dead.touch()
    for prefix in "xyz":
        daemon.write_config(config(prefix))
        daemon.process.send_signal(signal.SIGHUP)
        daemon.wait_log(f"[value {prefix}6] shows --: no answer from 'disk {mount}' within 0.2 s")
        put(tmp_path / "local", prefix)
        daemon.wait_shows("--" * 7, prefix)
        wait_for(lambda: stuck_threads() == 7, lambda: f"7 threads, not {stuck_threads()}")
    dead.unlink()
    wait_match(daemon, r"abcdea\d\|z")
    dead.touch()
    daemon.wait_shows("--" * 7)
    assert daemon.stop() == 0
    assert "stuck" not in daemon.log()


def counted(tmp_path, name, interval="0.1s", first=""):
    """A value that is the number of times that it has been read."""
    return (f"[value {name}]\ninterval = {interval}\n"
            f"command = {first}echo >>{tmp_path}/{name}; wc -l <{tmp_path}/{name}\n")


def reads(tmp_path, name):
    return (tmp_path / name).stat().st_size if (tmp_path / name).exists() else 0


def test_only_what_is_needed_is_read(start_daemon, tmp_path):
    needed = ["shown", "deep", "tested", "charted"]
    others = ["unused", "waiting", "idle", "behind", "never"]
    daemon = start_daemon(
        "".join(counted(tmp_path, name) for name in needed + others) + """
        [value sum]\nexpr = {half} + 1\n[value half]\nexpr = {deep} / 2
        [value spare]\nexpr = {behind}
        [rotation]\nduration = 1h\n[idle]\nline1 = {idle}
        [screen first]\nline1 = {shown} {sum}
        [screen second]\nline1 = {waiting} {spare}\nline2 = {charted:spark}
        [screen alarm]\nline1 = Alarm\nwhen = {tested} < 0
        [screen off]\nline1 = {never:spark}\npriority = hidden\n""")
    wait_for(lambda: all(reads(tmp_path, name) >= 3 for name in needed))
    assert [name for name in others if reads(tmp_path, name)] == []
    ctl(daemon, "show", "second")
    wait_for(lambda: reads(tmp_path, "waiting") >= 3 and reads(tmp_path, "behind"))
    before = {name: reads(tmp_path, name) for name in needed}
    wait_for(lambda: all(reads(tmp_path, name) >= before[name] + 3 for name in needed[2:]))
    assert [reads(tmp_path, name) for name in needed[:2]] == [before["shown"], before["deep"]]


def test_the_idle_screen_reads_only_while_it_shows(start_daemon, tmp_path):
    daemon = start_daemon(counted(tmp_path, "v") + counted(tmp_path, "clock")
                          + "[idle]\nline1 = {v}\n[screen s]\nline1 = x\nwhen = {clock} < 0\n")
    wait_match(daemon, r"([3-9]|\d\d+)\|")
    client = Client(daemon.port)
    client.add_screen(1)
    client.write("Client")
    daemon.wait_shows("Client")
    counts = []
    for _ in range(2):
        later = reads(tmp_path, "clock") + 3
        wait_for(lambda: reads(tmp_path, "clock") >= later)
        counts.append(reads(tmp_path, "v"))
    assert counts[0] == counts[1]


def test_a_screen_that_comes_by_rotation_has_its_readings_at_once(start_daemon, tmp_path):
    daemon = start_daemon(counted(tmp_path, "slow", first="sleep 0.3; ")
                          + "[screen a]\nline1 = A\nduration = 2s\n"
                          "[screen b]\nline1 = B {slow} {cpu}\nduration = 0.2s\n")
    wait_match(daemon, r"B.*")
    assert not [frame for frame in daemon.frames() if "--" in frame[0]]


def test_an_old_reading_never_shows_when_a_screen_is_called_up(start_daemon, tmp_path):
    put(tmp_path / "probe", "1")
    daemon = start_daemon(f"[value v]\nfile = {tmp_path}/probe\ninterval = 0.1s\n"
                          "[value twice]\nexpr = 2 * {v}\n" + counted(tmp_path, "clock")
                          + "[rotation]\nduration = 1h\n[screen a]\nline1 = A {v} {twice}\n"
                          "line2 = {memory}\n[screen b]\nline1 = B {clock}\n")
    daemon.wait_shows("A 1 2")
    assert "--" not in daemon.frames()[0][1]
    ctl(daemon, "show", "next")
    wait_for(lambda: reads(tmp_path, "clock") >= 15)
    put(tmp_path / "probe", "5")
    since = len(daemon.frames())
    ctl(daemon, "show", "a")
    daemon.wait_shows("A 5 10")
    shown = {frame[0].rstrip() for frame in daemon.frames()[since:] if frame[0][0] == "A"}
    assert shown <= {"A -- --", "A 5 10"}


def test_figures_a_file_beside_the_config_and_a_command_on_one_screen(start_daemon):
    daemon = start_daemon("""[value probe]\nfile = probe\nscale = 0.001\ninterval = 0.1s
        [value answer]\ncommand = echo '{"blocked": 17}'\njson = blocked
        [screen s]\nline1 = {memory:.0f}% {uptime:duration}\nline2 = {probe:.1f} {answer}\n""")
    for reading, shown in [(21437, "21.4"), (19062, "19.1")]:
        put(daemon.path / "probe", f"{reading}\n")
        wait_match(daemon, rf"\d+% \d+[dhms].*\|{shown} 17")


def test_a_screen_whose_condition_reads_a_figure_keeps_its_place_at_the_start(start_daemon):
    daemon = start_daemon("[rotation]\nduration = 1h\n[screen a]\nline1 = First\n"
                          "when = {memory} > 0\n[screen b]\nline1 = Second\n")
    daemon.wait_shows("First")
