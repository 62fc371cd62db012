"""Checks that config files give today's daemon the settings that they gave a released one.

    same_settings.py RELEASED-DAEMON DAEMON FILE...

Keys that the release did not have are not compared.
"""

import re
import subprocess
import sys


def settings(daemon, path):
    # The board's dashboards are made to be included, and have their size only in their names.
    size = re.search(r"board-(\d+x\d+)\.conf$", path)
    flags = ["-o", f"display.size={size[1]}"] if size else []
    printed = subprocess.run([daemon, "--print-config", "-c", path, *flags], check=True, text=True,
                             stdout=subprocess.PIPE).stdout
    found, section = [], None
    for line in filter(None, printed.splitlines()):
        section = line if line.startswith("[") else section
        found.append((section, *line.partition(" = ")[::2]))
    return found


def main(released, today, first, *others):
    before = {path: settings(released, path) for path in (first, *others)}
    keys = {key for found in before.values() for _, key, _ in found}
    failed = 0
    for path, old in before.items():
        new = [setting for setting in settings(today, path) if setting[1] in keys]
        if new != old:
            failed += 1
            print(f"{path}: these differ, or else their order:", *sorted(set(old) ^ set(new)))
    print(f"configs: {len(before) - failed} passed, {failed} failed")
    return failed > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
