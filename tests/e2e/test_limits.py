"""Each limit of docs/limits.md, just below and just above, with memory and processor time capped.

Past a limit there must be a refusal that names it, and everything else must go on. The second
half tries the shapes of each input that take the most memory for their size.
"""

import contextlib
import itertools
import json
import resource
import signal
import socket
import string
import subprocess
from pathlib import Path

import pytest
from testbed.cards import Cards
from testbed.processes import LCDMUXCTL, LCDMUXD, PATIENCE, TOPIC, Client, wait_for
from testbed.web import Events, Site

KIB, MIB = 1 << 10, 1 << 20
MEMORY_CAP = 64 * MIB
CPU_SECONDS_CAP = 20
BYTES_A_CHARACTER = 4
SANITIZED = b"__asan_init" in Path(LCDMUXD).read_bytes()


def cap(process_id=0):
    seconds = CPU_SECONDS_CAP * (4 if SANITIZED else 1)
    resource.prlimit(process_id, resource.RLIMIT_CPU, (seconds,) * 2)
    # ASan reserves terabytes. It gets a cap of its own kind, through its options.
    if not SANITIZED:
        resource.prlimit(process_id, resource.RLIMIT_DATA, (MEMORY_CAP,) * 2)


def peak_bytes(daemon):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * KIB


@pytest.fixture
def start_capped(start_daemon):
    """When the test is over, the daemon must still serve a new client."""
    daemons = []

    def start(*arguments, **keywords):
        daemons.append(start_daemon(*arguments, **keywords, environment={
            "ASAN_OPTIONS": "hard_rss_limit_mb=512:quarantine_size_mb=16"}))
        cap(daemons[-1].process.pid)
        assert SANITIZED or peak_bytes(daemons[-1]) < MEMORY_CAP, "before the cap was set"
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


def filled(size, start, part, end=""):
    """As many of `part` as fit in `size` bytes, between the other two."""
    return start + part * ((size - len((start + end).encode())) // len(part.encode())) + end


def short_names():
    for length in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_lowercase, repeat=length))


def check_reports(daemon):
    """Returns the state. It and a snapshot are copies, for which the quota must leave room."""
    def output(*arguments):
        return subprocess.run([LCDMUXCTL, "-s", daemon.control, *arguments], check=True,
                              stdout=subprocess.PIPE, timeout=PATIENCE).stdout

    assert output("snapshot", "-").startswith(b"\x89PNG")
    return json.loads(output("status", "--json"))


GLYPHS = json.dumps({chr(0x32e0 + n): n for n in range(256)}, ensure_ascii=False)
# The start, the part that fills it, the end, and how many of them the quota must take at least.
WORST_DOCUMENTS = {
    "line ends": ("x", "\n", "", 256),
    "blanks": ("x", " ", "", 256),
    "blank rows": ("x", "\n ", "", 256),
    "escapes": ("x", "\x1b[m", "", 256),
    "letters": ("", "x", "", 63),
    "words": ("", "x ", "x", 63),
    "line ends within": ("x", "\n", "x", 15),
    "short rows": ("", "x\n", "", 10),
    "spelled out": ("", "㎯", "", 31),
    "glyphs": (f'{{"glyphs":{GLYPHS},"text":"', "㏟", '"}', 180),
    "numbers": ('{"lines":[', "1,", "1]}", 10),
    "bars": ('{"lines":[', '{"bar":1},', "1]}", 13),
    "big lines": ('{"lines":[', '{"big":1},', "1]}", 50),
    "samples": ('{"spark":[', "1,", "1]}", 256),
}


@pytest.mark.parametrize("shape", [
    name if name == "line ends" else pytest.param(name, marks=pytest.mark.slow)
    for name in WORST_DOCUMENTS])
def test_worst_documents(start_capped, shape):
    *parts, least = WORST_DOCUMENTS[shape]
    daemon, text = start_capped(size="40x2"), filled(64 * KIB, *parts)
    for taken in range(257):
        if refusal := control(daemon, "screen", f"s{taken}", text=text):
            break
    assert taken >= least and ("256" if taken == 256 else "16 MiB") in refusal
    refusal = control(daemon, "notify", text=text)
    assert refusal is None if taken == 256 else "16 MiB" in refusal
    assert len(check_reports(daemon)["screens"]) == taken
    assert control(daemon, "dismiss") is None
    assert control(daemon, "remove", "s0") is None


@pytest.mark.parametrize("part", ["{},", "[],", "[", '{"":'])
def test_worst_json_that_is_no_document(daemon, part):
    assert control(daemon, "screen", "a", text=filled(64 * KIB, '{"lines":[', part, "1]}"))


@pytest.mark.parametrize("part", [" ", "\n", "㎯"])
def test_worst_rows(start_capped, broker, part):
    daemon = start_capped(size="20x4", broker=broker)
    broker.wait_online()
    for row in range(1, 5):
        broker.publish(f"{TOPIC}/line/{row}/set", filled(64 * KIB, f"Row {row}", part))
    wait_for(lambda: "Row 4" in daemon.glass()[3], "the last row")
    assert check_reports(daemon)["screens"] == ["lines"]


def many_screens(client, name):
    client.ask(f"client_set -name {name}")
    return (f"screen_add {n:03}{name}" for n in range(256))


def many_widgets(client):
    for screen in range(256):
        yield f"screen_add {screen}"
        yield f"screen_set {screen} -priority hidden"
        for widget in range(1024):
            yield f"widget_add {screen} {widget} pbar"
            yield f"widget_set {screen} {widget} 1 1 1 1 a b"


def many_items(client):
    client.ask("client_set -name menus")
    return (f"menu_add_item {{}} {name} slider a -mintext b -maxtext c" for name in short_names())


# The requests of one client, and how many clients it takes to fill the quota with them.
WORST_CLIENTS = {
    "screens": (lambda client: many_screens(client, "x"), 250),
    "screens with long names": (lambda client: many_screens(client, "😀" * 64), 250),
    "widgets": (many_widgets, 1),
    "menu items": (many_items, 1),
    "keys": (lambda client: (f"client_add_key {id(client)}{n}{'k' * 200}" for n in range(256)),
             250),
}


def fill_quota(daemon, requests_of, count):
    """Returns the clients. Requests go in batches, whose replies fit in the daemon's buffer."""
    clients = []
    while len(clients) < count:
        clients.append(Client(daemon.port))
        requests = requests_of(clients[-1])
        while batch := list(itertools.islice(requests, 128)):
            clients[-1].socket.sendall("\n".join([*batch, "noop\n"]).encode())
            replies = list(iter(clients[-1].reply, "noop complete"))
            if any(refused(reply, "16 MiB") for reply in replies):
                return clients
    pytest.fail("the quota was never reached")


@pytest.mark.parametrize("shape", WORST_CLIENTS)
def test_worst_lcdproc_clients(start_capped, broker, shape):
    daemon = start_capped(broker=broker)
    clients = fill_quota(daemon, *WORST_CLIENTS[shape])
    assert check_reports(daemon)["clients"] == len(clients)
    for client in clients:
        client.close()
    wait_for(lambda: check_reports(daemon)["clients"] == 0, "the clients to go")


@pytest.mark.parametrize("query", ["state", "watch"])
def test_unread_states_on_the_control_socket(daemon, query):
    clients = fill_quota(daemon, *WORST_CLIENTS["screens with long names"])
    with contextlib.ExitStack() as stack:
        for _ in range(32):
            deaf = stack.enter_context(socket.socket(socket.AF_UNIX))
            deaf.connect(daemon.control)
            deaf.sendall(f"0 {query}\n".encode())
        wait_for(lambda: "8 MiB" in (control(daemon, "status") or ""), "the refusal")
        assert "8 MiB" in control(daemon, "snapshot", "/dev/null")
    wait_for(lambda: control(daemon, "status") is None, "the freed room")
    for client in clients:
        client.close()
    wait_for(lambda: check_reports(daemon)["clients"] == 0, "the clients to go")


def ask_and_never_read(site, path):
    deaf = socket.socket()
    deaf.settimeout(PATIENCE)
    # Without these the kernel would take megabytes off the daemon's hands.
    deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    deaf.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 536)
    deaf.connect(("127.0.0.1", site.port))
    deaf.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    assert deaf.recv(1, socket.MSG_PEEK)
    return deaf


@pytest.mark.parametrize("path, count", [("/api/state", 48), ("/api/events", 24)])
def test_unread_states_on_the_web_server(start_capped, path, count):
    site = Site(start_capped)
    clients = fill_quota(site.daemon, *WORST_CLIENTS["screens with long names"])
    with contextlib.ExitStack() as stack:
        # In rounds, so that the streams stall on different states.
        for number in range(3):
            for _ in range(count // 3):
                stack.enter_context(ask_and_never_read(site, path))
            lively = stack.enter_context(contextlib.closing(Events(site)))
            lively.until("glass")
            site.command("backlight/set", ["off", "on"][number % 2])
            lively.until("glass", lambda glass: bool(glass["light"]) == number % 2)
        for large in "/api/state", "/api/values", "/api/snapshot.png":
            response = site.request("GET", large)
            assert response.status == 503 and b"8 MiB" in response.body
        assert site.request("GET", "/metrics").status == 200
        waiting = Events(site)
        waiting.until("glass")
    assert waiting.until("state")["clients"] == len(clients)
    waiting.close()
    wait_for(lambda: site.state().get("clients") == len(clients), "the freed room")
    for client in clients:
        client.close()
    wait_for(lambda: check_reports(site.daemon)["clients"] == 0, "the clients to go")


@pytest.mark.parametrize("encoding", ["auto", "latin1"])
def test_widgets_of_escapes_keep_no_memory(start_capped, encoding):
    client = Client(start_capped(f"[lcdproc]\nencoding = {encoding}\n").port)
    for screen in map(str, range(3)):
        client.add_screen(1024, screen)
        assert all_succeed(client, (f"widget_set {screen} r{n} 1 1 x{chr(27) * 8000}"
                                    for n in range(1024)))


def screens_of(field, rows=4, count=256):
    """Lines with the most fields, in as many screens as a config may have."""
    lines = "".join(f"line{n}={field * 64}\n" for n in range(1, rows + 1))
    return VALUE + "".join(f"[screen s{n}]\n{lines}" for n in range(count))


VALUE = "[value v]\ntopic=v\n"
LONGEST_READING = filled(4 * KIB, "", "㎯")  # each is spelled out in six cells, as rad/s²
ROOM = MIB - KIB  # the rest of the file is for the display and the broker
# The config, and how the glass begins once the value has its longest reading.
WORST_CONFIGS = {
    "fields": (screens_of("{v}"), "s0: too much text"),
    "cut fields": (screens_of("{v:.9}"), "s0: too much text"),
    "fields that fit": (screens_of("{v}", rows=2), "rad/s"),
    "wide fields": (screens_of("{v:bar255}....."), "--"),
    "one line": (filled(ROOM, VALUE + "[screen a]\nline1={v}", "㎯", "\n"), "rad/s"),
    "idle": (screens_of("{v}", count=1).replace("[screen s0]", "[idle]"), "idle: too much text"),
    "values": ("".join(f"[value v{n}]\ntopic=v\n" for n in range(1023)) + screens_of("{v}", 1),
               "rad/s"),
    "map": (filled(ROOM, f"[screen a]\nline1={{v}}\n{VALUE}map={LONGEST_READING}:", "x", "\n"),
            "a: too much text"),
}


def reload(daemon):
    before = daemon.log().count("reloaded the settings")
    daemon.process.send_signal(signal.SIGHUP)
    wait_for(lambda: daemon.log().count("reloaded the settings") > before, daemon.log)


@pytest.mark.parametrize("shape", WORST_CONFIGS)
def test_worst_configs(start_capped, broker, shape):
    config, start = WORST_CONFIGS[shape]
    daemon = start_capped(config, size="20x4", broker=broker,
                          options=["rotation.duration=1h", "rotation.scroll=10s"])
    broker.wait_online()
    broker.publish("v", LONGEST_READING)
    wait_for(lambda: "".join(daemon.glass()[:1]).startswith(start), daemon.glass)
    assert daemon.log().count("too much text") == ("too much" in start)
    reload(daemon)
    assert len(check_reports(daemon)["screens"]) == config.count("[screen")


def test_a_long_screen_comes_without_a_blank_before_it(start_capped):
    daemon = start_capped("[screen a]\nline1=Short\n[screen b]\nline1=" + "x" * 500_000 + "\n",
                          options=["rotation.duration=1h", "rotation.scroll=off"])
    daemon.wait_shows("Short")
    assert control(daemon, "show", "b") is None
    daemon.wait_shows("x" * 16)
    assert daemon.frames()[-2][0].rstrip() == "Short"


LONGEST_LISTS = {
    "headings": filled(ROOM, "", "[web]\n"),
    "words": filled(ROOM, "[web]\nhosts=", "a,", "\n"),
    "commas": filled(ROOM, "[web]\nhosts=a", ",", "\n"),
    "one group": filled(ROOM, "[mqtt]\ngroups=", "a,", "\n"),
    "groups": "[mqtt]\ngroups=" + ",".join(itertools.islice(short_names(), 213_000)) + "\n",
}


@pytest.mark.parametrize("shape", LONGEST_LISTS)
def test_longest_lists_in_a_config(start_capped, broker, shape):
    daemon = start_capped(LONGEST_LISTS[shape], broker=broker)
    daemon.wait_log("connected to the broker")
    reload(daemon)
    reload(daemon)


@pytest.mark.parametrize("count", [100, 101, 100_000])
def test_warnings_about_a_config(tmp_path, count):
    path = tmp_path / "LCDd.conf"
    path.write_text("[server]\nDriver=hd44780\n" + "Odd=1\n" * count
                    + "[hd44780]\nConnectionType=i2c\nPort=0x27\nSize=16x2\n")
    result = check_config(path)
    assert result.returncode == 0 and result.stderr.count("Odd has no effect") == 100
    assert ("limited to 100" in result.stderr) == (count > 100)


@pytest.mark.skipif(b"drmModePageFlip" not in Path(LCDMUXD).read_bytes(),
                    reason="built without the DRM display")
@pytest.mark.parametrize("rows, limit", [
    (24, "512 KiB"), pytest.param(2, "16 MiB", marks=pytest.mark.slow)])
def test_worst_templates_on_many_tiles(start_daemon, broker, rows, limit):
    cards = Cards()
    cards.put()
    daemon = start_daemon(
        f"[display]\ndriver=drm\nsize=8x24\n[backlight]\ndevice={cards.lamp}\n[drm]\ntiles=8x2\n"
        f"[mqtt]\nbroker=mqtt://127.0.0.1:{broker.port}\ntopic={TOPIC}\n"
        + screens_of("{v}", rows, count=200), base=False, environment=cards.environment())
    cap(daemon.process.pid)
    broker.wait_online()
    broker.publish("v", LONGEST_READING)
    daemon.wait_log("the screen 's15' has too much text")
    assert limit in daemon.log()
    reload(daemon)
    assert len(check_reports(daemon)["screens"]) == 200


def zigbee_device(number):
    """As an entry of zigbee2mqtt's bridge/devices, which is mostly what a device exposes."""
    exposes = [{"type": "numeric", "name": f"reading_{n}", "property": f"reading_{n}",
                "label": f"Reading {n}", "access": 5, "unit": "%", "value_min": 0,
                "value_max": 100, "description": "What the device has last measured"}
               for n in range(20)]
    clusters = {"input": ["genBasic", "genPowerCfg", "genIdentify"], "output": ["genOta"]}
    return {"ieee_address": f"0x{number:016x}", "friendly_name": f"Sensor {number}",
            "type": "EndDevice", "supported": True, "network_address": number,
            "definition": {"model": "Model", "vendor": "Vendor", "exposes": exposes, "options": []},
            "endpoints": {"1": {"bindings": [], "configured_reportings": [], "clusters": clusters}}}


def after_padding(part):
    return filled(MIB, '{"padding":[', part, '0],"text":"Taken"}')


# The payload, the path in it, and what that finds. None is for a payload that is refused.
WORST_VALUES = {
    "objects": (after_padding("{},"), "text", "Taken"),
    "arrays": (after_padding("[],"), "text", "Taken"),
    "numbers": (after_padding("0,"), "text", "Taken"),
    "strings": (after_padding('"",'), "text", "Taken"),
    "nests": (after_padding("[" * 1000 + "]" * 1000 + ","), "text", "Taken"),
    "objects as the reading": (after_padding("{},"), "padding", "[{},{},{},{},{},"),
    "keys": ("{" + "".join(f'"{n}":0,' for n in range(100_000)) + '"text":"Taken"}', "text",
             "Taken"),
    "endless nest": ("[" * MIB, "text", None),
    "200 devices": (json.dumps([zigbee_device(n) for n in range(200)], separators=(",", ":")),
                    "199.friendly_name", "Sensor 199"),
}


@pytest.mark.parametrize("shape", WORST_VALUES)
def test_worst_values(start_capped, broker, wait_refusal, shape):
    payload, path, reading = WORST_VALUES[shape]
    daemon = start_capped(f"{VALUE}json={path}\n[screen v]\nline1={{v:.16}}\n", broker=broker)
    broker.wait_online()
    broker.publish("v", payload)
    if reading:
        daemon.wait_shows(reading)
    else:
        wait_refusal("JSON")


def test_bad_fields_at_the_end_of_large_messages(start_capped, broker):
    """If each value looked through the message for the place, they would pass the cap on time."""
    values = "".join(f"[value v{n}]\ntopic=v\njson=k{n}\n" for n in range(1024))
    daemon = start_capped(values + "[screen v]\nline1={v0}\n", broker=broker)
    fields = "".join(f'"k{n}":ON,' for n in range(1, 1024))
    broker.wait_online()
    for turn in range(30):
        broker.publish("v", filled(MIB, '{"padding":"', "x", f'",{fields}"k0":{turn}}}'))
        daemon.wait_shows(str(turn))
    assert "a bare word is no value near 'ON," in daemon.log()


def test_a_reload_that_replaces_the_most_groups(start_capped, broker):
    config = LONGEST_LISTS["groups"]
    daemon = start_capped(config, broker=broker)
    daemon.wait_log("connected to the broker")
    for changed in config.upper(), "[mqtt]\ngroups=last\n", config:
        daemon.write_config(changed)
        reload(daemon)
    broker.publish("a/screen/x", "Reached", retain=True)
    daemon.wait_shows("Reached")


def test_filters_that_each_read_other_long_fields(start_capped, broker):
    """Lists in lists: a message of 1 MiB has 30 MiB of different fields."""
    def paths(number):
        return "+".join("{%d%s}" % (number, ".0" * depth) for depth in range(29))

    daemon = start_capped(
        "".join(f"[value w{n}]\ntopic=v\nwhere={paths(n)}\n" for n in range(250))
        + f"{VALUE}json=-1\n[screen v]\nline1={{v}}\n", broker=broker)
    broker.wait_online()
    broker.publish("v", "[" + ("[" * 29 + '"' + "x" * 4000 + '"' + "]" * 29 + ",") * 250 + "7]")
    daemon.wait_shows("7")
    assert SANITIZED or peak_bytes(daemon) < 24e6


def test_a_path_with_the_most_dots(start_capped, broker):
    """If each level tried every dot, these would pass the cap on time."""
    daemon = start_capped(filled(ROOM, f"{VALUE}json=", "a.", "a\n")
                          + "[value n]\ntopic=v\njson=n\n[screen n]\nline1={n}\n", broker=broker)
    broker.wait_online()
    for turn in range(10):
        broker.publish("v", f'{{"n":{turn},"a":' + '{"a":' * 2000 + "0" + "}" * 2001)
        daemon.wait_shows(str(turn))


def test_the_largest_files_all_at_once(start_capped, tmp_path):
    (tmp_path / "large").write_text(after_padding("0,"))
    for n in range(128):
        (tmp_path / str(n)).symlink_to("large")
    values = "".join(f"[value v{n}]\nfile={tmp_path}/{n}\njson=text\ninterval=1h\n"
                     for n in range(128))
    rows = ["".join(f"{{v{n}:.1}}" for n in range(at, at + 32)) for at in range(0, 128, 32)]
    daemon = start_capped(size="32x4")
    daemon.write_config(
        values + "[screen a]\n" + "".join(f"line{n}={row}\n" for n, row in enumerate(rows, 1)))
    reload(daemon)
    daemon.wait_shows(*["T" * 32] * 4)


def test_others_are_served_in_the_middle_of_a_message(start_capped, broker):
    daemon = start_capped(
        costly_values(300) + "[value last]\nexpr={v:.5}\n[idle]\nline1={last}\n", broker=broker)
    broker.wait_online()
    broker.publish("v", filled(4 * KIB, "Taken", "㎯"))

    def readings():
        listed = subprocess.run([LCDMUXCTL, "-s", daemon.control, "values", "--json"], check=True,
                                stdout=subprocess.PIPE, timeout=PATIENCE).stdout
        found = {value["name"]: value["result"] for value in json.loads(listed)["values"]}
        return found["v"] and found

    assert wait_for(readings, "the message")["last"] is None
    daemon.wait_shows("Taken")


def costly_values(count):
    """Seconds of work on the longest reading of `v`."""
    work = "+".join(["{v:.255}"] * 100)
    return VALUE + "".join(f"[value e{n}]\nexpr={work}\n" for n in range(count))


def needing(names):
    """A hidden screen whose condition keeps these values read."""
    return "[screen needs]\nline1=x\nwhen=" + "+".join(f"{{{name}}}" for name in names) + "<0\n"


@pytest.mark.slow
def test_outputs_of_commands_do_not_pile_up_behind_a_message(start_capped, broker, tmp_path):
    wait = f"until test -e {tmp_path}/go; do sleep 0.05; done"
    names = [f"c{n}" for n in range(100)]
    daemon = start_capped(
        costly_values(500) + needing([*names, "last"]) + "[idle]\nline1={c99:.4}\n" + "".join(
            f"[value {name}]\ninterval=1h\ntimeout=1min\n"
            f"command={wait}; yes {name} | head -c 1000000\n" for name in names)
        + "[value last]\ncommand=echo 1\ninterval=1h\ntimeout=0.1s\n", broker=broker)
    broker.wait_online()
    daemon.wait_log("no answer from 'echo 1'")  # so all the others are in the queue
    broker.publish("v", LONGEST_READING)
    (tmp_path / "go").touch()
    daemon.wait_shows("c99")


def test_the_last_of_many_busy_commands_is_read_too(start_capped):
    names = [f"c{n}" for n in range(80)]
    daemon = start_capped(needing(names) + "[idle]\nline1={c79}\n" + "".join(
        f"[value {name}]\ninterval=0.1s\ncommand=sleep 0.05; echo {name}\n" for name in names))
    daemon.wait_shows("c79")


def test_files_and_commands_that_are_always_due_leave_time_for_the_rest(start_capped, broker,
                                                                        tmp_path):
    (tmp_path / "data").write_text(json.dumps({"a": [1] * 2000}))
    where = "+".join(["{a}"] * 240)
    sources = {"f": f"file={tmp_path}/data", "c": f"command=cat {tmp_path}/data"}
    names = [f"{kind}{n}" for kind in sources for n in range(450)]
    daemon = start_capped("".join(
        f"[value {name}]\n{sources[name[0]]}\ninterval=0.1s\nwhere={where}\n" for name in names)
        + "".join(needing(names[at:at + 100]).replace("needs", f"s{at}")
                  for at in range(0, 900, 100))
        + f"{VALUE}[idle]\nline1={{v}}\n", broker=broker)
    broker.wait_online()
    for turn in "123":
        broker.publish("v", turn)
        daemon.wait_shows(turn)


def test_a_reload_shows_nothing_between_the_old_and_the_new(start_capped):
    def config(name, number):
        return "".join(f"[value e{n}]\nexpr={'+'.join(['1'] * 100)}\n" for n in range(200)) + (
            f"[value z]\nexpr={number}\n[screen {name}]\nline1=Z {{z}}\nwhen={{z}}>0\n")

    daemon = start_capped(config("a", 1))
    daemon.wait_shows("Z 1")
    for name, number in ("a", 2), ("b", 3):
        daemon.write_config(config(name, number))
        reload(daemon)
        daemon.wait_shows(f"Z {number}")
    assert [frame[0].rstrip() for frame in daemon.frames()[-3:]] == ["Z 1", "Z 2", "Z 3"]
