"""Fixtures that the MQTT tests share."""

import pytest

from testbed.network import Line
from testbed.peer import Peer


@pytest.fixture
def start_peer():
    peers = []

    def start(*arguments, **keywords):
        peers.append(Peer(*arguments, **keywords))
        return peers[-1]

    yield start
    for started in peers:
        started.close()


@pytest.fixture
def peer(start_peer, broker):
    """Hears all that is published below lcdmux/."""
    return start_peer(broker.port, ["lcdmux/#"])


@pytest.fixture
def line(broker):
    relay = Line(broker.port)
    yield relay
    relay.cut()
