#!/usr/bin/python3
"""Measures how long the inputs that set off the most work keep another client waiting.

All runs on one loop, so the wait is the longest iteration of that loop, in CPU time, from when the
input is sent until the daemon has nothing left to do. Each figure is the best of several rounds, on
a virtual 20x4 behind a real Mosquitto. An argument selects the inputs whose names hold it.

A config is set against the CPU time of --check on it. A message is set against all the CPU time
that it takes in a daemon where one value reads it, and one field shows that.
"""

import contextlib
import itertools
import json
import string
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from scale import STALL_TARGET, cpu_at_rest, each, parse_cost, reload, running  # noqa: E402
from testbed.bare_mqtt import connect, message  # noqa: E402
from testbed.iterations import Iterations  # noqa: E402
from testbed.processes import Broker, wait_for  # noqa: E402

KIB, MIB = 1 << 10, 1 << 20
ROOM = MIB - 2 * KIB
VALUE = "[value v]\ntopic=t\n"
# Nothing moves, so that the daemon comes to rest.
STILL = ["rotation.duration=1h", "rotation.scroll=off"]


class Watched:
    def __init__(self, stack, config):
        self.broker, self.iterations = Broker(), Iterations()
        stack.callback(self.broker.stop)
        self.daemon = stack.enter_context(running(
            config, broker=self.broker, options=STILL, environment=self.iterations.environment))
        self.sender = stack.enter_context(connect(self.broker))
        wait_for(lambda: self.broker.retained("lcdmux/test/status"), "the daemon", seconds=300)
        self.wait_rest(1.2)

    def wait_rest(self, seconds):
        while True:
            before = cpu_at_rest(self.daemon)
            time.sleep(seconds)
            if cpu_at_rest(self.daemon) - before < 5 * seconds:
                return

    def measure(self, job, *arguments, rest=0.05):
        """Returns the longest iteration that the job causes, and all of them."""
        self.iterations.reset()
        job(*arguments)
        wait_for(lambda: self.iterations.read()[2], "the daemon to wake")
        self.wait_rest(rest)
        return self.iterations.read()[:2]


def filled(size, start, part, end=""):
    return start + part * ((size - len((start + end).encode())) // len(part.encode())) + end


def numbered(pattern, most=1023):
    """As many numbered copies of a section as a config may have."""
    return "".join(each(pattern, min(most, ROOM // len(pattern.format(999).encode()))))


def short_names():
    for length in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_letters + string.digits,
                                                  repeat=length))


def groups(pattern, count):
    return "[mqtt]\ngroups=" + ",".join(map(pattern.format, itertools.islice(short_names(), count)))


def sum_of(field):
    """As a pattern for numbered()."""
    return filled(KIB - 8, field, "+" + field).replace("{", "{{").replace("}", "}}")


def screens(field, rows, count=1):
    lines = "".join(f"line{row}={field * 64}\n" for row in range(1, rows + 1))
    return VALUE + "".join(f"[screen s{number}]\n{lines}" for number in range(count))


def formulas(field):
    return VALUE + numbered(f"[value e{{0}}]\nexpr={sum_of(field)}\n")


def conditions(field):
    return VALUE + numbered(f"[screen s{{0}}]\nline1=x\nwhen=({sum_of(field)})>0\n", 256)


def filters(field):
    return numbered(f"[value w{{0}}]\ntopic=t\nwhere={sum_of(field)}>0\n")


CONFIGS = {
    "120,000 groups": groups("{}", 120_000),
    "40,000 shared groups": groups("$share/displays/{}", 40_000),
    "one group, 500,000 times": filled(ROOM, "[mqtt]\ngroups=", "a,"),
    "500 groups, each within the last": "[mqtt]\ngroups=" + ",".join(
        "a/" * depth + "a" for depth in range(500)),
    "1,023 topics of 1,000 bytes": numbered("[value v{0}]\ntopic=" + "+/1234567/" * 99 + "{0}\n"),
    "a line of Latin letters": filled(ROOM, "[screen a]\nline1=", "x"),
    "a line that is spelled out": filled(ROOM, "[screen a]\nline1=", "㎯"),
    "an idle line that is spelled out": filled(ROOM, "[idle]\nline1=", "㎯"),
    "a greeting that is spelled out": filled(ROOM, "[hello]\nline1=", "㎯"),
    "65,000 fields": screens("{v:>9.2f}", 4, 256),
    "65,000 times": screens("{time}", 4, 256),
    "expressions": formulas("{v}"),
    "expressions of times": formulas("{time:%M}"),
    "conditions": conditions("{v}"),
    "filters": filters("{a}"),
    "maps": numbered("[value v{0}]\ntopic=t\nmap=" + ",".join(each("{}:x", 256)) + "\n"),
    "actions": numbered("[action a{0}]\nlabel=a{0}\npublish=p\npayload=" + "x" * 4000 + "\n", 256),
}


def reload_waits(config):
    """The daemon goes from an empty config to this one, then to the same, and back."""
    with contextlib.ExitStack() as stack:
        watched = Watched(stack, "")
        rounds = []
        for _ in range(3):
            costs = [watched.measure(reload, watched.daemon, config + "\n", rest=0.3)
                     for _ in range(2)]
            parse = parse_cost(watched.daemon)
            costs.append(watched.measure(reload, watched.daemon, "", rest=0.3))
            rounds.append((*map(max, zip(*costs)), parse))
        return map(min, zip(*rounds))


def readings(part):
    return [filled(4 * KIB, first, part) for first in "12"]


def lists(item, count):
    """Messages with a list of 4 KiB for each value."""
    return ["[" + ",".join([filled(4 * KIB, f"[{first}", "," + item, "]")] * count) + "]"
            for first in "12"]


def list_values(count):
    return "".join(each("[value v{0}]\ntopic=t\njson={0}\n", count)) + "[screen a]\nline1={v0:.9}\n"


ONE_FIELD = VALUE + "[screen a]\nline1={v}\n"
NESTED = ["[" * 30 + filled(4 * KIB, first, ",1e1") + "]" * 30 for first in "12"]
# The config, the one for the yardstick, and two messages that take turns.
MESSAGES = {
    **{f"1 MiB for 255 values: lists of {item}": (
        list_values(255), list_values(1), lists(item, 255))
       for item in ("1", '"a"', "nan", "1e-7", "0.12345678901234567")},
    "1 MiB for 255 values: texts": (list_values(255), list_values(1), [
        json.dumps([letter * 1360] * 255, ensure_ascii=False) for letter in "㎯㎞"]),
    "4 KiB for 1,023 values": (ONE_FIELD + numbered("[value v{0}]\ntopic=t\n"), ONE_FIELD,
                               readings("x")),
    "a template of 512 KiB: Latin letters": (screens("{v}", 2), ONE_FIELD, readings("x")),
    "a template of 512 KiB: spelled out": (screens("{v}", 2), ONE_FIELD, readings("㎯")),
    "a template of 512 KiB: cut fields": (screens("{v:.9}", 2), ONE_FIELD, readings("㎯")),
    "a template of 256 numbers": (screens("{v:>255.2f}", 4), ONE_FIELD, ["1", "2"]),
    "a number in a line of 1 MB": (filled(ROOM, ONE_FIELD.strip(), "㎯", "\n"), ONE_FIELD,
                                   ["1", "2"]),
    "a number for 1 MB of expressions": (ONE_FIELD + formulas("{v}")[len(VALUE):], ONE_FIELD,
                                         ["1.5", "2.5"]),
    "a number for 256 conditions": (conditions("{v}"), ONE_FIELD, ["1.5", "-2.5"]),
    "a number for 1 MB of maps": (ONE_FIELD + CONFIGS["maps"], ONE_FIELD, ["1.5", "2.5"]),
    "4 KiB for 50 expressions that format it": (
        ONE_FIELD + numbered(f"[value e{{0}}]\nexpr={sum_of('{v:.255}')}\n", 50), ONE_FIELD,
        readings("㎯")),
    "4 KiB for filters that read 30 lists": (
        ONE_FIELD + numbered("[value w{0}]\ntopic=t\nwhere=" + "+".join(
            "{{" + ".".join("0" * depth) + "}}" for depth in range(1, 30)) + "\n"),
        VALUE + "json=0\n[screen a]\nline1={v}\n", NESTED),
    "a number among 120,000 groups": (ONE_FIELD + CONFIGS["120,000 groups"] + "\n", ONE_FIELD,
                                      ["1", "2"]),
}


DEEP = "1234/" * 189  # Mosquitto takes 200 levels
# These work on what the config has built, so their yardstick is that of the config.
ON_A_CONFIG = {
    "a number that shows a line of 1 MB": (
        filled(ROOM, VALUE + "[screen a]\nwhen=v==1\nline1=", "㎯", "\n"), "t"),
    "a topic that 1,023 deep filters match": ("".join(
        f"[value v{number}]\ntopic={DEEP}{'/'.join(levels)}\n"
        for number, levels in zip(range(1023), itertools.product("a+", repeat=10))),
        DEEP + "/".join("a" * 10)),
}


def waits_on_a_config(config, topic):
    with contextlib.ExitStack() as stack:
        watched, rounds = Watched(stack, config), []
        for _ in range(3):
            costs = [watched.measure(watched.sender.sendall, message(topic, text)) for text in "10"]
            rounds.append((*map(max, zip(*costs)), parse_cost(watched.daemon)))
        return map(min, zip(*rounds))


def message_waits(config, plain_config, payloads):
    with contextlib.ExitStack() as stack:
        costly, plain = Watched(stack, config), Watched(stack, plain_config)
        rounds = []
        for payload in payloads * 4:
            packet = message("t", payload)
            rounds.append((*costly.measure(costly.sender.sendall, packet),
                           plain.measure(plain.sender.sendall, packet)[1]))
        assert "too much" not in costly.daemon.log() and "refused" not in costly.daemon.log()
        return map(min, zip(*rounds[1:]))


def main(part=""):
    inputs = [(f"reload {name}", reload_waits, [config]) for name, config in CONFIGS.items()]
    inputs += [(name, message_waits, details) for name, details in MESSAGES.items()]
    inputs += [(name, waits_on_a_config, details) for name, details in ON_A_CONFIG.items()]
    missed = False
    for name, measure, details in inputs:
        if part not in name:
            continue
        wait, total, parse = measure(*details)
        missed |= wait > STALL_TARGET * parse
        print(f"{name:52}{wait:8.2f} ms against{parse:7.2f}:{wait / parse:7.2f} times",
              f"(target {STALL_TARGET}), of {total:.1f} ms in all"
              + "  MISSED" * (wait > STALL_TARGET * parse), flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
