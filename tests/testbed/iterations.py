"""How long the iterations of a daemon's loop take. No client is served before one has ended."""

import mmap
import os
import struct
import tempfile

from .panel import preload

RECORD = struct.Struct("3Q")


class Iterations:
    """Give `environment` to one daemon."""

    def __init__(self, others=None):
        self.file = tempfile.NamedTemporaryFile(prefix="iterations-")
        self.file.truncate(RECORD.size)
        self.record = mmap.mmap(self.file.fileno(), RECORD.size)
        others = others or os.environ
        libraries = f"{others.get('LD_PRELOAD', '')} {preload('iterations', '-O2')}"
        self.environment = {**others, "LD_PRELOAD": libraries, "ITERATIONS": self.file.name}

    def reset(self):
        self.record[:] = bytes(RECORD.size)

    def read(self):
        """Since the last reset: the longest and all of them in ms of CPU time, and their count."""
        longest, total, count = RECORD.unpack(self.record)
        return longest / 1e6, total / 1e6, count
