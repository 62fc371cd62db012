#!/usr/bin/python3
"""Measures the LCDproc server under 20 and 200 clients.

Each client has an `info` screen on a 20x4 virtual panel on GPIO, and sets a widget ten times a
second; the clients' turns are spread evenly. One process plays them all. A reply's time runs from
just before the command is sent until the reply has been read. The cost is the daemon's CPU time
from /proc/PID/schedstat, over all its threads.
"""

import argparse
import select
import sys
import time
from pathlib import Path
from statistics import median, quantiles

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from testbed.panel import Panel  # noqa: E402
from testbed.processes import PATIENCE, Client, Daemon  # noqa: E402

FEW, MANY, UPDATES_A_SECOND = 20, 200, 10
P99_TARGET_MS = 5


def cpu_seconds(pid):
    paths = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(path.read_text().split()[0]) for path in paths) / 1e9


def exchange(sockets, seconds):
    """Sends every update on time, whether or not others are answered. Returns the reply times."""
    by_fd = {connection.fileno(): connection for connection in sockets}
    waiting = {fd: [] for fd in by_fd}
    total, gap = len(sockets) * UPDATES_A_SECOND * seconds, 1 / (len(sockets) * UPDATES_A_SECOND)
    times, sent, start = [], 0, time.monotonic()
    with select.epoll() as poller:
        for fd in by_fd:
            poller.register(fd, select.EPOLLIN)
        while len(times) < total:
            wait = start + sent * gap - time.monotonic() if sent < total else PATIENCE
            if wait <= 0:
                connection = sockets[sent % len(sockets)]
                waiting[connection.fileno()].append(time.monotonic())
                connection.send(b"widget_set s r0 1 1 %d\n" % sent)
                sent += 1
            # epoll's own timeout counts whole milliseconds.
            elif not select.select([poller], [], [], wait)[0] and sent == total:
                sys.exit(f"{total - len(times)} replies did not come")
            for fd, _ in poller.poll(0):
                for _ in range(by_fd[fd].recv(4096).count(b"success\n")):
                    times.append(time.monotonic() - waiting[fd].pop(0))
    return times


def measure(count, seconds):
    """Returns the median and 99th percentile of the replies, and the CPU time a second, in ms."""
    daemon = Daemon(panel=Panel("20x4"))
    try:
        clients = [Client(daemon.port) for _ in range(count)]
        for client in clients:
            client.add_screen(1, priority="info")
        before = cpu_seconds(daemon.process.pid)
        times = exchange([client.socket for client in clients], seconds)
        cost = (cpu_seconds(daemon.process.pid) - before) / seconds
    finally:
        daemon.stop()
    return median(times) * 1e3, quantiles(times, n=100)[98] * 1e3, cost * 1e3


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=int, default=10, help="for each number of clients")
    seconds = parser.parse_args().seconds
    results = {count: measure(count, seconds) for count in (FEW, MANY)}
    for count, (middle, p99, cost) in results.items():
        print(f"{count:3} clients: reply median {middle:.3f} ms, p99 {p99:.3f} ms "
              f"(target {P99_TARGET_MS}); CPU {cost:.1f} ms a second")
    growth = results[MANY][2] / results[FEW][2]
    print(f"CPU with {MANY} clients: {growth:.1f} times that with {FEW} "
          f"(target {MANY // FEW} at most)")
    return int(any(p99 > P99_TARGET_MS for _, p99, _ in results.values()) or growth > MANY / FEW)


if __name__ == "__main__":
    sys.exit(main())
