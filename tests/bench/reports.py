#!/usr/bin/python3
"""Measures how long painting a TFT, a snapshot and the list of values hold the loop.

Each wait is the longest iteration of the loop in CPU time, and the best of several rounds. It is
set against the CPU time to take in what it works on: for a TFT the same document as a hidden
screen, and for the list --check on the config, and the message that feeds all values.
"""

import contextlib
import json
import random
import socket
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from scale import STALL_TARGET, parse_cost, running  # noqa: E402
from testbed.cards import Cards, Connector  # noqa: E402
from testbed.iterations import Iterations  # noqa: E402
from testbed.processes import Broker, Daemon, free_port, wait_for  # noqa: E402
from testbed.web import lcdmuxctl  # noqa: E402

ROUNDS, REST_SECONDS, REQUESTS = 5, 0.05, 16


def measure(iterations, job, *arguments):
    """The longest iteration that the job causes, and all of them."""
    iterations.reset()
    job(*arguments)
    before = -1
    while (spent := iterations.read()[1]) > before + 0.5:
        before = spent
        time.sleep(REST_SECONDS)
    return iterations.read()[:2]


def best(which, iterations, job, *arguments):
    return min(measure(iterations, job, *arguments)[which] for _ in range(ROUNDS))


def send_new_glyphs(daemon, name, priority):
    own = [chr(0xe000 + number) for number in range(80)]
    lcdmuxctl(daemon, "screen", name, input=json.dumps({
        "lines": ["".join(own[at:at + 20]) for at in range(0, 80, 20)], "priority": priority,
        "glyphs": {each: random.choices(range(32), k=8) for each in own}}).encode())


def tft_waits(width, height):
    cards = Cards()
    cards.put(connectors=(Connector(modes=((width, height, 60),)),))
    iterations = Iterations(cards.environment())
    daemon = Daemon("[display]\ndriver = drm\n", base=False, environment=iterations.environment)
    try:
        wait_for(lambda: cards.events("start"), "the signal")
        taken = best(1, iterations, send_new_glyphs, daemon, "hidden", "hidden")
        yield (f"80 new glyphs at {width}x{height}",
               best(0, iterations, send_new_glyphs, daemon, "shown", "info"), taken)
        yield "a snapshot of them", best(0, iterations, lcdmuxctl, daemon, "snapshot",
                                         "/dev/null"), taken
    finally:
        daemon.stop()


def ask_at_once(family, address, request):
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(socket.socket(family)) for _ in range(REQUESTS)]
        for client in clients:
            client.connect(address)
        time.sleep(REST_SECONDS)
        for client in clients:
            client.sendall(request)
        for client in clients:
            client.makefile("rb").read()


def list_waits(name, payload):
    broker, iterations, port = Broker(), Iterations(), free_port()
    config = f"[web]\nlisten=127.0.0.1:{port}\n" + "".join(
        f"[value v{number}]\ntopic=t\n" for number in range(1024))
    try:
        with running(config, broker=broker, environment=iterations.environment) as daemon:
            broker.wait_online()
            taken = parse_cost(daemon) + measure(iterations, broker.publish, "t", payload)[1]
            yield f"{REQUESTS} lists of 1,024 {name}", best(
                0, iterations, ask_at_once, socket.AF_UNIX, daemon.control, b"0 values\n"), taken
            yield "the same over HTTP", best(
                0, iterations, ask_at_once, socket.AF_INET, ("127.0.0.1", port),
                b"GET /api/values HTTP/1.0\r\nHost: localhost\r\n\r\n"), taken
    finally:
        broker.stop()


def main():
    met = True
    for rows in (tft_waits(1024, 768), tft_waits(1920, 1080), list_waits("numbers", b"21.5"),
                 list_waits("texts of escapes", b"\xff" * 4096)):
        for name, wait, taken in rows:
            print(f"{name:36} {wait:6.2f} ms, {wait / taken:4.1f} times {taken:.2f} ms "
                  f"(target: {STALL_TARGET} at most)")
            met = met and wait <= taken * STALL_TARGET
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
