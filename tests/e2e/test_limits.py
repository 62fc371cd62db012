"""Each limit of docs/limits.md, just below and just above, with memory and processor time capped.

Past a limit there must be a refusal that names it, and everything else must go on.
"""

import contextlib
import json
import resource
import socket
import subprocess
from pathlib import Path

import pytest
from testbed.processes import LCDMUXCTL, LCDMUXD, PATIENCE, TOPIC, Client, wait_for

KIB, MIB = 1 << 10, 1 << 20
MEMORY_CAP = 64 * MIB
CPU_SECONDS_CAP = 20
BYTES_A_CHARACTER = 4


def cap(process_id=0):
    resource.prlimit(process_id, resource.RLIMIT_CPU, (CPU_SECONDS_CAP,) * 2)
    # ASan reserves terabytes. It gets a cap of its own kind, through its options.
    if b"__asan_init" not in Path(LCDMUXD).read_bytes():
        resource.prlimit(process_id, resource.RLIMIT_DATA, (MEMORY_CAP,) * 2)


@pytest.fixture
def start_capped(start_daemon):
    """When the test is over, the daemon must still serve a new client."""
    daemons = []

    def start(*arguments, **keywords):
        daemons.append(start_daemon(*arguments, **keywords, environment={
            "ASAN_OPTIONS": "hard_rss_limit_mb=256:quarantine_size_mb=16"}))
        cap(daemons[-1].process.pid)
        return daemons[-1]

    yield start
    for daemon in daemons:
        client = Client(daemon.port)
        client.add_screen(1, priority="input")
        client.write("Still serving")
        daemon.wait_shows("Still serving")


@pytest.fixture
def daemon(start_capped):
    return start_capped()


@pytest.fixture
def client(daemon):
    with contextlib.closing(Client(daemon.port)) as connected:
        yield connected


def control(daemon, *arguments, text=""):
    """The reason for which the command was refused, or None."""
    result = subprocess.run([LCDMUXCTL, "-s", daemon.control, *arguments], input=text, text=True,
                            capture_output=True, timeout=PATIENCE)
    return result.stderr if result.returncode else None


def all_succeed(client, commands):
    return all(client.ask(command) == "success" for command in commands)


def refused(reply, limit):
    return reply.startswith("huh?") and limit in reply


def test_line_length(daemon, client):
    client.add_screen(1)

    def line(text, size):
        return f"widget_set s r0 1 1 {text}".ljust(size - len("\n"), ".")

    assert client.ask(line("Fits", 8 * KIB)) == "success"
    assert refused(client.ask(line("Too", 8 * KIB + 1)), "8 KiB")
    assert refused(client.ask(line("Endless", 2 * MEMORY_CAP)), "8 KiB")
    assert client.ask("noop") == "noop complete"
    daemon.wait_shows("Fits............")


def test_clients(daemon):
    def greeting():
        with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as extra:
            extra.sendall(b"hello\n")
            return extra.recv(200).decode()

    clients = [Client(daemon.port) for _ in range(256)]
    assert refused(greeting(), "256")
    assert all(client.ask("noop") == "noop complete" for client in clients)
    clients.pop().close()
    wait_for(lambda: greeting().startswith("connect "), "the freed place")
    for client in clients:
        client.close()


def test_screens_of_a_client(client):
    assert all_succeed(client, (f"screen_add s{n}" for n in range(256)))
    assert refused(client.ask("screen_add extra"), "256")
    assert all_succeed(client, ["screen_del s0", "screen_add extra"])


def test_widgets_of_a_screen(daemon, client):
    client.add_screen(1)
    assert all_succeed(client, (f"widget_add s w{n} string" for n in range(1023)))
    assert refused(client.ask("widget_add s extra string"), "1024")
    client.ask("widget_set s w1022 1 1 Last")
    daemon.wait_shows("Last")


def test_nesting_of_frames(client):
    def nest(depth):
        return f"widget_add s f{depth} frame" + (f" -in f{depth - 1}" if depth > 1 else "")

    client.add_screen(0)
    assert all_succeed(client, map(nest, range(1, 17)))
    assert refused(client.ask(nest(17)), "16")
    assert client.ask("widget_add s text string -in f16") == "success"


def test_nesting_of_menus(client):
    def nest(depth):
        return f"menu_add_item {f'm{depth - 1}' if depth > 1 else '{}'} m{depth} menu"

    client.ask("client_set -name nested")
    assert all_succeed(client, map(nest, range(1, 17)))
    assert refused(client.ask(nest(17)), "16")
    assert client.ask("menu_add_item m16 leaf action") == "success"


def replies_left_unread(daemon, count):
    """Sends commands without reading until they have taken effect, and only then reads."""
    with socket.socket() as deaf:
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 * KIB)
        deaf.settimeout(PATIENCE)
        deaf.connect(("127.0.0.1", daemon.port))
        deaf.sendall(b"hello\nscreen_add s\nwidget_add s w string\n" + b"noop\n" * count
                     + b"widget_set s w 1 2 %d\n" % count)
        wait_for(lambda: str(count) in "".join(daemon.glass()), "the last command to work")
        deaf.shutdown(socket.SHUT_WR)
        lines = deaf.makefile("rb").readlines()[1:]
    assert set(lines) <= {b"noop complete\n", b"success\n", b"listen s\n", b"ignore s\n"}
    return lines.count(b"noop complete\n")


def test_unread_replies(daemon):
    reply_size = len("noop complete\n")
    below = 63 * KIB // reply_size
    assert replies_left_unread(daemon, below) == below
    # What the kernel has taken is no longer the daemon's to count.
    kernel_bytes = int(Path("/proc/sys/net/ipv4/tcp_wmem").read_text().split()[2])
    above = (kernel_bytes + 256 * KIB) // reply_size
    assert below <= replies_left_unread(daemon, above) < above


def document(text, size):
    return json.dumps({"text": text})[:-1].ljust(size - 1) + "}"


def test_command_payload_on_the_control_socket(daemon):
    assert control(daemon, "screen", "a", text=document("Fits", 64 * KIB)) is None
    assert "64 KiB" in control(daemon, "screen", "a", text=document("Too", 64 * KIB + 1))
    daemon.wait_shows("Fits")


@pytest.fixture
def wait_refusal(broker, spawn, tmp_path):
    """Waits for a reason on the error topic."""
    log = tmp_path / "errors"
    with open(log, "wb") as output:
        spawn(["mosquitto_sub", "-h", "127.0.0.1", "-p", str(broker.port), "-t", f"{TOPIC}/error"],
              stdout=output)
    wait_for(lambda: broker.publish(f"{TOPIC}/error", "probe") or log.read_text(), "a subscriber")
    return lambda text: wait_for(lambda: text in log.read_text(),
                                 lambda: f"{text!r} in {log.read_text()}")


def test_command_payload_over_mqtt(start_capped, broker, wait_refusal):
    daemon = start_capped(broker=broker)
    broker.wait_online()
    broker.publish(f"{TOPIC}/screen/a", document("Fits", 64 * KIB))
    broker.publish(f"{TOPIC}/screen/a", document("Too", 64 * KIB + 1))
    wait_refusal("64 KiB")
    daemon.wait_shows("Fits")


def test_value_payload(start_capped, broker, wait_refusal):
    daemon = start_capped("[value v]\ntopic = big\njson = text\n[screen v]\nline1 = {v}\n",
                          broker=broker)
    broker.wait_online()
    broker.publish("big", document("Fits", MIB))
    broker.publish("big", document("Too", MIB + 1))
    wait_refusal("1 MiB")
    daemon.wait_shows("Fits")


def test_screens_by_command(daemon):
    for n in range(256):
        assert control(daemon, "screen", f"s{n}", "text") is None
    assert "256" in control(daemon, "screen", "extra", "text")
    assert control(daemon, "screen", "s0", "replaced") is None
    assert control(daemon, "remove", "s1") is None
    assert control(daemon, "screen", "extra", "text") is None


def test_queued_notifications(daemon):
    for n in range(64):
        assert control(daemon, "--duration", "1h", "notify", f"Number {n}") is None
    assert "64" in control(daemon, "notify", "extra")
    daemon.wait_shows("Number 0")
    assert control(daemon, "dismiss") is None
    assert control(daemon, "notify", "extra") is None


def test_all_content_together(daemon, client):
    text, stored = "x" * 8000, 0
    size = len(text) * BYTES_A_CHARACTER
    reply = "success"
    while reply == "success" and stored < 17 * MIB:
        screen, widget = divmod(stored // size, 100)
        if widget == 0:
            client.add_screen(0, f"s{screen}", "hidden")
        reply = client.ask(f"widget_add s{screen} w{widget} string")
        if reply == "success":
            reply = client.ask(f"widget_set s{screen} w{widget} 1 1 {text}")
        stored += size
    assert refused(reply, "16 MiB")
    assert 15 * MIB < stored <= 16 * MIB + size  # bookkeeping counts too

    assert "16 MiB" in control(daemon, "screen", "shared", text * 2)
    assert client.ask("screen_del s0") == "success"
    assert control(daemon, "screen", "shared", text * 2) is None


def check_config(path):
    return subprocess.run([LCDMUXD, "-c", path, "--check"], preexec_fn=cap, text=True,
                          capture_output=True, timeout=PATIENCE)


def test_config_file(tmp_path):
    path = tmp_path / "lcdmuxd.conf"
    path.write_text(("#" * 63 + "\n") * (MIB // 64))
    assert check_config(path).returncode == 0
    path.write_text(path.read_text() + "\n")
    for result in (check_config(path), check_config("/dev/zero")):
        assert result.returncode == 78 and "1 MiB" in result.stderr
