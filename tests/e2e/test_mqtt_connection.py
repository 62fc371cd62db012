"""Reaching the broker and staying there: versions, names, passwords, TLS and outages."""

import functools
import json
import signal
import socket
import ssl
import subprocess
import time
from pathlib import Path

import pytest
from testbed.network import Certificate, Line, Resolver
from testbed.processes import TOPIC, Client, free_port, wait_for
from testbed.usage import cpu_seconds, peak_kib

pytest_plugins = ["testbed.mqtt_fixtures"]
both_versions = pytest.mark.parametrize("version", ["5", "3.1.1"])

CA = "Test CA"
SECRET = "correct horse # battery"
HUGE = 40 << 20


def config(url, more=""):
    return f"[mqtt]\nbroker = {url}\ntopic = {TOPIC}\n{more}"


def complaints(daemon):
    return [text for text in daemon.log().splitlines() if "cannot connect" in text]


def assert_works(daemon, broker, text="It works"):
    broker.wait_online()
    broker.publish(f"{TOPIC}/screen/check", text)
    daemon.wait_shows(text)


def assert_serves_lcdproc(daemon):
    client = Client(daemon.port)
    client.add_screen(1)
    client.write("Still here")
    daemon.wait_shows("Still here")
    client.close()


@functools.cache
def authority(name):
    return Certificate(name)


@functools.cache
def certificate(name="broker.test", alternatives="DNS:broker.test, IP:127.0.0.1", days=2):
    return Certificate(name, authority(CA), alternatives, days)


@pytest.fixture
def start_tls_broker(start_broker):
    """Its own port is plain, for the test; `tls_port` is for the daemon."""
    def start(identity=None, more=""):
        port, identity = free_port(), identity or certificate()
        broker = start_broker(f"allow_anonymous true\nlistener {port} 127.0.0.1\n"
                              f"cafile {authority(CA).file}\ncertfile {identity.file}\n"
                              f"keyfile {identity.key}\n{more}")
        broker.tls_port = port
        return broker

    return start


@pytest.fixture
def roomy_broker(start_broker):
    """From version 2.1, Mosquitto takes only 2,000,000 bytes unless it is told otherwise."""
    return start_broker(f"allow_anonymous true\nmax_packet_size {2 * HUGE}\n")


@pytest.fixture
def resolver(tmp_path):
    return Resolver(tmp_path)


def trusting(ca=CA):
    return f"ca_file = {authority(ca).file}\n" if ca else ""


def test_a_broker_that_is_absent_and_then_restarted(start_daemon, start_broker):
    broker = start_broker(start=False)
    daemon = start_daemon(broker=broker)
    daemon.wait_log("Connection refused")
    assert_serves_lcdproc(daemon)
    broker.start()
    assert_works(daemon, broker, "First")
    broker.stop()
    daemon.wait_log("lost the broker")
    assert daemon.shows("First")
    broker.start()
    assert_works(daemon, broker, "Second")


@pytest.mark.slow
def test_a_long_absence_is_logged_once_and_over_within_ten_seconds(start_daemon, broker, line):
    line.target = free_port()
    daemon = start_daemon("[mqtt]\nprotocol = 5\n", broker=line)
    wait_for(lambda: line.accepted >= 8, "the back-off to reach its longest wait")
    line.target = broker.port
    wait_for(lambda: "connected to" in daemon.log(), "the connection", seconds=10)
    assert len(complaints(daemon)) == 1


@pytest.mark.slow
def test_a_frozen_broker_is_noticed_within_two_keepalive_periods(start_daemon, broker, peer):
    daemon = start_daemon("[mqtt]\nkeepalive = 5s\n", broker=broker)
    assert_works(daemon, broker, "Before")
    broker.process.send_signal(signal.SIGSTOP)
    try:
        wait_for(lambda: "it does not answer" in daemon.log(), "the verdict", seconds=10)
        assert daemon.shows("Before")
        assert_serves_lcdproc(daemon)
    finally:
        broker.process.send_signal(signal.SIGCONT)
    peer.wait_online(2)
    assert_works(daemon, broker, "After")


@pytest.mark.slow
def test_a_connection_lasts_though_idle_or_busy_with_one_long_message(start_daemon, roomy_broker):
    """The message takes over two keep-alive periods, and a ping's answer would be behind it."""
    broker, line = roomy_broker, Line(roomy_broker.port)
    line.bytes_per_second = 250_000
    broker.publish(f"{TOPIC}/screen/huge", b"x" * 3_300_000, retain=True)
    slow = start_daemon("[mqtt]\nkeepalive = 5s\nprotocol = 3.1.1\n", broker=line)
    idle = start_daemon("[mqtt]\nkeepalive = 5s\n", broker=broker, options=["mqtt.topic=idle"])
    wait_for(lambda: "64 KiB" in slow.log(), "the refusal", seconds=40)
    assert "lost the broker" not in slow.log() + idle.log()
    line.cut()


@pytest.mark.parametrize("manner", ["refuse", "hang up"])
def test_falls_back_to_3_1_1(start_daemon, broker, line, manner):
    line.version_5 = manner
    daemon = start_daemon(broker=line)
    assert_works(daemon, broker)
    assert "(MQTT 3.1.1)" in daemon.log() and not complaints(daemon)


def test_a_fixed_version_does_not_fall_back(start_daemon, line):
    line.version_5 = "refuse"
    start_daemon("[mqtt]\nprotocol = 5\n", broker=line).wait_log("check [mqtt] protocol")


@both_versions
def test_a_wrong_password_is_logged_once_and_a_reload_mends_it(start_daemon, start_broker,
                                                               tmp_path, version):
    passwords, secret = tmp_path / "passwords", tmp_path / "secret"
    subprocess.run(["mosquitto_passwd", "-c", "-b", passwords, "hall", SECRET], check=True)
    line = Line(start_broker(f"password_file {passwords}\n").port)
    secret.write_text("incorrect horse\n")
    daemon = start_daemon(f"[mqtt]\nprotocol = {version}\nusername = hall\n"
                          f"password_file = {secret}\n", broker=line, arguments=["-v"])
    wait_for(lambda: line.accepted >= 3, "more attempts")
    assert len(complaints(daemon)) == 1 and "password is wrong" in complaints(daemon)[0]
    secret.write_text(SECRET + "\n")
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("connected to")
    assert "horse" not in daemon.log()
    line.cut()


@pytest.mark.slow
@both_versions
@pytest.mark.parametrize("rules", ["", "topic read #\n", "topic write #\n"])
def test_access_rules_that_deny_in_silence_are_named(start_daemon, start_broker, tmp_path, version,
                                                     rules):
    (tmp_path / "acl").write_text(f"topic other/#\n{rules}")
    broker = start_broker(f"allow_anonymous true\nacl_file {tmp_path}/acl\n")
    daemon = start_daemon(f"[mqtt]\nprotocol = {version}\n", broker=broker)
    daemon.wait_log(f"does not give back {TOPIC}/status: its access rules")


def test_rules_that_allow_only_the_literal_filter_earn_one_warning(start_daemon, start_broker,
                                                                   start_peer, tmp_path):
    (tmp_path / "rules").write_text(json.dumps({
        "defaultACLAccess": {"publishClientSend": True, "publishClientReceive": True,
                             "unsubscribe": True},
        "anonymousGroup": "all", "groups": [{"groupname": "all", "roles": [{"rolename": "tree"}]}],
        "roles": [{"rolename": "tree", "acls": [
            {"acltype": "subscribeLiteral", "topic": f"{TOPIC}/#", "allow": True}]}]}))
    plugin = next(Path("/usr/lib").glob("*/mosquitto_dynamic_security.so"))
    broker = start_broker(
        f"allow_anonymous true\nplugin {plugin}\nplugin_opt_config_file {tmp_path}/rules\n")
    peer = start_peer(broker.port, [f"{TOPIC}/#"])
    daemon = start_daemon(broker=broker)
    peer.wait_online()
    for names in "a", "ab", "abc":
        peer.command(f"screen/{names[-1]}", "x", retain=True)
        peer.wait_state(screens=list(names))
    peer.round_trip()
    assert daemon.log().count(f"refused the subscription to {TOPIC}/screen/") == 1
    assert "refused the subscription to homeassistant/" in daemon.log()


@pytest.mark.parametrize("protocol, manner", [("5", "pass"), ("3.1.1", "pass"), ("auto", "refuse")])
def test_a_broker_without_retain_is_named(start_daemon, start_broker, protocol, manner):
    line = Line(start_broker("allow_anonymous true\nretain_available false\n").port, manner)
    daemon = start_daemon(f"[mqtt]\nprotocol = {protocol}\n", broker=line)
    daemon.wait_log("does not take retained messages")
    assert "mqtts://" not in daemon.log() and "connected to" not in daemon.log()
    line.cut()


@both_versions
def test_a_state_past_the_brokers_limit_is_left_out(start_daemon, start_broker, start_peer,
                                                    version):
    broker = start_broker("allow_anonymous true\nmax_packet_size 20000\n")
    peer = start_peer(broker.port, ["lcdmux/#"])
    daemon = start_daemon(f"[mqtt]\nprotocol = {version}\ndiscovery = no\n", broker=broker)
    peer.wait_online()
    client = Client(daemon.port)
    client.ask(*(f"screen_add {number:0>100}" for number in range(200)))
    daemon.wait_log(f"cannot publish to {TOPIC}/state: it is larger than the broker takes")
    peer.wait_latest("status", "online")
    peer.round_trip()
    client.close()
    peer.command("screen/a", "Small again")
    peer.wait_state(screens=["a"])
    assert daemon.log().count("lost the broker") == (0 if version == "5" else 2)


def test_two_daemons_with_one_id_are_told_so(start_daemon, broker):
    twins = [start_daemon("[mqtt]\nid = twin\n", broker=broker) for _ in range(2)]
    wait_for(lambda: any("same [mqtt] id" in twin.log() for twin in twins), "the hint")


@both_versions
def test_a_40_megabyte_message_costs_no_connection(start_daemon, roomy_broker, start_peer, version):
    broker = roomy_broker
    peer = start_peer(broker.port, [f"{TOPIC}/status", f"{TOPIC}/error"])
    broker.publish(f"{TOPIC}/screen/retained", b"x" * HUGE, retain=True)
    daemon = start_daemon(f"[mqtt]\nprotocol = {version}\n", broker=broker)
    peer.wait_online()
    before = peak_kib(daemon.process.pid) << 10
    broker.publish(f"{TOPIC}/screen/live", b"x" * HUGE)
    peer.round_trip()
    assert_works(daemon, broker)
    assert daemon.log().count("connected to") == 1
    if version == "5":
        assert peak_kib(daemon.process.pid) << 10 < min(before + HUGE / 4, 2 * HUGE)
        assert peer.errors() == []
    else:
        assert [error["path"] for error in peer.errors()] == ["screen/retained", "screen/live"]


def test_a_look_up_that_hangs_delays_neither_the_display_nor_a_stop(start_daemon, resolver):
    daemon = start_daemon(config("mqtt://broker.test"), environment=resolver.environment)
    daemon.wait_log("resolver: hanging")
    assert_serves_lcdproc(daemon)
    assert daemon.stop() == 0


def test_a_look_up_that_ends_after_a_reload_is_dropped(start_daemon, broker, resolver):
    daemon = start_daemon(config(f"mqtt://broker.test:{free_port()}"),
                          environment=resolver.environment)
    daemon.wait_log("resolver: hanging")
    daemon.write_config(config(f"mqtt://127.0.0.1:{broker.port}"))
    daemon.process.send_signal(signal.SIGHUP)
    assert_works(daemon, broker)
    resolver.answer("127.0.0.1")
    assert_works(daemon, broker, "Still works")
    assert not complaints(daemon)


@pytest.mark.parametrize("scheme", ["mqtt", "mqtts"])
def test_a_name_that_is_unknown_and_then_has_several_addresses(start_daemon, start_tls_broker,
                                                               resolver, scheme):
    broker = start_tls_broker()
    port, more = (broker.tls_port, trusting()) if scheme == "mqtts" else (broker.port, "")
    daemon = start_daemon(config(f"{scheme}://broker.test:{port}", more),
                          environment=resolver.answer().environment)
    daemon.wait_log("its name cannot be looked up")
    resolver.answer("::1", "127.0.0.2", "127.0.0.1")
    assert_works(daemon, broker)
    assert len(complaints(daemon)) == 1


@pytest.mark.slow
def test_an_address_that_never_answers_neither_spins_nor_hides_the_next(start_daemon, resolver,
                                                                        start_tls_broker):
    broker = start_tls_broker()
    with socket.create_server(("127.0.0.2", broker.tls_port)):
        daemon = start_daemon(config(f"mqtts://broker.test:{broker.tls_port}", trusting()),
                              environment=resolver.answer("127.0.0.2", "127.0.0.1").environment)
        started, used = time.monotonic(), cpu_seconds(daemon.process.pid)
        assert_works(daemon, broker)
    assert cpu_seconds(daemon.process.pid) - used < (time.monotonic() - started) / 10


@pytest.mark.slow
def test_an_address_that_drops_connection_requests_is_passed_over(start_daemon, broker, resolver):
    # A listener whose queue is full ignores them, as a host that is down does.
    with socket.create_server(("127.0.0.2", broker.port), backlog=0) as full, \
            socket.create_connection(full.getsockname()):
        daemon = start_daemon(config(f"mqtt://broker.test:{broker.port}"),
                              environment=resolver.answer("127.0.0.2", "127.0.0.1").environment)
        assert_works(daemon, broker)


@both_versions
def test_tls_with_a_client_certificate_carries_long_and_many_messages(
        start_daemon, start_tls_broker, start_peer, version):
    broker, client = start_tls_broker(more="require_certificate true\n"), certificate("hall", None)
    peer = start_peer(broker.port, [f"{TOPIC}/status", f"{TOPIC}/error"])
    for number in range(50):
        peer.client.publish(f"{TOPIC}/screen/{number}", '{"text": "", "priority": "hidden"}',
                            retain=True)
    peer.command("screen/long", "x" * 70_000, retain=True)
    daemon = start_daemon(config(f"mqtts://127.0.0.1:{broker.tls_port}",
                                 f"{trusting()}protocol = {version}\n"
                                 f"cert_file = {client.file}\nkey_file = {client.key}\n"))
    assert_works(daemon, broker)
    assert f"(MQTT {version}, TLS)" in daemon.log()
    peer.round_trip()
    assert [error["path"] for error in peer.errors()] == ["screen/long"]
    assert daemon.stop() == 0
    peer.wait_latest("status", "offline")


@pytest.mark.slow
def test_a_connection_lasts_through_long_work_on_messages(start_daemon, broker):
    """The answer to a ping would wait behind them for longer than the library allows."""
    work = "+".join(["{v:.255}"] * 110)
    values = "".join(f"[value e{n}]\nexpr = {work}\n" for n in range(1000))
    daemon = start_daemon(config(
        f"mqtt://127.0.0.1:{broker.port}",
        f"keepalive = 5s\n[value v]\ntopic = v\n{values}[idle]\nline1 = Still\n"))
    broker.wait_online()
    for _ in range(30):
        broker.publish("v", "㎯" * 1300)
    before = cpu_seconds(daemon.process.pid)
    wait_for(lambda: cpu_seconds(daemon.process.pid) > before + 14 or complaints(daemon),
             "nearly three keep-alive periods of work", seconds=120)
    assert "lost the broker" not in daemon.log()


def test_tls_trusts_the_system_and_sends_the_name(start_daemon, broker, resolver):
    names = []
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate().file, certificate().key)
    context.sni_callback = lambda connection, name, context: names.append(name)
    line = Line(broker.port, version_5="refuse", tls=context)
    daemon = start_daemon(config(f"mqtts://broker.test:{line.port}"), environment={
        **resolver.answer("127.0.0.1").environment, "SSL_CERT_FILE": authority(CA).file})
    assert_works(daemon, broker)
    assert names == ["broker.test", "broker.test"]
    line.cut()


def test_tls_takes_an_address_as_the_common_name(start_daemon, start_tls_broker):
    broker = start_tls_broker(certificate("127.0.0.1", None))
    assert_works(start_daemon(config(f"mqtts://127.0.0.1:{broker.tls_port}", trusting())), broker)


@pytest.mark.parametrize("host, identity, ca, reason", [
    ("other.test", {}, CA, "(hostname mismatch)"),
    ("127.0.0.1", {"alternatives": "DNS:broker.test"}, CA, "(IP address mismatch)"),
    ("broker.test", {"days": 0}, CA, "(certificate has expired)"),
    ("broker.test", {}, "Another CA", "set [mqtt] ca_file"),
    ("broker.test", {}, None, "set [mqtt] ca_file"),
])
def test_a_wrong_certificate_is_logged_once(start_daemon, resolver, host, identity, ca, reason):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate(**identity).file, certificate(**identity).key)
    line = Line(free_port(), tls=context)
    daemon = start_daemon(config(f"mqtts://{host}:{line.port}", trusting(ca)),
                          environment=resolver.answer("127.0.0.1").environment)
    wait_for(lambda: line.accepted >= 3, "more attempts")
    assert len(complaints(daemon)) == 1 and reason in complaints(daemon)[0], daemon.log()
    line.cut()


def test_each_mistake_with_tls_is_named(start_daemon, start_tls_broker):
    broker = start_tls_broker(more="require_certificate true\n")
    secure, client = f"mqtts://127.0.0.1:{broker.tls_port}", certificate("hall", None)
    stranger = Certificate("hall", authority("Another CA"))
    mistakes = {
        "(certificate required)": config(secure, trusting()),
        "(unknown CA)": config(
            secure, f"{trusting()}cert_file = {stranger.file}\nkey_file = {stranger.key}\n"),
        "cannot use [mqtt] key_file": config(
            secure, f"{trusting()}cert_file = {client.file}\nkey_file = {stranger.key}\n"),
        "cannot use [mqtt] ca_file": config(secure, f"ca_file = {client.key}\n"),
        "check that this port speaks TLS": config(f"mqtts://127.0.0.1:{broker.port}", trusting()),
        "use mqtts://": config(f"mqtt://127.0.0.1:{broker.tls_port}"),
        "Connection refused": config(f"mqtts://127.0.0.1:{free_port()}", trusting()),
    }
    for reason, daemon in [(reason, start_daemon(text)) for reason, text in mistakes.items()]:
        daemon.wait_log(reason)
