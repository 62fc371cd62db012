"""What a running process has used, from /proc."""

import os
import re
from pathlib import Path


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")")[-1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def read_kib(pid, file, field):
    return int(re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/{file}").read_text())[1])


def private_kib(pid):
    return read_kib(pid, "smaps_rollup", "Private_Dirty")


def peak_kib(pid):
    return read_kib(pid, "status", "VmHWM")
