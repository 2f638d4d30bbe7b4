"""It reads an image's size and the size of its palette. The pixels are all 0."""

import struct

import displayio
from js import spend

# The real library decodes in Python.
_PIXEL_US = 20


def _measure(head):
    """Width, height and bits for a pixel."""
    if head[:2] == b"BM":
        width, height, _, bits = struct.unpack_from("<iiHH", head, 18)
        return width, abs(height), bits
    if head[:3] == b"GIF":
        return struct.unpack_from("<HH", head, 6) + ((head[10] & 7) + 1,)
    if head[:4] == b"\x89PNG":
        return struct.unpack_from(">II", head, 16) + (head[24] if head[25] == 3 else 24,)
    raise NotImplementedError("an image that is not BMP, GIF or PNG")


def load(file_or_filename, *, bitmap=displayio.Bitmap, palette=displayio.Palette):
    file = open(file_or_filename, "rb") if isinstance(file_or_filename, str) else file_or_filename
    width, height, bits = _measure(file.read(32))
    spend(width * height * _PIXEL_US)
    return bitmap(width, height, 1 << min(bits, 16)), palette(1 << bits) if bits <= 8 else displayio.ColorConverter()
