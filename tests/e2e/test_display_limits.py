"""The real displays under the memory cap of test_limits.py."""

import contextlib
import json
import random
import socket
from pathlib import Path

import pytest
from test_limits import MIB, SANITIZED, cap, control
from testbed.cards import Cards, Connector
from testbed.oled import Oled
from testbed.processes import LCDMUXD, PATIENCE, wait_for

needs_drm = pytest.mark.skipif(b"drmModePageFlip" not in Path(LCDMUXD).read_bytes(),
                               reason="built without the DRM display")


@pytest.fixture
def start_tft(start_daemon):
    cards = Cards()

    def start(width, height, size="20x4", tiles="1x1"):
        cards.put(connectors=(Connector(modes=((width, height, 60),)),))
        daemon = start_daemon(f"[display]\ndriver = drm\nsize = {size}\n[drm]\ntiles = {tiles}\n",
                              base=False, environment=cards.environment())
        cap(daemon.process.pid)
        wait_for(lambda: cards.events("start"), "the signal")
        return daemon

    return start


def ask_for_snapshot(daemon):
    client = socket.socket(socket.AF_UNIX)
    client.settimeout(PATIENCE)
    client.connect(daemon.control)
    client.sendall(b"0 snapshot\n")
    return client


def read_png(client):
    with client.makefile("rb") as reply:
        length = int(reply.readline().split()[0])
        png = reply.read()
    assert len(png) == length and png.startswith(b"\x89PNG")
    return png


@needs_drm
@pytest.mark.parametrize("width, height", [(1920, 1080), (3840, 2160)])
def test_snapshot_with_a_full_quota(start_tft, width, height):
    daemon = start_tft(width, height)
    refusals = (control(daemon, "screen", f"s{number}", text="x" * 65000) for number in range(99))
    assert "16 MiB" in next(filter(None, refusals))
    with ask_for_snapshot(daemon) as client:
        assert read_png(client)[16:24] == width.to_bytes(4, "big") + height.to_bytes(4, "big")


@needs_drm
def test_a_large_snapshot_for_all_clients_at_once(start_tft):
    daemon = start_tft(1920, 1080, size="32x8", tiles="2x2")
    chance, own = random.Random(1), [chr(0xe000 + number) for number in range(256)]
    for name in "abcd":
        assert control(daemon, "screen", name, text=json.dumps({
            "lines": ["".join(own[at:at + 32]) for at in range(0, 256, 32)],
            "glyphs": {each: chance.choices(range(32), k=8) for each in own}})) is None
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(ask_for_snapshot(daemon)) for _ in range(120)]
        for client in clients:
            assert client.recv(1, socket.MSG_PEEK)
        assert control(daemon, "status") is None, "one picture is held, and is counted once"
        clients.pop(0).close()
        assert sum(len(read_png(client)) for client in clients) > 32 * MIB


@pytest.mark.skipif(SANITIZED, reason="ASan reserves terabytes")
def test_transfers_on_i2c_reserve_one_stack(start_daemon):
    oled = Oled(khz=1000)
    daemon = start_daemon("[display]\ndriver = i2c\ncontroller = ssd1306\n", base=False,
                          environment=oled.environment())
    wait_for(oled.lit, "the first dots")
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    assert int(status.split("VmData:")[1].split()[0]) * 1024 < 16 * MIB
