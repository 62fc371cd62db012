"""Runs two daemons, on GPIO and on I2C, through everything that can happen to them at once.

Clients come and go, the broker restarts, the config is reloaded and the bus has faults. The run
has ten rounds. After each, the trouble stops, the glass must come right by itself, and memory and
descriptors are counted. scripts/soak runs this with the sanitized daemon.
"""

import argparse
import collections
import contextlib
import json
import os
import random
import re
import signal
import socket
import struct
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from testbed.panel import Panel
from testbed.processes import (LCDMUXCTL, PATIENCE, TOPIC, Broker, Client, Daemon, free_port,
                               wait_for)

ROUNDS = 10
WARM_UP_ROUNDS = 4  # until the allocator has seen each size, and ASan's quarantine is full
GROWTH_ALLOWED = 1.1
ASAN_OPTIONS = "verify_asan_link_order=0:quarantine_size_mb=1:thread_local_quarantine_size_kb=64"
WORDS = ["21.5°C", "Größe", "Привет", "€ → ☀", "ÅÉÎÕÜ", "plain", "a line that has to scroll along"]
CONFIG = """[value number]
topic = soak/number
[screen fixed]
line1 = {{number}}
line2 = Reload {}
"""


class Target:
    """One daemon, and what can be done to it. Each action takes a random generator of its own."""

    def __init__(self, bus, broker):
        self.bus, self.broker = bus, broker
        self.panel = Panel("20x4")
        self.web_port = free_port()
        self.topic = f"{TOPIC}/{bus}"
        self.daemon = Daemon(
            CONFIG.format(0), panel=self.panel, bus=bus, broker=broker,
            options=[f"mqtt.topic={self.topic}", "display.repair=1s", "rotation.duration=1s",
                     f"web.listen=127.0.0.1:{self.web_port}"],
            environment={"ASAN_OPTIONS": ASAN_OPTIONS})
        self.samples = []

    def control(self, *arguments):
        return subprocess.run([LCDMUXCTL, "-s", self.daemon.control, *arguments], check=True,
                              stdout=subprocess.PIPE, timeout=PATIENCE).stdout

    def client_visit(self, rng):
        with contextlib.closing(Client(self.daemon.port)) as client:
            client.add_screen(3, priority=rng.choice(["background", "info", "foreground", "alert"]))
            client.ask("client_set -name soak", "client_add_key Up", "widget_add s bar hbar",
                       'menu_add_item "" level slider Level')
            for _ in range(rng.randrange(30)):
                client.write(*rng.sample(WORDS, 3))
                assert client.ask(f"widget_set s bar 1 4 {rng.randrange(100)}") == "success"
                time.sleep(rng.random() / 100)
            if rng.random() < 0.5:  # leave in mid-line, with a reset
                client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                                         struct.pack("ii", 1, 0))
                client.socket.sendall(rng.randbytes(rng.randrange(500)))

    def publish(self, rng):
        path, payload = rng.choice([
            (f"screen/m{rng.randrange(8)}", json.dumps(
                {"lines": [rng.choice(WORDS), {"bar": rng.random()}], "ttl": 2})),
            ("notify", json.dumps({"text": rng.choice(WORDS), "duration": 0.3, "id": "m"})),
            ("screen/broken", '{"lines": ['),
            ("show", "next")])
        with contextlib.suppress(subprocess.CalledProcessError):  # the broker may be down
            self.broker.publish(f"{self.topic}/{path}", payload, options=["--quiet"])
            self.broker.publish("soak/number", str(rng.random()), options=["--quiet"])

    def command(self, rng):
        self.control(*rng.choice([
            ["--ttl", "1", "screen", f"c{rng.randrange(8)}", rng.choice(WORDS)],
            ["key", rng.choice(["Up", "Down", "Enter"])], ["status", "--json"], ["dismiss"],
            ["backlight", rng.choice(["on", "off"])]]))

    def browser_visit(self, rng):
        path = rng.choice(["/", "/api/state", "/api/events", "/api/snapshot.png", "/metrics"])
        with socket.create_connection(("127.0.0.1", self.web_port), PATIENCE) as browser:
            browser.sendall(f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1:{self.web_port}\r\n\r\n"
                            .encode())
            assert browser.recv(100).startswith(b"HTTP/1.1 200")

    def reload(self, rng, config=None):
        staged = self.daemon.config.with_suffix(".new")
        staged.write_text(self.daemon.base + (config or rng.choice(
            [CONFIG.format(rng.randrange(100)), "[rotation]\nautomatic = maybe\n", "\n"])))
        staged.replace(self.daemon.config)
        self.daemon.process.send_signal(signal.SIGHUP)

    def bus_fault(self, rng):
        rng.choice([self.panel.slip_nibble, self.panel.brown_out])()
        if self.bus == "i2c" and rng.random() < 0.3:
            self.panel.state.unplugged = 1
            time.sleep(rng.random() * 2)
            self.panel.brown_out()
            self.panel.state.unplugged = 0

    def settle(self, number):
        """Checks that the config, the broker and the repair of the glass all still work."""
        self.reload(None, CONFIG.format(number))
        self.broker.publish("soak/number", f"Round {number}", retain=True)
        wait_for(lambda: json.loads(self.control("status", "--json"))["screens"] == ["fixed"],
                 "all other screens to go")
        rows = f"Round {number}", f"Reload {number}", "", ""
        self.daemon.wait_shows(*rows)
        self.panel.brown_out()
        self.daemon.wait_shows(*rows)

    def descriptors(self):
        return len(os.listdir(f"/proc/{self.daemon.process.pid}/fd"))

    def sample(self):
        if self.samples:  # a browser that has left is noticed only at the next heartbeat
            with contextlib.suppress(AssertionError):
                wait_for(lambda: self.descriptors() <= self.samples[0][1])
        status = Path(f"/proc/{self.daemon.process.pid}/status").read_text()
        self.samples.append((int(re.search(r"RssAnon:\s+(\d+)", status)[1]), self.descriptors()))
        return "{}: {} kB, {} descriptors".format(self.bus, *self.samples[-1])

    def finish(self):
        """Stops the daemon, and returns what is wrong."""
        status, log = self.daemon.stop(), self.daemon.log()
        if status != 0 or "Sanitizer" in log or "runtime error" in log:
            return [f"{self.bus}: exit status {status}; the log ends:\n{log[-6000:]}"]
        return []

    def check_flat(self):
        memory, descriptors = zip(*self.samples)
        # One reading under ASan can be 5% off, so the lower of two counts.
        assert min(memory[-2:]) <= memory[WARM_UP_ROUNDS] * GROWTH_ALLOWED, f"memory grew: {memory}"
        assert descriptors[-1] == descriptors[0], f"descriptors changed: {descriptors}"


def repeat(action, mean_pause, deadline, rng):
    count = 0
    while (left := deadline - time.monotonic()) > 0:
        action(rng)
        count += 1
        time.sleep(min(left, rng.random() * 2 * mean_pause))
    return count


def make_trouble(targets, broker, seconds, rng):
    def broker_restart(own_rng):
        broker.process.send_signal(own_rng.choice([signal.SIGTERM, signal.SIGKILL]))
        broker.process.wait()
        time.sleep(own_rng.random())
        broker.start()

    actions = [(broker_restart, 12)]
    for target in targets:
        actions += [(target.client_visit, 0.3)] * 3 + [
            (target.publish, 0.2), (target.command, 0.3), (target.browser_visit, 0.5),
            (target.reload, 2), (target.bus_fault, 2)]
    deadline, counts = time.monotonic() + seconds, collections.Counter()
    with ThreadPoolExecutor(len(actions)) as pool:
        runs = [pool.submit(repeat, action, pause, deadline, random.Random(rng.random()))
                for action, pause in actions]
        for (action, _), run in zip(actions, runs):
            counts[action.__name__] += run.result()
    return counts


def soak(targets, broker, seconds, rng):
    counts = collections.Counter()
    for number in range(ROUNDS + 1):
        if number:
            counts += make_trouble(targets, broker, seconds / ROUNDS, rng)
        for target in targets:
            target.settle(number)
        print(f"round {number:2}:", "; ".join(target.sample() for target in targets), flush=True)
    print(", ".join(f"{name}: {count}" for name, count in counts.items()))
    for target in targets:
        target.check_flat()


def main():
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("seconds", nargs="?", type=float, default=600)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    arguments = parser.parse_args()
    print(f"seed {arguments.seed}")
    broker, targets = Broker(), []
    try:
        for bus in ("gpio", "i2c"):
            targets.append(Target(bus, broker))
        soak(targets, broker, arguments.seconds, random.Random(arguments.seed))
    finally:
        problems = [problem for target in targets for problem in target.finish()]
        broker.stop()
        print(*problems, sep="\n", end="")
    if not problems:
        print("passed: the right glass, flat memory and descriptors, no sanitizer report")
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
