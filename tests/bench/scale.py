#!/usr/bin/python3
"""Measures how the cost grows with the size of things, and how long one input holds the loop.

Growth: each job is done at two sizes, one ten times the other, on a virtual 20x4. The figure is the
ratio of the daemon's CPU times, from the median of three such pairs, or seven for the config. "One
by one" waits for every reply, so the daemon draws between any two requests; a burst is one piece.

Stalls: the figure is how long another client may have to wait, against the CPU time that the daemon
needs to take in the input once. A request of a few bytes can set off work on all that the daemon
holds, so there the input is the burst that built it. For a single input the wait is all the CPU
time that it causes, reports included, which no other client's wait can exceed. During a burst it is
the slowest reply to a second client, by the wall clock. Each is the best of three.

Bar: among 256 screens, a bar moves every 20 ms by less than a dot, so that the state's text stays
the same and nothing is published. The figure is the CPU time with MQTT and discovery on, against
that with MQTT off.
"""

import contextlib
import json
import resource
import signal
import socket
import subprocess
import sys
import threading
import time
from collections import defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from testbed.processes import (LCDMUXCTL, LCDMUXD, PATIENCE, TOPIC, Broker, Client,  # noqa: E402
                               Daemon, free_port, wait_for)

GROWTH_TARGET, STALL_TARGET, BAR_TARGET = 15, 2, 2
CLIENTS, MOST_SCREENS, MOST_ITEMS, MOST_WIDGETS = 64, 250, 40000, 1000
CONFIG_BYTES = 1000000
MENU = "[menu]\nmenu_key = Escape\n"


@contextlib.contextmanager
def running(config="", **keywords):
    daemon = Daemon(config, size="20x4", **keywords)
    try:
        yield daemon
    finally:
        daemon.stop()


def cpu_at_rest(daemon):
    """The loop's CPU time in ms. The kernel's count is exact only while the thread sleeps."""
    folder = Path(f"/proc/{daemon.process.pid}")
    wait_for(lambda: (folder / "stat").read_text().rsplit(")")[-1].split()[0] == "S", "a rest")
    return int((folder / "schedstat").read_text().split()[0]) / 1e6


def cost(daemon, job, *arguments):
    before = cpu_at_rest(daemon)
    job(*arguments)
    return cpu_at_rest(daemon) - before


def one_by_one(clients, requests):
    for client in clients:
        for request in requests:
            reply = client.ask(request)
            assert reply == "success", (request, reply)


def burst(clients, requests):
    data = "".join(f"{request}\n" for request in requests).encode()
    for client in clients:
        sender = threading.Thread(target=client.socket.sendall, args=(data,))
        sender.start()
        replies = {client.reply() for _ in requests}
        sender.join()
        assert replies == {"success"}, (requests[0][:80], replies)


def leave(clients):
    for client in clients:
        client.socket.shutdown(socket.SHUT_WR)
        client.lines.read()
        client.close()


def reload(daemon, config):
    def reloads():
        return daemon.log().count("reloaded the settings")
    before = reloads()
    daemon.write_config(config)
    daemon.process.send_signal(signal.SIGHUP)
    wait_for(lambda: reloads() > before, lambda: f"the reload:\n{daemon.log()[-500:]}")


def control(daemon, *words):
    subprocess.run([LCDMUXCTL, "-s", daemon.control, *words], check=True, timeout=PATIENCE,
                   stdout=subprocess.DEVNULL)


def each(pattern, count):
    return [pattern.format(number) for number in range(count)]


def full_config(tenths):
    """Values, and screens that read them, up to nearly as many as a config may have."""
    values = "".join(each("[value v{0}]\ntopic = house/{0}\njson = a.b\nscale = 2\n", 100 * tenths))
    last = f"v{100 * tenths - 1}"
    rows = "".join(f"line{row} = {{{last}}} {{v{row}}}\n" for row in range(1, 5))
    return values + "".join(f"[screen s{number}]\nwhen = {last} != 1\n{rows}"
                            for number in range(25 * tenths))


def filled(config, line, tenths):
    return config + line * ((CONFIG_BYTES * tenths // 10 - len(config)) // len(line))


CONFIGS = {
    "values and screens": full_config,
    "repeated headings": lambda tenths: filled(full_config(tenths), "[value v0]\n", tenths),
    "unused keys": lambda tenths: "[keys]\n" + "".join(each("k{}=off\n", 9000 * tenths)),
    "an LCDd.conf": lambda tenths: filled(
        f"[server]\nReportLevel=3\nHello={'x' * 30000 * tenths}\n[other]\n", "Key=1\n", tenths),
    "patterns to include": lambda tenths: "[daemon]\ninclude=" + ",".join(
        each("*.{}", 3000 * tenths)),
}


def config_costs(tenths):
    for name, config in CONFIGS.items():
        with running(options=["daemon.user=", "display.driver=virtual"]) as daemon:
            yield f"reload {name}", cost(daemon, reload, daemon, config(tenths))


def screen_costs(tenths):
    count = MOST_SCREENS * tenths // 10
    with running() as daemon:
        clients = [Client(daemon.port) for _ in range(CLIENTS)]
        for name, send, pattern in [
                ("add screens one by one", one_by_one, "screen_add s{}"),
                ("change their class in a burst", burst, "screen_set s{} -priority foreground"),
                ("delete the one on show, one by one", one_by_one, "screen_del s{}"),
                ("add screens in a burst", burst, "screen_add s{}")]:
            yield name, cost(daemon, send, clients, each(pattern, count))
        yield "leave with the screens", cost(daemon, leave, clients)


def widget_costs(tenths):
    count = MOST_WIDGETS * tenths // 10
    with running() as daemon:
        clients = [Client(daemon.port) for _ in range(16)]
        burst(clients, ["screen_add s"])
        for name, requests in [("add", each("widget_add s w{} string", count)),
                               ("set", each("widget_set s w{} 1 1 text", count)),
                               ("delete", each("widget_del s w{}", count)[::-1])]:
            yield f"{name} widgets in a burst", cost(daemon, burst, clients, requests)


def open_menu(daemon):
    client = Client(daemon.port)
    burst([client], ["client_set -name c", 'menu_add_item "" first action x', 'menu_goto ""'])
    return [client]


def menu_costs(tenths):
    count = MOST_ITEMS * tenths // 10
    add = each('menu_add_item "" i{} action text', count)
    with running(MENU) as daemon:
        clients = open_menu(daemon)
        for name, send, requests in [
                ("add items to an open menu one by one", one_by_one, add[:count // 2]),
                ("delete them in a burst", burst, each('menu_del_item "" i{}', count // 2)),
                ("add items in a burst", burst, add)]:
            yield name, cost(daemon, send, clients, requests)
        yield "leave with the items", cost(daemon, leave, clients)


def slowest_reply(daemon, job, *arguments):
    """Returns the longest that a second client waits during the job, and the job's CPU time."""
    other, waits, done = Client(daemon.port), [], threading.Event()

    def probe():
        while not done.wait(0.002) or not waits:
            start = time.monotonic()
            other.ask("noop")
            waits.append((time.monotonic() - start) * 1e3)
    thread = threading.Thread(target=probe)
    thread.start()
    try:
        taken = cost(daemon, job, *arguments)
    finally:
        done.set()
        thread.join()
    return max(waits), taken


def parse_cost(daemon):
    """The CPU time of --check on the daemon's file, less that on an empty one, in ms."""
    def check(path):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([LCDMUXD, "-c", path, "-o", "display.driver=virtual", "--check"], check=True,
                       capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])
    return (check(daemon.config) - check("/dev/null")) * 1e3


def reload_stalls():
    for name in ("repeated headings", "unused keys"):
        with running() as daemon:
            yield f"reload 1 MB of {name}", (cost(daemon, reload, daemon, CONFIGS[name](10)),
                                             parse_cost(daemon))


def list_stalls():
    port = free_port()
    web = f"[web]\nlisten = 127.0.0.1:{port}\n"
    hosts = filled(web + "hosts=", "a,", 10)
    with running(hosts) as daemon:
        yield "reload 1 MB of hosts", (cost(daemon, reload, daemon, hosts), parse_cost(daemon))
    with running(web + "[rotation]\npause_keys=" + ",".join(each("k{}", 130000))) as daemon:
        def open_page():
            with socket.create_connection(("127.0.0.1", port), timeout=PATIENCE) as browser:
                browser.sendall(b"GET /api/events HTTP/1.0\r\nHost: localhost\r\n\r\n")
                read_until(browser.makefile("rb"), b"event: glass")
        yield "open the page with 1 MB of keys", (cost(daemon, open_page), parse_cost(daemon))
    with running("[evdev]\ndevices=" + ",".join(each("/dev/null/{}", 60000))) as daemon:
        wait, _ = slowest_reply(daemon, time.sleep, 2.3)  # it searches every 2 s
        yield "search for 60,000 input devices", (wait, parse_cost(daemon))


def typo_stalls():
    """To parse the config is to take it with the right name."""
    values = "".join(each("[value {:064}]\ntopic = t\n", 1024))
    with running(values + f"[screen a]\nline1 = {{{0:064}}}\n") as daemon:
        def refuse():
            daemon.write_config(values + f"[screen a]\nline1 = {{{'x' * 64}}}\n")
            daemon.process.send_signal(signal.SIGHUP)
            daemon.wait_log("unknown value")
        parsing = parse_cost(daemon)
        yield "refuse a name among 1,024 long ones", (cost(daemon, refuse), parsing)


def deck_stalls(broker):
    with running() as daemon:
        clients = [Client(daemon.port) for _ in range(CLIENTS)]
        adding = each("screen_add s{}", MOST_SCREENS)
        wait, taken = slowest_reply(daemon, burst, clients, adding)
        yield "a burst of 16,000 screens", (wait, taken)
        for words in ("status", "--json"), ("show", "client-64/s249"), ("snapshot", "/dev/null"):
            yield f"then {words[0]}", (cost(daemon, control, daemon, *words), taken)
        yield "then a reload", (cost(daemon, reload, daemon, ""), taken)
        yield "then a client leaves", (cost(daemon, leave, clients[:1]), taken)
    port = free_port()
    with running(f"[web]\nlisten = 127.0.0.1:{port}\n", broker=broker) as daemon:
        clients = [Client(daemon.port) for _ in range(CLIENTS)]
        burst(clients, adding)
        with socket.create_connection(("127.0.0.1", port), timeout=PATIENCE) as browser:
            browser.sendall(b"GET /api/events HTTP/1.0\r\nHost: localhost\r\n\r\n")
            events = browser.makefile("rb")
            read_until(events, b"client-64/s249")
            time.sleep(1.2)  # the state goes to the broker once a second at most

            def add_one():
                burst(clients[:1], ["screen_add last"])
                read_until(events, b"client/last")
                wait_for(lambda: "client/last" in (broker.retained(f"{TOPIC}/state") or ""))
            yield "then one more, with MQTT and a browser", (cost(daemon, add_one), taken)


def read_until(stream, text):
    assert any(text in line for line in stream), text


def menu_stalls():
    with running(MENU) as daemon:
        clients = open_menu(daemon)
        wait, taken = slowest_reply(daemon, burst, clients,
                                    each('menu_add_item "" i{} action text', MOST_ITEMS))
        yield "a burst of 40,000 menu items", (wait, taken)
        yield "then a key to the last", (cost(daemon, control, daemon, "key", "Up"), taken)
        yield "then the client leaves", (cost(daemon, leave, clients), taken)


WIDGETS = {
    "titles": ("title", "x" * 15),
    "long titles": ("title", "x" * 3000),
    "big digits": ("num", "1 8"),
    "scrollers": ("scroller", "1 1 20 4 v 1 " + "x" * 81),
}


def canvas_stalls():
    """The widgets lie in the innermost of 16 frames, on a hidden screen that is then shown."""
    for name, (kind, data) in WIDGETS.items():
        requests = ["screen_add s", "screen_set s -priority hidden"]
        for depth in range(16):
            requests += [f"widget_add s f{depth} frame" + f" -in f{depth - 1}" * (depth > 0),
                         f"widget_set s f{depth} 1 1 20 4 20 4 v 1"]
        requests += each(f"widget_add s w{{}} {kind} -in f15", 1008)
        requests += each(f"widget_set s w{{}} {data}", 1008)
        with running("[lcdproc]\ntick = 10s\ntitle_speed = 1\n") as daemon:
            clients = [Client(daemon.port)]
            taken = cost(daemon, burst, clients, requests)
            yield f"draw 1,024 nested {name}", (
                cost(daemon, burst, clients, ["screen_set s -priority alert"]), taken)


DOCUMENTS = {"one line": "x" * 65000, "lines": "x\n" * 21000, "accents": "e\u0301" * 9000}


def command_stalls():
    """To parse a document is to take it as a hidden screen."""
    for name, text in DOCUMENTS.items():
        with running() as daemon:
            shown, hidden = (cost(daemon, control, daemon, "screen", priority,
                                  json.dumps({"text": text, "priority": priority}))
                             for priority in ("alert", "hidden"))
            yield f"show a document of 64 KB: {name}", (shown, hidden)


def bar_cost(broker):
    with running(broker=broker) as daemon:
        client = Client(daemon.port)
        burst([client], each("screen_add s{}", 255))
        time.sleep(1.2)  # the first reports

        def move():
            for step in range(100):
                bar = {"lines": [{"bar": 0.5 + step % 2 * 0.004}], "priority": "foreground"}
                control(daemon, "screen", "bar", json.dumps(bar))
                time.sleep(0.02)
        return cost(daemon, move)


def gather(rounds, *jobs):
    """Runs each job in every round, and returns the lists of its results by name."""
    results = defaultdict(list)
    for _ in range(rounds):
        for job in jobs:
            for name, result in job():
                results[name].append(result)
    return results


def judge(name, measured, yardstick, target):
    ratio = measured / yardstick
    print(f"{name:42}{measured:8.2f} ms against{yardstick:7.2f}:{ratio:6.2f} times",
          f"(target {target})" + "  MISSED" * (ratio > target), flush=True)
    return ratio <= target


def main():
    met = []
    for costs, rounds in (config_costs, 7), (screen_costs, 3), (widget_costs, 3), (menu_costs, 3):
        for name, times in gather(rounds, lambda: costs(10), lambda: costs(1)).items():
            pairs = sorted(zip(times[::2], times[1::2]), key=lambda pair: pair[0] / pair[1])
            met.append(judge(name, *pairs[rounds // 2], GROWTH_TARGET))
    broker = Broker()
    try:
        stalls = gather(3, reload_stalls, list_stalls, typo_stalls, lambda: deck_stalls(broker),
                        menu_stalls, canvas_stalls, command_stalls)
        met += [judge(name, *map(min, zip(*pairs)), STALL_TARGET) for name, pairs in stalls.items()]
        met.append(judge("100 steps of a bar, with MQTT", bar_cost(broker), bar_cost(None),
                         BAR_TARGET))
    finally:
        broker.stop()
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
