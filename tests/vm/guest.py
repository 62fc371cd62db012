"""A virtual machine with Debian's kernel, driven from the host.

The guest's root is the host's under an overlay in memory, so the host's programs run in it and
nothing that it does reaches the host. The checkout is /mnt/source, read-only. `Guest.share` is
/mnt/share, where commands start. The only network is a few ports that lead in from the host.
"""

import functools
import json
import os
import shlex
import socket
import subprocess
import tempfile
from pathlib import Path

from testbed.processes import ROOT, end, free_port

CACHE = Path(os.environ.get("LCDMUX_VM_CACHE", ROOT / "build/vm"))
PATIENCE = 300  # seconds; emulation on a loaded machine is slow
ADDRESS = "10.0.2.15"
LCDPROC_PORT, MQTT_PORT = 13666, 1883


@functools.cache
def kernel():
    script = Path(__file__).with_name("prepare-kernel")
    return Path(subprocess.check_output([script, CACHE], text=True).strip())


def export(tag, path, options=",readonly=on"):
    return ["-virtfs",
            f"local,path={path},mount_tag={tag},security_model=none,multidevs=remap{options}"]


class Guest:
    """`systemd=False` boots in a quarter of the time, without systemd and udev.

    `devices` are arguments of QEMU's -device, such as "bochs-display,xres=1024,yres=768".
    """

    def __init__(self, systemd=True, devices=()):
        self.folder = tempfile.TemporaryDirectory(prefix="vm-")
        self.path = Path(self.folder.name)
        self.share = self.path / "share"
        self.share.mkdir()
        self.ports = {port: free_port() for port in (LCDPROC_PORT, MQTT_PORT)}
        self.forwarded = set()
        command = self.qemu_command(systemd, devices)
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(self.path / "agent"))
            listener.listen()
            listener.settimeout(PATIENCE)
            self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL)
            try:
                self.agent = listener.accept()[0]
                self.agent.settimeout(PATIENCE)
                self.answers = self.agent.makefile("rb")
                self.run("true")
            except BaseException:
                self.close()
                raise

    def qemu_command(self, systemd, devices):
        forwards = "".join(f",hostfwd=tcp:127.0.0.1:{outer}-{ADDRESS}:{inner}"
                           for inner, outer in self.ports.items())
        return [
            "qemu-system-x86_64", "-accel", "tcg", "-m", "1024", "-nodefaults", "-no-reboot",
            "-display", "none", "-serial", f"file:{self.path}/console",
            "-qmp", f"unix:{self.path}/monitor,server=on,wait=off",
            "-kernel", kernel() / "vmlinuz", "-initrd", kernel() / "initrd",
            "-append", "console=ttyS0 quiet panic=-1 mitigations=off no_timer_check net.ifnames=0 "
                       f"cryptomgr.notests mode={'systemd' if systemd else 'plain'}",
            *export("root", "/"), *export("source", ROOT), *export("share", self.share, ""),
            *export("modules", kernel() / "lib/modules"),
            "-nic", f"user,model=virtio-net-pci,restrict=on,ipv6=off{forwards}",
            "-chardev", f"socket,id=agent,path={self.path}/agent",
            "-device", "virtio-serial-pci", "-device", "virtserialport,chardev=agent",
            *(word for device in devices for word in ("-device", device))]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        end(self.process)

    def attempt(self, command):
        """Runs bash commands as root, up to the first that fails. Returns status and output."""
        self.agent.sendall(command.encode() + b"\0")
        answer = b""
        try:
            while b"\0" not in (line := self.answers.readline()):
                if not line:
                    raise ConnectionError("the guest has stopped")
                answer += line
        except OSError as error:
            console = (self.path / "console").read_text(errors="replace")
            raise AssertionError(f"{command}: {error}\n{answer}\nconsole:\n{console}") from error
        last, status = line.rsplit(b"\0", 1)
        return int(status), (answer + last).decode(errors="replace")

    def run(self, command):
        """The output of commands that must succeed, without blanks at its ends."""
        status, output = self.attempt(command)
        assert status == 0, f"{command}\nexited with {status}:\n{output}"
        return output.strip()

    def wait(self, command):
        """Waits until the commands succeed, and returns their output."""
        return self.run(f"""
            for ((SECONDS = 0; SECONDS < {PATIENCE // 3}; )); do
                set +e; output=$(set -e; exec 2>&1; {command}
                ); status=$?; set -e
                [ $status = 0 ] && break
                sleep 0.2
            done
            echo "$output"; exit $status""")

    def spawn(self, command, log="/dev/null"):
        """Starts one program in the background, and returns its process id."""
        return int(self.run(f"{command} >{log} 2>&1 & echo $!"))

    def write(self, path, text):
        self.run(f"printf %s {shlex.quote(text)} >{path}")

    def forward(self, port):
        """A port on the host's loopback that leads to LCDPROC_PORT or MQTT_PORT on the guest's."""
        if port not in self.forwarded:
            self.forwarded.add(port)
            self.spawn(f"socat TCP-LISTEN:{port},bind={ADDRESS},fork,nodelay "
                       f"TCP:127.0.0.1:{port},nodelay")
            self.wait_listening(port, ADDRESS)
        return self.ports[port]

    def wait_listening(self, port, address="127.0.0.1"):
        self.wait(f"grep -q ' {socket.inet_aton(address)[::-1].hex().upper()}:{port:04X} "
                  "00000000:0000 0A' /proc/net/tcp")

    def monitor(self, command, **arguments):
        """Runs a QMP command, such as device_del, and returns its result."""
        with socket.socket(socket.AF_UNIX) as monitor, monitor.makefile("rw") as stream:
            monitor.settimeout(PATIENCE)
            monitor.connect(str(self.path / "monitor"))
            for request in ({"execute": "qmp_capabilities"},
                            {"execute": command, "arguments": arguments}):
                print(json.dumps(request), file=stream, flush=True)
                reply = next(r for r in map(json.loads, stream) if r.keys() & {"return", "error"})
                assert "return" in reply, reply
        return reply["return"]

    def screendump(self, path):
        """Saves what the display shows: as PNG if the name ends so, and otherwise as PPM."""
        path = Path(path).resolve()
        self.monitor("screendump", filename=str(path),
                     format="png" if path.suffix == ".png" else "ppm")
        return path
