"""Clients of the daemon's control socket and web server."""

import http.client
import json
import socket
import subprocess

from testbed.processes import LCDMUXCTL, PATIENCE, free_port


def lcdmuxctl(daemon, *arguments, status=0, **keywords):
    """Runs lcdmuxctl, and returns its output, or its complaint if it is meant to fail."""
    keywords.setdefault("input", b"")
    result = subprocess.run([LCDMUXCTL, "-s", daemon.control, *arguments], capture_output=True,
                            timeout=PATIENCE, **keywords)
    assert result.returncode == status, result.stderr
    return (result.stderr if status else result.stdout).decode()


class Site:
    """A daemon with its web server on. `web` is more of the [web] section."""

    def __init__(self, start_daemon, config="", web="", **keywords):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        self.daemon = start_daemon(f"[web]\nlisten = 127.0.0.1:{self.port}\n{web}\n{config}",
                                   **keywords)

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def request(self, method, path, body=None, **headers):
        """The response, with its bytes as `body`."""
        connection = self.connect()
        try:
            connection.request(method, path, body.encode() if isinstance(body, str) else body,
                               headers)
            response = connection.getresponse()
            response.body = response.read()
            return response
        finally:
            connection.close()

    def command(self, path, payload=""):
        response = self.request("POST", f"/api/{path}", payload)
        assert response.status == 200, response.body

    def state(self):
        return json.loads(self.request("GET", "/api/state").body)


class Events:
    """An event stream, which is read only on demand."""

    def __init__(self, site, small_window=False):
        self.connection = site.connect()
        self.connection.sock = socket.socket()
        self.connection.sock.settimeout(PATIENCE)
        if small_window:
            self.connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
        self.connection.sock.connect(("127.0.0.1", site.port))
        self.connection.request("GET", "/api/events")
        self.response = self.connection.getresponse()
        self.count = 0

    def until(self, kind, condition=lambda data: True):
        """The next event of a kind that meets a condition."""
        while self.count < 200:
            name, data, _ = (self.response.readline().decode() for _ in range(3))
            assert name.startswith("event: ") and data.startswith("data: "), (name, data)
            self.count += 1
            if name == f"event: {kind}\n" and condition(value := json.loads(data[6:])):
                return value
        raise AssertionError(f"no such {kind} event")

    def close(self):
        self.response.close()
        self.connection.close()
