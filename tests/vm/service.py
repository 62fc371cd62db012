"""lcdmuxd in a guest, as `make install` leaves it: the shipped unit, user and udev rules."""

import subprocess

from testbed.processes import ROOT

CONFIG = "/etc/lcdmuxd.conf"


def install(guest):
    """Installs what the checkout has built, with the paths of the Debian package."""
    subprocess.run(["make", "-s", "install", f"DESTDIR={guest.share}/staged", "prefix=/usr",
                    "sysconfdir=/etc"], cwd=ROOT, check=True)
    guest.run("""cp -r staged/* /
                 systemd-sysusers lcdmux.conf
                 systemctl daemon-reload
                 udevadm control --reload""")
