"""Debian's unmodified LCDproc clients against the daemon."""

import json
import re
import subprocess

import pytest
from testbed.processes import LCDMUXCTL, PATIENCE, Client, wait_for

# What each screen of lcdproc shows once it has been told to listen. The big clock has no text.
LCDPROC_SCREENS = {
    "C": r"Usr +[\d.]+%", "P": "SMP CPU", "G": "CPU: ", "L": "LOAD", "M": "Totl", "S": "TOP MEM",
    "D": "DISKS", "I": "Net Load", "B": "AC: ", "T": r"\d\d.\d\d.\d\d", "O": r"\d\d.\d\d.\d\d",
    "U": r"\d+ days?", "K": None, "N": r"\d\d.\d\d", "A": "LCDPROC",
}

LCDEXEC_MENU = """
[MainMenu]
Entry=Greet
Entry=Tune
[Greet]
DisplayName="Greet"
Exec="echo hello > {folder}/greeted"
[Tune]
DisplayName="Tune"
Exec=true
Parameter=LEVEL
Parameter=MODE
Parameter=COUNT
Parameter=CODE
Parameter=LOUD
Parameter=HOST
[LEVEL]
DisplayName=Level
Type=Slider
Value=5
MinValue=0
MaxValue=10
[MODE]
DisplayName=Mode
Type=Ring
String=one
String=two
[COUNT]
DisplayName=Count
Type=Numeric
Value=5
MinValue=0
MaxValue=10
[CODE]
DisplayName=Code
Type=Alpha
AllowedChars=XYZ
Value=X
MaxLength=4
[LOUD]
DisplayName=Loud
Type=Checkbox
[HOST]
DisplayName=Host
Type=IP
Value=192.0.2.1
"""

PERL_CLIENT = """
use IO::LCDproc;
my $client = IO::LCDproc::Client->new(name => "perl", host => "127.0.0.1", port => $ARGV[0]);
my $screen = IO::LCDproc::Screen->new(name => "demo", heartbeat => "off");
my $title = IO::LCDproc::Widget->new(name => "title", type => "title");
my $count = IO::LCDproc::Widget->new(name => "count", align => "center", xPos => 1, yPos => 2);
$client->add($screen);
$screen->add($title, $count);
$client->connect();
$client->initialize();
$title->set(data => "Perl");
$count->set(data => "n=$_") for 1 .. 2000;
<STDIN>;
"""


def control(daemon, *words):
    return subprocess.run([LCDMUXCTL, "-s", daemon.control, *words], check=True, text=True,
                          capture_output=True, timeout=PATIENCE).stdout


def state(daemon):
    return json.loads(control(daemon, "status", "--json"))


def press(daemon, keys):
    for key in keys.split():
        control(daemon, "key", key)


def wait_text(daemon, pattern):
    wait_for(lambda: re.search(pattern, "\n".join(daemon.glass())),
             lambda: f"{pattern!r} in {daemon.glass()}")


def start_lcdproc(spawn, daemon, screens):
    config = daemon.path / "lcdproc.conf"
    config.write_text("[Iface]\nInterface0=lo\n")
    return spawn(["lcdproc", "-f", "-c", config, "-s", "127.0.0.1", "-p", str(daemon.port),
                  *screens])


def test_every_screen_of_lcdproc(start_daemon, spawn):
    daemon = start_daemon("[rotation]\nduration = 1h\n", size="20x4")
    client = start_lcdproc(spawn, daemon, LCDPROC_SCREENS)

    def listed():
        return {name[-1]: name for name in state(daemon)["screens"]}

    wait_for(lambda: listed().keys() == LCDPROC_SCREENS.keys(), listed)
    names = listed()
    for letter, pattern in LCDPROC_SCREENS.items():
        control(daemon, "show", names[letter])
        wait_for(lambda: state(daemon)["screen"] == names[letter], names[letter])
        wait_text(daemon, pattern or r"\A[^A-Za-z]*[^\w\s][^A-Za-z]*\Z")
    assert client.poll() is None
    assert "LCDproc client" not in daemon.log()


def test_the_menu_of_lcdproc_switches_a_screen_off(start_daemon, spawn):
    daemon = start_daemon(size="8x2")
    start_lcdproc(spawn, daemon, "")

    def has_cpu_screen():
        return any(name.endswith("/C") for name in state(daemon)["screens"])

    wait_for(has_cpu_screen, "the CPU screen")
    press(daemon, "Escape Enter")
    wait_text(daemon, "CPU")
    press(daemon, "Enter")
    wait_for(lambda: not has_cpu_screen(), "the CPU screen to go")


@pytest.mark.parametrize("size", ["8x2", "20x4"])
def test_lcdexec_runs_what_the_keys_choose(start_daemon, spawn, size):
    daemon = start_daemon(size=size)
    config, greeted, heard = (daemon.path / name for name in ("lcdexec.conf", "greeted", "heard"))
    config.write_text(LCDEXEC_MENU.format(folder=daemon.path))
    with heard.open("w") as log:
        spawn(["lcdexec", "-f", "-r", "5", "-c", config, "-a", "127.0.0.1", "-p", str(daemon.port)],
              stderr=log)
    wait_for(lambda: press(daemon, "Escape") or state(daemon)["screen"] == "lcdmux/menu", "a menu")
    wait_text(daemon, "lcdexec")
    press(daemon, "Enter")
    wait_text(daemon, "Greet")
    press(daemon, "Enter")
    wait_for(lambda: greeted.exists() and greeted.read_text() == "hello\n", "the command")

    press(daemon, "Escape Enter Down Enter")
    for label, keys in (("Level", "Enter Up Up Enter"), ("Mode", "Enter"),
                        ("Count", "Enter Down Enter Enter"), ("Code", "Enter Up Enter Enter"),
                        ("Loud", "Enter"), ("Host", "Enter " * 12 + "Up Enter")):
        wait_text(daemon, label)
        press(daemon, keys + " Down")
    wait_text(daemon, "Apply!")
    press(daemon, "Enter")
    # lcdexec 0.5.9 does not run a command that has parameters, with LCDd either: read its log.
    wait_for(lambda: "menuevent select 9" in heard.read_text(), heard.read_text)
    values = re.findall(r'menuevent (?:update|plus) \d+ (.*)"', heard.read_text())
    assert values == ["6", "7", "1", "4", "Y", "on", "192.0.2.2"]


def test_perls_io_lcdproc(start_daemon, spawn):
    daemon = start_daemon()
    spawn(["perl", "-e", PERL_CLIENT, str(daemon.port)], stdin=subprocess.PIPE)
    wait_text(daemon, r"Perl .*\n     n=2000 ")
    assert state(daemon)["screens"] == ["perl/demo"]
    assert "LCDproc client" not in daemon.log()


def test_a_claimed_key_reaches_its_client_and_others_step(start_daemon):
    daemon = start_daemon("[rotation]\nduration = 1h\n")
    client = Client(daemon.port)
    client.ask("screen_add a", "screen_add b", "client_add_key Right")
    client.wait_event("listen a")
    press(daemon, "Right")
    client.wait_event("key Right")
    assert state(daemon)["screen"] == "client/a"
    client.ask("client_del_key Right")
    press(daemon, "Right")
    client.wait_event("listen b")
