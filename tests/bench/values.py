#!/usr/bin/env python3
"""Measures what a message costs the values that read it. Exits with 1 if a target is missed.

Each daemon has a virtual 20x4 behind a real Mosquitto. It has a screen for every four values, and
the first value is on the glass. The cost of a message is the daemon's CPU time, from schedstat,
over a batch whose end is marked by a last message that must reach the glass. Each figure is the
best of five batches, and the two daemons of a ratio take turns.

Everything runs on one loop, so the CPU time of one message bounds how long it can keep
another client waiting. That is set against the same message with one value, which parses it once.
"""

import itertools
import json
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from testbed.bare_mqtt import connect, message  # noqa: E402
from testbed.processes import Broker, Daemon  # noqa: E402
from testbed.publishers import zigbee2mqtt_devices  # noqa: E402
from testbed.usage import cpu_seconds, peak_kib  # noqa: E402

MIB = 1 << 20
RATIO, PEAK_MB = 2, 24
marks = itertools.count()


class Reader:
    """A daemon whose values read these pairs of a topic and a JSON path."""

    def __init__(self, sources):
        config = "[value mark]\ntopic = mark\n"
        config += "[screen first]\nline1 = {mark}\nline2 = {v0:.20}\npriority = foreground\n"
        for number, (topic, path) in enumerate(sources):
            config += f"[value v{number}]\ntopic = {topic}\n" + (f"json = {path}\n" * bool(path))
            if number < 1020:
                config += f"[screen s{number // 4}]\nline{number % 4 + 1} = {{v{number}}}\n"
        self.broker = Broker()
        self.daemon = Daemon(config, size="20x4", broker=self.broker)
        self.broker.wait_online()
        self.sender = connect(self.broker)

    def cost(self, messages, pause):
        before, mark = cpu_seconds(self.daemon.process.pid), str(next(marks))
        for packet in messages:
            self.sender.sendall(packet)
            time.sleep(pause)
        self.sender.sendall(message("mark", mark))
        self.daemon.wait_shows(mark)
        assert "refused" not in self.daemon.log(), self.daemon.log()
        return (cpu_seconds(self.daemon.process.pid) - before) / len(messages)

    def close(self):
        self.sender.close()
        self.daemon.stop()
        self.broker.stop()


def ratio(what, few, many, messages, pause=0.0):
    readers = Reader(few), Reader(many)
    try:
        rounds = [[reader.cost(messages, pause) for reader in readers] for _ in range(5)]
    finally:
        for reader in readers:
            reader.close()
    low, high = (min(costs) for costs in zip(*rounds))
    return (what, f"{high * 1e6:,.1f} against {low * 1e6:,.1f} us: {high / low:.2f} times",
            f"{RATIO} times at most", high <= RATIO * low)


def one_topic(what, paths, payloads, pause=0.0):
    sources = [("t", path) for path in paths]
    return ratio(what, sources[:1], sources, [message("t", text) for text in payloads], pause)


def filled(opening, item, closing):
    return opening + ",".join([item] * ((MIB - 64) // (len(item) + 1))) + closing


def ratios():
    readings = [json.dumps({f"sensor{n}": (n + turn) % 997 / 10 for n in range(100)})
                for turn in range(200)]
    yield one_topic("100 values against 1, from 100 new readings",
                    [f"sensor{n}" for n in range(100)], readings, pause=0.002)
    yield one_topic("100 values against 1, from zigbee2mqtt's devices",
                    [f"{n}.friendly_name" for n in range(100)], [zigbee2mqtt_devices(200)] * 4)
    for what, topic in ("topics", "home/room{}/t"), ("wildcards", "home/room{}/+"):
        sources = [(topic.format(n), None) for n in range(1000)]
        burst = b"".join(message(f"home/room{n % 9 + 1}/t", str(n)) for n in range(1000))
        yield ratio(f"Among 1,000 {what} against 10, for 1,000 messages",
                    sources[:10], sources, [burst] * 5, pause=0.02)
    keys = json.dumps({f"{n:x}": n % 10 for n in range(100_000)}, separators=(",", ":"))
    yield one_topic("Waiting: 1,023 values from 100,000 keys",
                    [f"{97 * n:x}" for n in range(1023)], [keys] * 2)
    yield one_topic("Waiting: 1,023 values from 500,000 items",
                    [str(-n) for n in range(1023)], [filled("[", "0", "]")] * 2)
    texts = [json.dumps({"t": letter * (MIB // 7)}) for letter in "äö"]
    yield one_topic("Waiting: 1,023 values from one long text", ["t"] * 1023, texts)
    yield one_topic("Waiting: 1,023 values from one long list", ["t"] * 1023,
                    [filled('{"t":[', item, "]}") for item in ("1e0", "2e0")])


def peak():
    shapes = [filled("[", item, "]") for item in ("0", "{}", "[[[[]]]]", '""', "nan")]
    shapes += [filled("{", key + ":0", "}") for key in ('""', '"\\n"')]
    shapes.append(b'["' + b"\x80" * (MIB - 8) + b'"]')
    peaks = []
    for shape in shapes:
        reader = Reader([("t", "-1"), ("t", None)])
        try:
            reader.cost([message("t", shape)] * 2, 0.05)
            peaks.append(peak_kib(reader.daemon.process.pid) * 1024 / 1e6)
        finally:
            reader.close()
    yield (f"Peak memory, the worst of {len(shapes)} values of 1 MiB", f"{max(peaks):.1f} MB",
           f"{PEAK_MB} MB at most", max(peaks) <= PEAK_MB)


def main():
    missed = False
    for what, figure, target, met in itertools.chain(ratios(), peak()):
        print(f"{what:56}{figure:48}{target}{'' if met else '  MISSED'}", flush=True)
        missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
