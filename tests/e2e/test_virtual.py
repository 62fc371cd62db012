"""The virtual display in a file, in a pipe that nobody reads, and on a terminal."""

import fcntl
import os
import pty
import signal
import struct
import subprocess
import termios

import pytest
from testbed.processes import LCDMUXD, Client, accepts, end, free_port, wait_for


@pytest.fixture
def start_on(spawn):
    """Starts the daemon with the given output, and returns it with a client that has a screen."""
    def start(output, errors=subprocess.DEVNULL):
        port = free_port()
        process = spawn([LCDMUXD, "-c", "/dev/null", "-o", f"lcdproc.listen=127.0.0.1:{port}",
                         "-o", "control.socket=off"], stdout=output, stderr=errors,
                        env={**os.environ, "TERM": "xterm", "NO_COLOR": ""})
        wait_for(lambda: accepts(port), "the daemon")
        client = Client(port)
        client.add_screen(2)
        return process, client

    return start


class Reader:
    def __init__(self, fd):
        os.set_blocking(fd, False)
        self.fd, self.seen = fd, b""

    def has(self, text):
        try:
            self.seen += os.read(self.fd, 1 << 16)
        except BlockingIOError:
            pass
        return text.encode() in self.seen

    def wait(self, text):
        wait_for(lambda: self.has(text), lambda: f"{text!r} in {self.seen[-2000:]}")


def test_it_shows_what_the_glass_would(start_daemon):
    daemon = start_daemon(size="8x2")
    client = Client(daemon.port)
    client.add_screen(2)
    client.write("21.5°C 中", "Жёлтый")
    daemon.wait_shows("21.5°C ?", "Жёлтый")
    frames = daemon.frames()
    assert all(earlier != later for earlier, later in zip(frames, frames[1:]))


def test_a_full_pipe_holds_nothing_up(start_on):
    reading, writing = os.pipe()
    os.write(writing, bytes(fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096)))
    process, client = start_on(writing)
    for count in range(200):
        client.write(f"update {count}")
    Reader(reading).wait("|update 199      |\n")
    assert end(process) == 0


def test_a_closed_pipe_does_not_end_the_daemon(start_on):
    process, client = start_on(subprocess.PIPE, subprocess.PIPE)
    process.stdout.close()
    client.write("nobody reads")
    Reader(process.stderr.fileno()).wait("no longer printed")
    assert client.ask("noop") == "noop complete"
    assert end(process) == 0


def test_a_terminal_is_drawn_in_place_and_given_back(start_on):
    master, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 30, 100, 0, 0))
    process, client = start_on(terminal, terminal)
    reader = Reader(master)
    client.write("first")
    reader.wait(" first            ")
    assert reader.has("\033[1;25r") and reader.has(" is ready")
    reader.seen = b""
    client.write("second")
    client.ask("screen_set s -backlight off")
    reader.wait(" second           ")
    reader.wait("backlight off")
    assert b"\n" not in reader.seen

    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 40, 100, 0, 0))
    process.send_signal(signal.SIGWINCH)
    reader.wait("\033[1;35r")

    termios.tcflow(terminal, termios.TCOOFF)
    for count in range(200):
        client.write(f"update {count}")
    termios.tcflow(terminal, termios.TCOON)
    reader.wait("update 199")
    assert end(process) == 0
    reader.wait("\033[r\033[40;1H")
