"""What a module on the guest's GPIO lines or I2C bus would show, going by the kernel's trace.

Each traced change of a pin is replayed, with its time, into the virtual panel's controller.
"""

import functools
import re
import subprocess
from pathlib import Path

from guest import PATIENCE
from testbed.panel import SCRATCH, Panel
from testbed.processes import wait_for

EVENT = re.compile(r" (\d+)\.(\d{6}): (?:trace_rest: |sink_transfer: )?(\w+): (.*)")
BACKPACK_LINES = (25, 27, 24, 4, 23, 17, 18, 22)  # the panel's lines for the expander's bits
BYTE_NS = 90_000
SLOWEST_INSTRUCTION_NS = 5_000_000


@functools.cache
def replayer():
    built = f"{SCRATCH.name}/replay"
    subprocess.run(["cc", "-O1", "-o", built, Path(__file__).with_name("replay.c")], check=True)
    return built


def start_tracing(guest):
    guest.run("""cd /sys/kernel/tracing
                 echo mono >trace_clock
                 echo 8192 >buffer_size_kb
                 echo gpio_value i2c_write i2c_result smbus_write >set_event""")
    (guest.share / "trace").touch()
    guest.spawn("cat /sys/kernel/tracing/trace_pipe", log="trace")


class Glass:
    """A module that is powered up now, and wired as testbed.panel describes."""

    def __init__(self, guest, size):
        self.guest = guest
        self.panel = Panel(size)
        self.trace = guest.share / "trace"
        self.position = self.trace.stat().st_size
        self.levels = 0
        self.transfer = None  # the start and the bytes of an I2C write that has no result yet
        self.smbus_ns = 0

    def gpio_value(self, time_ns, fields):
        number, direction, value = fields.split()
        if direction == "set":
            # The kernel numbers all chips' lines in one range; chips of 32 lines keep it aligned.
            line = int(number) % 32
            self.levels = self.levels & ~(1 << line) | int(value) << line
            yield time_ns, self.levels

    def i2c_write(self, time_ns, fields):
        self.transfer = time_ns, bytearray()
        return self.i2c_more(time_ns, fields)

    def i2c_more(self, _, fields):
        self.transfer[1].extend(bytes.fromhex(fields.split("[")[1][:-1].replace("-", "")))
        return ()

    def i2c_result(self, _, fields):
        transfer, self.transfer = self.transfer, None
        if transfer and "ret=-" not in fields:
            for index, byte in enumerate(transfer[1]):
                yield transfer[0] + (index + 2) * BYTE_NS, backpack_levels(byte)

    def smbus_write(self, _, fields):
        """i2c-stub takes no time, which no real bus does, so here only the order counts."""
        self.smbus_ns += SLOWEST_INSTRUCTION_NS
        yield self.smbus_ns, backpack_levels(int(re.search(r" c=(\w+) BYTE ", fields)[1], 16))

    def rows(self):
        with open(self.trace, "rb") as trace:
            trace.seek(self.position)
            text = trace.read().decode()
        text = text[:text.rfind("\n") + 1]
        self.position += len(text)
        assert "LOST" not in text, "the kernel dropped trace events"
        changes = "".join(
            f"{time_ns} {levels}\n" for seconds, micros, event, fields in EVENT.findall(text)
            for time_ns, levels in getattr(self, event)(int(seconds + micros) * 1000, fields))
        if changes:
            subprocess.run([replayer()], input=changes, text=True, check=True,
                           env={"PANEL_STATE": self.panel.path})
        return [row.rstrip() for row in self.panel.text()]

    def wait_shows(self, *rows):
        wait_for(lambda: self.rows()[:len(rows)] == list(rows),
                 lambda: f"{rows}; the glass shows {self.rows()}; {self.panel.violations()}\n"
                         + self.guest.run("journalctl -u lcdmuxd -n 30"), PATIENCE / 3)


def backpack_levels(byte):
    return sum((byte >> bit & 1) << line for bit, line in enumerate(BACKPACK_LINES))
