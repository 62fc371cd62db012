#!/usr/bin/python3
"""Measures drawing on a 1024x768 TFT.

tft_frames runs the driver, from a scene to the page flip, on scan-out buffers in ordinary memory.
A full frame has a new character in every cell and a new background; its characters have been
drawn before. Each time is the median of 301 rounds, from the best of five runs; so is that of the
memcpy, from one scan-out buffer to the other.

For the still picture, the daemon runs on a simulated card that records each page flip, while a
client sends the same text again ten times a second.
"""

import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from testbed.cards import Cards  # noqa: E402
from testbed.processes import ROOT, Client, Daemon, wait_for  # noqa: E402

LAYOUTS = [(1, 1, 0), (2, 3, 0), (1, 3, 90), (2, 3, 180)]
MEMCPY_TARGET, CELL_TARGET, RUNS, STILL_SECONDS = 10, 20, 5, 5


def drawing_times(layout):
    runs = [subprocess.check_output([ROOT / "tests/bench/tft_frames", *map(str, layout)]).split()
            for _ in range(RUNS)]
    return [min(map(float, times)) for times in zip(*runs)]


def flips_while_still():
    cards = Cards()
    cards.put()
    daemon = Daemon("[display]\ndriver = drm\n", base=False, environment=cards.environment())
    try:
        client = Client(daemon.port)
        client.add_screen(1)
        client.write("Still")
        wait_for(cards.glass, "the first frame")
        before = len(cards.events("flip"))
        for _ in range(STILL_SECONDS * 10):
            client.write("Still")
            time.sleep(0.1)
        after = len(cards.events("flip"))
        client.write("Changed")
        wait_for(lambda: len(cards.events("flip")) > after, "a change to cause a flip")
        return after - before
    finally:
        daemon.stop()


def main():
    met = True
    for layout in LAYOUTS:
        memcpy, full, cell = drawing_times(layout)
        print("{}x{} tiles, turned by {}:".format(*layout))
        print(f"  full frame    {full:6.0f} us, {full / memcpy:.1f} times a memcpy of "
              f"{memcpy:.0f} us (target: under {MEMCPY_TARGET})")
        print(f"  changed cell  {cell:6.1f} us, 1/{full / cell:.0f} of a full frame "
              f"(target: under 1/{CELL_TARGET})")
        met = met and full < memcpy * MEMCPY_TARGET and cell < full / CELL_TARGET
    flips = flips_while_still()
    print(f"still picture: {flips} flips in {STILL_SECONDS} s (target: 0)")
    return 0 if met and flips == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
