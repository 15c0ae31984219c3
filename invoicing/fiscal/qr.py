"""QR codes as PNG, quickly enough for a sale's path."""

import struct
import zlib

from qrcode import ERROR_CORRECT_M, QRCode

PIXELS_PER_MODULE = 8
"""So that one module is one byte of a 1-bit image."""
QUIET_MODULES = 4
_SHADES = bytes.maketrans(b"\x00\x01", b"\xff\x00")


def png(text: str) -> bytes:
    # Any mask is valid, and choosing the best would take eight times as long.
    code = QRCode(error_correction=ERROR_CORRECT_M, border=QUIET_MODULES, mask_pattern=2)
    code.add_data(text, optimize=0)
    rows = [bytes(row).translate(_SHADES) for row in code.get_matrix()]
    side = len(rows) * PIXELS_PER_MODULE
    pixels = b"".join((b"\x00" + row) * PIXELS_PER_MODULE for row in rows)
    header = struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0)
    chunks = ((b"IHDR", header), (b"IDAT", zlib.compress(pixels, 2)), (b"IEND", b""))
    return b"\x89PNG\r\n\x1a\n" + b"".join(_chunk(name, data) for name, data in chunks)


def _chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
