"""The LCDproc server's sockets: odd clients, floods and limits."""

import contextlib
import resource
import signal
import socket
import threading

import pytest
from testbed.panel import Panel
from testbed.processes import PATIENCE, Client, wait_for

GREETING = "connect LCDproc 0.5.9 protocol 0.3 lcd wid 16 hgt 2 cellwid 5 cellhgt 8"


def connect(daemon):
    return socket.create_connection(("127.0.0.1", daemon.port), timeout=PATIENCE)


def read_to_end(connection):
    with connection.makefile("rb") as stream:
        return stream.read().decode().splitlines()


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.mark.skipif(not has_ipv6(), reason="this machine has no IPv6")
def test_localhost_means_both_loopbacks(start_daemon):
    daemon = start_daemon(wait=False)
    daemon.stop()
    daemon.command += ["-o", f"lcdproc.listen=localhost:{daemon.port}"]
    daemon.start()
    assert [Client(daemon.port, host).greeting for host in ("127.0.0.1", "::1")] == [GREETING] * 2


def test_a_half_closed_connection_gets_every_reply(start_daemon):
    with connect(start_daemon()) as connection:
        connection.sendall(b"hello\n" + b"noop\n" * 3000 + b"noop")
        connection.shutdown(socket.SHUT_WR)
        assert read_to_end(connection) == [GREETING] + ["noop complete"] * 3001


def test_bye_closes_after_the_earlier_replies(start_daemon):
    with connect(start_daemon()) as connection:
        connection.sendall(b"hello\nnoop\nbye\n")
        assert read_to_end(connection) == [GREETING, "noop complete"]


def test_a_line_waits_for_its_end(start_daemon):
    daemon = start_daemon()
    client, other = Client(daemon.port), Client(daemon.port)
    client.add_screen(1)
    for piece in (b"widget_set s r0 ", b"1 1 pie", b"ces"):
        client.socket.sendall(piece)
        other.ask("noop")
    assert client.ask("") == "success"
    daemon.wait_shows("pieces")


def test_a_huge_line_is_refused_and_the_connection_stays(start_daemon):
    client = Client(start_daemon().port)
    assert client.ask("screen_add " + "x" * 65536) == "huh? Line too long: the limit is 8 KiB"
    assert client.ask("screen_add x") == "success"


def test_the_screens_of_a_client_go_with_it(start_daemon):
    daemon = start_daemon()
    clock, player = Client(daemon.port), Client(daemon.port)
    clock.add_screen(1, priority="info")
    clock.write("clock")
    clock.wait_event("listen s")
    player.add_screen(1)
    player.write("song")
    clock.wait_event("ignore s")
    daemon.wait_shows("song")
    player.close()
    clock.wait_event("listen s")
    daemon.wait_shows("clock")


def test_a_client_that_never_reads_keeps_updating(start_daemon):
    daemon = start_daemon()
    deaf, other = Client(daemon.port), Client(daemon.port)
    deaf.add_screen(1)
    echo = b"test_func " + b"x" * 8000 + b"\n"
    for _ in range(50):
        deaf.socket.sendall(echo * 100)
        if "does not read its replies" in daemon.log():
            break
    daemon.wait_log("does not read its replies")
    deaf.socket.sendall(b"".join(b"widget_set s r0 1 1 %d\n" % i for i in range(100001)))
    daemon.wait_shows("100000")
    assert other.ask("noop") == "noop complete"

    deaf.socket.shutdown(socket.SHUT_WR)
    whole = {"success", "listen s", "test_func_func:  0 -> test_func",
             "test_func_func:  1 -> " + "x" * 8000}
    assert set(deaf.lines.read().decode().splitlines()) <= whole


def test_a_flood_starves_neither_clients_nor_the_glass(start_daemon):
    daemon = start_daemon(panel=Panel("16x2"))
    flooder, client = Client(daemon.port), Client(daemon.port)
    enough = threading.Event()

    def flood():
        with contextlib.suppress(OSError):
            while not enough.is_set():
                flooder.socket.sendall(b"junk \x1b[2J\nscreen_add f\nscreen_del f\n" * 1000)

    thread = threading.Thread(target=flood)
    thread.start()
    try:
        daemon.wait_log("Invalid command")
        client.add_screen(1)
        for count in range(10):
            client.write(f"count {count}")
            daemon.wait_shows(f"count {count}")
    finally:
        enough.set()
        flooder.socket.shutdown(socket.SHUT_RDWR)
        thread.join()
    assert daemon.log().count("Invalid command") <= 20


def test_the_257th_client_is_turned_away(start_daemon):
    daemon = start_daemon()
    clients = [Client(daemon.port) for _ in range(256)]
    with connect(daemon) as extra:
        assert read_to_end(extra) == ["huh? Too many clients: the limit is 256"]
    assert {client.ask("noop") for client in clients} == {"noop complete"}
    clients[0].socket.sendall(b"bye\n")
    assert read_to_end(clients[0].socket) == []
    assert Client(daemon.port).greeting == GREETING


def test_a_client_waits_while_there_are_no_descriptors(start_daemon):
    daemon = start_daemon()
    served = Client(daemon.port)
    _, most = limits = resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, (3, most))
    with connect(daemon) as waiting:
        waiting.sendall(b"hello\nbye\n")
        daemon.wait_log("cannot accept an LCDproc client: Too many open files")
        assert served.ask("noop") == "noop complete"
        resource.prlimit(daemon.process.pid, resource.RLIMIT_NOFILE, limits)
        assert read_to_end(waiting) == [GREETING]


def test_a_reload_keeps_the_clients(start_daemon):
    daemon = start_daemon()
    client = Client(daemon.port)
    client.add_screen(1)
    daemon.write_config("[lcdproc]\nencoding = koi8-r\n")
    daemon.process.send_signal(signal.SIGHUP)
    wait_for(lambda: client.ask(b"widget_set s r0 1 1 \xe4\xf6") and daemon.shows("ДЖ"),
             daemon.glass)


def test_raw_codes_and_the_backlight_reach_the_module(start_daemon):
    panel = Panel("16x2")
    client = Client(start_daemon("[lcdproc]\nencoding = raw\n", panel=panel).port)
    client.add_screen(1)
    client.ask(b"widget_set s r0 1 1 \xdf\xf4", "backlight off")
    wait_for(lambda: panel.codes()[0][:2] == b"\xdf\xf4" and not panel.backlight(), panel.codes)
    client.close()
    wait_for(panel.backlight, "the backlight")
