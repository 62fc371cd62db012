"""font.awk, which turns the font's text into C at build time."""

import subprocess

import pytest
from testbed.processes import ROOT

ROWS = ["#.... ....#"] * 8


def compile_sheet(folder, lines, ending="\n"):
    (folder / "sheet.txt").write_bytes("".join(line + ending for line in lines).encode())
    return subprocess.run(["awk", "-f", ROOT / "src/display/glyphs/font.awk", "sheet.txt"],
                          cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_glyphs_come_out_sorted(tmp_path, ending):
    result = compile_sheet(tmp_path, ["; a comment", "", "U+1F321 U+0041", "; 🌡 A", *ROWS], ending)
    entries = [line.strip() for line in result.stdout.splitlines() if "0x" in line]
    assert result.returncode == 0
    assert entries == ["{ 0x0041, {" + " 0x01," * 8 + " } },",
                       "{ 0x1f321, {" + " 0x10," * 8 + " } },"]


@pytest.mark.parametrize("lines, message", [
    (ROWS, "1: dots must follow a line of code points"),
    (["U+0041 B", *ROWS], '1: "B" is not a code point'),
    (["U+0041 U+0041", *ROWS], "1: U+0041 is already drawn at sheet.txt:1"),
    (["U+0041 U+0042", *ROWS[:7]], "1: U+0041 has 7 rows of dots, not 8"),
    (["U+0041 U+0042", *ROWS[:7], "U+0043 U+0044", *ROWS], "1: U+0041 has 7 rows"),
    (["U+0041 U+0042", *ROWS, ROWS[0]], "10: U+0041 has more than 8 rows"),
    (["U+0041 U+0042", "#####"], "2: this row has dots for 1 glyphs, but the band names 2"),
    (["U+0041 U+0042", "##### ####"], '2: U+0042: "####" is not five dots'),
    (["U+0041 U+0042", "##x## #####"], '2: U+0041: "##x##" is not five dots'),
])
def test_a_malformed_glyph_is_named(tmp_path, lines, message):
    result = compile_sheet(tmp_path, lines)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith(f"sheet.txt:{message}")
