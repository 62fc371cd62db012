"""What can be told about the systemd units without running them."""

import re
import subprocess

from testbed.processes import ROOT


def analyze(*arguments):
    result = subprocess.run(["systemd-analyze", *arguments], text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT)
    assert result.returncode == 0, result.stdout
    return result.stdout


def test_the_exposure_is_2_or_better():
    report = analyze("security", "--offline=true", ROOT / "systemd/lcdmuxd.service")
    assert float(re.search(r"exposure level for \S+: ([\d.]+)", report)[1]) <= 2.0


def test_the_units_are_valid_and_follow_the_prefix(tmp_path):
    subprocess.run(["make", "-s", "install", f"DESTDIR={tmp_path}", "prefix=/opt/lcd",
                    "sysconfdir=/srv/etc", "systemdunitdir=/units"],
                   cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    unit = tmp_path / "units/lcdmuxd.service"
    text = unit.read_text()
    assert "\nExecStart=/opt/lcd/bin/lcdmuxd -c /srv/etc/lcdmuxd.conf\n" in text
    unit.write_text(text.replace("=/opt/", f"={tmp_path}/opt/"))
    assert analyze("verify", "--recursive-errors=no", "--man=no", unit,
                   unit.with_suffix(".socket")) == ""
