"""Screenshots, and a few ways to look at them. A colour is three bytes: red, green, blue."""

import itertools
import struct
import zlib
from pathlib import Path
from typing import NamedTuple


class Picture(NamedTuple):
    width: int
    height: int
    rgb: bytes

    def __repr__(self):
        return f"<{self.width}x{self.height} picture {zlib.crc32(self.rgb):08x}>"

    @classmethod
    def from_ppm(cls, path):
        data = Path(path).read_bytes()
        width, height = map(int, data.split(maxsplit=3)[1:3])
        return cls(width, height, data[-width * height * 3:])

    @classmethod
    def from_png(cls, path):
        """Reads 8-bit RGB with the filters None and Up, which is what the daemon writes."""
        data, at, packed = Path(path).read_bytes(), 8, b""
        width, height, depth, kind = struct.unpack(">IIBB", data[16:26])
        assert (depth, kind) == (8, 2)
        while at < len(data):
            size, name = struct.unpack(">I4s", data[at:at + 8])
            packed += data[at + 8:at + 8 + size] if name == b"IDAT" else b""
            at += size + 12
        lines, pitch = zlib.decompress(packed), width * 3 + 1
        rows = [bytes(pitch - 1)]
        for at in range(0, len(lines), pitch):
            row = lines[at + 1:at + pitch]
            assert lines[at] in (0, 2)
            if lines[at] == 2:
                row = bytes((a + b) & 255 for a, b in zip(row, rows[-1])) if any(row) else rows[-1]
            rows.append(row)
        return cls(width, height, b"".join(rows[1:]))

    def pixel(self, x, y):
        at = (y * self.width + x) * 3
        return self.rgb[at:at + 3]

    def crop(self, x, y, width, height):
        starts = ((row * self.width + x) * 3 for row in range(y, y + height))
        return Picture(width, height, b"".join(self.rgb[at:at + width * 3] for at in starts))

    def tile(self, index, columns, rows):
        width, height = self.width // columns, self.height // rows
        return self.crop(index % columns * width, index // columns * height, width, height)

    def count(self, color):
        """The pixels of a colour that is not a grey."""
        return self.rgb.count(color)

    def runs(self, color):
        """The ranges of columns in which a colour occurs, from left to right."""
        columns, at = set(), -1
        while (at := self.rgb.find(color, at + 1)) >= 0:
            if at % 3 == 0:
                columns.add(at // 3 % self.width)
        groups = (list(group) for found, group in
                  itertools.groupby(range(self.width), columns.__contains__) if found)
        return [range(group[0], group[-1] + 1) for group in groups]
