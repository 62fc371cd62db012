"""The real daemon and libgpiod on the virtual panel, at its slowest oscillator."""

import pytest
from testbed.panel import Panel
from testbed.processes import ROOT, WIRING, Client, wait_for

GPIO = "[gpio]\nrs = 25\ne = 24\n"
FOUR_BITS = GPIO + "data = 23 17 18 22\n"
EIGHT_BITS = GPIO + "data = 5 6 12 13 23 17 18 22\n"
READING = "rw = 27\nbusy_flag = yes\n"
I2C = WIRING["i2c"]


def config(panel, wiring, display=""):
    driver = wiring[1:wiring.index("]")]
    return f"[display]\ndriver = {driver}\nsize = {panel.size}\n{display}\n{wiring}"


def pattern(panel, start=0):
    """Rows in which no two neighbours are alike."""
    return ["".join(chr(ord("A") + (start + 7 * row + column) % 26)
                    for column in range(panel.columns)) for row in range(panel.rows)]


def paint(daemon, rows=None):
    client = daemon.client = Client(daemon.port)  # its screen lasts while it is referred to
    client.add_screen(daemon.panel.rows)
    rows = rows or pattern(daemon.panel)
    client.write(*rows)
    daemon.wait_shows(*rows)
    return client


@pytest.fixture
def run(start_daemon):
    """Starts the daemon on a panel. No test may end with a timing violation."""
    panels = []

    def start(panel, wiring, display="", **keywords):
        panels.append(panel)
        return start_daemon(config(panel, wiring, display), panel=panel, base=False, **keywords)

    yield start
    assert [violation for panel in panels for violation in panel.violations()] == []


@pytest.fixture
def refusal(run):
    """The one line with which the daemon refuses to start."""
    def start(panel, wiring):
        daemon = run(panel, wiring, wait=False)
        assert daemon.process.wait(20) not in (0, None)
        assert len(daemon.log().splitlines()) == 1, daemon.log()
        return daemon.log()

    return start


@pytest.mark.parametrize("size, wiring", [
    *((size, FOUR_BITS) for size in ("8x1", "8x2", "16x1", "16x2", "16x4", "20x2", "24x2", "40x2")),
    ("20x4", EIGHT_BITS), ("20x4", EIGHT_BITS + READING), ("20x4", FOUR_BITS + "rw = 27\n"),
    ("40x4", FOUR_BITS + "e2 = 19\n"), ("40x4", FOUR_BITS + "e2 = 19\n" + READING), ("20x4", I2C),
])
def test_sizes_and_wirings(run, size, wiring):
    panel = Panel(size)
    daemon = run(panel, wiring)
    client = paint(daemon)
    client.write(*pattern(panel, 1))
    daemon.wait_shows(*pattern(panel, 1))
    assert bool(panel.state.reads) == ("busy_flag" in wiring)
    assert daemon.stop() == 0
    assert not any(panel.level(signal) for signal in ("e", "e2", "rw"))
    assert "reads back" not in daemon.log()


def test_a_straight_16x1(run):
    panel = Panel("16x1", split=False)
    paint(run(panel, FOUR_BITS, "split = no"), ["0123456789ABCDEF"])
    assert panel.state.lcd[0].ddram[8] == ord("8")


@pytest.mark.parametrize("path", sorted(
    path for path in (ROOT / "conf").glob("*.conf")
    if path.stem.startswith(("bb0802", "enh0802", "cs0826", "i2c-backpack"))), ids=lambda p: p.stem)
def test_the_ready_configs(start_daemon, path):
    panel = Panel("16x2" if "backpack" in path.stem else "8x2")
    client = paint(start_daemon(path.read_text(), panel=panel, base=False))
    client.write("21.5°C".ljust(8))
    degree = 0xB2 if path.stem == "bb0802-02c" else 0xDF
    wait_for(lambda: panel.codes()[0][:6] == b"21.5%cC" % degree, "the ROM's degree sign")
    assert panel.backlight() == (path.stem != "enh0802c-g")
    assert panel.violations() == []


@pytest.mark.parametrize("display", ["", "controller = ws0010"])
def test_a_restart_in_the_middle_of_a_byte(run, display):
    panel = Panel("16x2")
    panel.state.ws0010 = panel.state.lcd[0].graphic = bool(display)
    daemon = run(panel, FOUR_BITS, display)
    paint(daemon)
    daemon.process.kill()
    daemon.process.wait()
    panel.state.lcd[0].half, panel.state.lcd[0].high_nibble = 1, 0
    daemon.start()
    paint(daemon, ["first", "second"])


def test_wait_scale_serves_a_100_khz_controller(run):
    paint(run(Panel("20x4", khz=100), FOUR_BITS, "wait_scale = 2"))


@pytest.mark.parametrize("wiring", [FOUR_BITS, EIGHT_BITS, I2C])
def test_repair_is_invisible_and_heals(run, wiring):
    panel = Panel("20x4")
    state, lcd = panel.state, panel.state.lcd[0]
    client = paint(run(panel, wiring, "repair = 200ms"))
    client.write("Ж")
    wait_for(lambda: panel.text()[0] == "▒".ljust(20), "the glyph")
    right = panel.text(), panel.glyph(0, 0)

    def wait_for_repairs():
        until = state.instructions + 200
        wait_for(lambda: state.instructions > until, "two repairs")

    before = state.clears, state.cell_changes, state.dark_ns
    wait_for_repairs()
    assert (state.clears, state.cell_changes, state.dark_ns) == before
    assert panel.violations() == []

    def stray_instructions():
        lcd.shift, lcd.increment, lcd.auto_shift, lcd.display_on = 3, 0, 1, 0

    def corrupt_glyph():
        lcd.cgram[:] = bytes(64)

    for fault in (panel.slip_nibble, panel.brown_out, stray_instructions, corrupt_glyph):
        fault()
        wait_for_repairs()
        wait_for(lambda: (panel.text(), panel.glyph(0, 0)) == right, f"healing of {fault.__name__}")
    panel.forgive()  # a fault in mid-repair garbles instructions


def test_reading_back_heals_without_a_repair_period(run):
    panel = Panel("20x4")
    daemon = run(panel, FOUR_BITS + READING, "repair = off")
    client = paint(daemon)
    for start, fault in enumerate((panel.slip_nibble, panel.brown_out), 1):
        fault()
        client.write(*pattern(panel, start))
        daemon.wait_shows(*pattern(panel, start))
    assert "repairing the display" in daemon.log()
    panel.forgive()


def test_a_busy_flag_on_the_wrong_line_falls_back(run):
    panel = Panel("16x2")
    daemon = run(panel, FOUR_BITS + "rw = 26\nbusy_flag = yes\n")
    daemon.wait_log("timed waits are used")
    client = paint(daemon)
    panel.forgive()  # the module took the attempts to read for writes
    client.write(*pattern(panel, 1))
    daemon.wait_shows(*pattern(panel, 1))


def test_a_backlight_line_that_is_active_low(run):
    panel = Panel("8x2")
    client = paint(run(panel, FOUR_BITS + "backlight = 4\nbacklight_active_low = yes\n"))
    assert not panel.level("light")
    client.ask("screen_set s -backlight off")
    wait_for(lambda: panel.level("light"), "the line to go high")


@pytest.mark.parametrize("chip", ["", "chip = pinctrl-rp1", "chip = gpiochip4",
                                  "chip = /dev/gpiochip4"])
def test_a_pi_5_header_is_found_at_any_number(run, chip):
    panel = Panel("8x2")
    panel.state.label, panel.state.chip_number = b"pinctrl-rp1", 4
    paint(run(panel, f"[gpio]\n{chip}\nrs = GPIO25\ne = 24\ndata = GPIO23 17 GPIO18 22\n"))
    assert panel.state.decoy_requests == 0


@pytest.mark.parametrize("wiring, state, words", [
    (FOUR_BITS + "chip = pinctrl-rp1", {"chip_number": 4},
     ["pinctrl-rp1 was not found", "gpiochip0 (gpio-brcmstb", "gpiochip4 (pinctrl-bcm2711"]),
    (FOUR_BITS + "chip = /dev/gpiochip7", {}, ["gpiochip7 was not found", "gpiochip0 (pinctrl"]),
    (FOUR_BITS, {"label": b"other"}, ["Raspberry Pi header", "set chip", "gpiochip0 (other"]),
    (FOUR_BITS, {"absent": 1}, ["no GPIO chip at all"]),
    (FOUR_BITS, {"forbidden": 1}, ["no permission to open /dev/gpiochip0", "group"]),
    (FOUR_BITS + "chip = gpiochip0", {"forbidden": 1}, ["no permission"]),
    (FOUR_BITS, {"taken": 1 << 18}, ["line 18", "data", "busy", "onewire"]),
    (FOUR_BITS + "chip = gpiochip0\nbacklight = GPIO22", {}, ["data (22)", "backlight (GPIO22)"]),
    (FOUR_BITS + "chip = gpiochip0\n[keys]\nEnter = GPIO25", {}, ["Enter", "lcdmuxd rs"]),
    (FOUR_BITS + "backlight = LAMP", {}, ["no line named LAMP", "backlight"]),
    (FOUR_BITS + "backlight = 40", {}, ["no line 40", "0 to 31"]),
    ("[i2c]\ndevice = /dev/i2c-7\naddress = 0x27", {}, ["i2c-7 was not found", "/dev/i2c-1"]),
    ("[i2c]\ndevice = /dev/zero\naddress = 0x27", {}, ["cannot use /dev/zero"]),
    (I2C, {"forbidden": 1}, ["no permission to open /dev/i2c-1", "group"]),
    (I2C + "backlight = 7", {}, ["D7", "backlight"]),
    (I2C, {"claimed": 1}, ["0x27", "kernel driver"]),
])
def test_a_failure_to_start_says_what_to_do(refusal, wiring, state, words):
    panel = Panel("8x2")
    for name, value in state.items():
        setattr(panel.state, name, value)
    line = refusal(panel, wiring + "\n")
    assert [word for word in words if word not in line] == [], line


@pytest.mark.parametrize("smbus_only", [False, True])
@pytest.mark.parametrize("settings, pins, chip, lit", [
    ("board = ywrobot", "rs rw e light d4 d5 d6 d7", "pcf8574", True),
    ("board = mjkdz", "d4 d5 d6 d7 e rw rs light", "pcf8574", False),
    ("board = adafruit", "- rs e d4 d5 d6 d7 light", "mcp23008", True),
    ("expander = pca9554", "rs rw e light d4 d5 d6 d7", "pca9554", True),
    ("rs = 7\nrw = 0\ne = 5\nbacklight = 6\ndata = 4 3 2 1", "rw d7 d6 d5 d4 e light rs",
     "pcf8574", True),
])
def test_backpacks(run, settings, pins, chip, lit, smbus_only):
    panel = Panel("16x2")
    panel.fit_backpack(pins, chip)
    panel.state.smbus_only = smbus_only
    paint(run(panel, f"{I2C}{settings}\n"))
    assert panel.level("light") == lit
    assert (panel.state.longest_message > 64) != smbus_only


def test_a_40x4_on_a_backpack(run):
    panel = Panel("40x4")
    panel.fit_backpack("rs e2 e light d4 d5 d6 d7")
    paint(run(panel, I2C + "rw = off\ne2 = 1\n"))


def test_one_byte_mode(run):
    panel = Panel("16x2")
    paint(run(panel, I2C + "batch = no\n"))
    assert panel.state.longest_message == 1


def test_an_adapter_that_refuses_long_messages(run):
    panel = Panel("16x2")
    panel.state.message_limit = 28
    daemon = run(panel, I2C)
    paint(daemon)
    assert 1 < panel.state.longest_message <= 28
    assert "does not answer" not in daemon.log()


@pytest.mark.parametrize("source", ["config", "device tree"])
def test_execution_times_hold_at_400_khz(run, source):
    panel = Panel("20x4")
    panel.state.i2c_khz = 400
    if source == "device tree":
        panel.declare_speed(400_000)
    paint(run(panel, I2C + "speed = 400k\n" * (source == "config")))


def test_clients_are_answered_in_the_middle_of_a_slow_frame(run):
    panel = Panel("20x4")
    daemon = run(panel, I2C, "repair = off")
    client = paint(daemon)
    panel.state.i2c_khz = 6  # half a second a frame
    client.write(*pattern(panel, 1))
    replies = 0
    while not daemon.shows(*pattern(panel, 1)):
        replies += client.ask("noop") == "noop complete"
    assert replies > 10  # a loop that blocked would answer once between two of the three batches


@pytest.mark.parametrize("wiring, switch", [(I2C, "unplugged"), (I2C, "absent"),
                                            (FOUR_BITS, "absent")])
def test_a_device_that_goes_away_and_comes_back(run, wiring, switch):
    panel = Panel("16x2")
    daemon = run(panel, wiring, "repair = off")
    client = paint(daemon)
    setattr(panel.state, switch, 1)
    client.write(*pattern(panel, 1))
    daemon.wait_log("does not answer")
    client.write("written", "meanwhile")
    panel.brown_out()
    setattr(panel.state, switch, 0)
    daemon.wait_shows("written", "meanwhile")
    assert daemon.log().count("does not answer") == daemon.log().count("is back") == 1


def test_a_backpack_that_is_plugged_in_after_the_start(run):
    panel = Panel("16x2")
    panel.state.unplugged = 1
    daemon = run(panel, I2C)
    daemon.wait_log("0x27 on /dev/i2c-1 does not answer")
    panel.state.unplugged = 0
    paint(daemon)


@pytest.mark.slow
def test_a_backpack_that_is_replugged_while_nothing_changes(run):
    panel = Panel("16x2")
    daemon = run(panel, I2C, "repair = off")
    paint(daemon)
    panel.brown_out()
    panel.fit_backpack()
    daemon.wait_shows(*pattern(panel))
