"""People search docs/troubleshooting.md for a message, so it must quote them as they are."""

import re
from pathlib import Path

from testbed.processes import LCDMUXCTL, LCDMUXD, ROOT


def test_the_quoted_messages_are_the_programs_own():
    page = (ROOT / "docs/troubleshooting.md").read_text()
    programs = Path(LCDMUXD).read_bytes() + Path(LCDMUXCTL).read_bytes()
    tables = "".join(re.findall(r"^\| Message \|.*\n((?:\|.*\n)+)", page, re.MULTILINE))
    messages = [message for row in tables.splitlines()
                for message in re.findall(r"`(.*?)`", row.split("|")[1])]
    assert len(messages) > 20
    assert [piece for message in messages for piece in message.split("…")
            if piece.strip().encode() not in programs] == []
