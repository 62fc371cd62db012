"""Fixtures that start real processes, and end them with the test."""

import subprocess

import pytest
from testbed.processes import Broker, Daemon, end


@pytest.fixture
def start_broker():
    brokers = []

    def start(*arguments, **keywords):
        brokers.append(Broker(*arguments, **keywords))
        return brokers[-1]

    yield start
    for started in brokers:
        started.stop()


@pytest.fixture
def broker(start_broker):
    return start_broker()


@pytest.fixture
def start_daemon():
    """A daemon that the test has not waited for itself must still run, and must stop cleanly."""
    daemons = []

    def start(*arguments, **keywords):
        daemons.append(Daemon(*arguments, **keywords))
        return daemons[-1]

    yield start
    running = [daemon for daemon in daemons if daemon.process.returncode is None]
    for daemon, status in [(daemon, daemon.stop()) for daemon in running]:
        assert status == 0, daemon.log()
    for daemon in daemons:
        assert "Sanitizer" not in daemon.log() and "runtime error" not in daemon.log(), daemon.log()


@pytest.fixture
def spawn():
    """Starts another program, such as a client."""
    processes = []

    def start(command, **keywords):
        processes.append(subprocess.Popen(command, **{"stdin": subprocess.DEVNULL, **keywords}))
        return processes[-1]

    yield start
    for process in processes:
        end(process)
