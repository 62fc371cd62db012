"""scripts/run, as a new user would try it."""

import os
import re
import signal
import subprocess

import pytest
from testbed.processes import PATIENCE, ROOT, accepts, wait_for


@pytest.mark.slow
@pytest.mark.skipif(not (ROOT / "Makefile").exists(), reason="it would build in the source tree")
def test_the_printed_lines_work_and_ctrl_c_cleans_up(spawn, tmp_path):
    output, scratch = tmp_path / "output", tmp_path / "scratch"
    scratch.mkdir()
    with open(output, "w") as out:
        demo = spawn([ROOT / "scripts/run"], stdout=out, stderr=out, start_new_session=True,
                     env={**os.environ, "TMPDIR": str(scratch)})

    def printed(pattern):
        return wait_for(lambda: re.search(pattern, output.read_text()), output.read_text, 120)

    printed(r"\|Memory +\d+%\|")
    publish = printed(r"mosquitto_pub .*-p (\d+) .*")
    subprocess.run(publish[0], shell=True, check=True, timeout=PATIENCE)
    printed(r"\|Hello, world")
    client = printed(r"lcdproc -f .*-p (\d+) .*")
    spawn(client[0].split())
    printed(r"\|██ CPU")
    os.killpg(demo.pid, signal.SIGINT)
    assert demo.wait(PATIENCE) == 0
    assert not accepts(int(publish[1])) and not accepts(int(client[1]))
    assert list(scratch.iterdir()) == []
