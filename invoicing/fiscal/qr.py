"""QR codes as PNG, quickly enough for a sale's path."""

import struct
import zlib
from functools import lru_cache

from qrcode import ERROR_CORRECT_M, QRCode
from qrcode.util import QRData

PIXELS_PER_MODULE = 8
"""So that one module is one byte of a 1-bit image."""
_MODULE_TO_PIXELS = bytes.maketrans(b"\x00\x01", b"\xff\x00")


# A sale's code is asked for again by its webhook, its PDF and each list that shows it.
@lru_cache(maxsize=1024)
def png(text: str) -> bytes:
    """Return a black and white image of the code, with error correction M and its quiet zone."""
    # Any mask is valid, and choosing the best means drawing all eight.
    code = QRCode(error_correction=ERROR_CORRECT_M, mask_pattern=2)
    code.add_data(text)
    code.version = _smallest_version(tuple((part.mode, len(part)) for part in code.data_list))
    code.make(fit=False)
    return _as_png(code.get_matrix())


@lru_cache(maxsize=512)
def _smallest_version(segments: tuple[tuple[int, int], ...]) -> int:
    """The size depends only on each segment's mode and length, which repeat from sale to sale."""
    code = QRCode(error_correction=ERROR_CORRECT_M)
    for mode, length in segments:
        code.add_data(QRData(b"0" * length, mode))
    return int(code.best_fit())


def _as_png(matrix: list[list[bool]]) -> bytes:
    # Pillow unpacks and packs every pixel, which takes at least five times as long.
    rows = (b"\x00" + bytes(row).translate(_MODULE_TO_PIXELS) for row in matrix)
    pixels = b"".join(row * PIXELS_PER_MODULE for row in rows)
    side = len(matrix) * PIXELS_PER_MODULE
    header = struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0)
    chunks = ((b"IHDR", header), (b"IDAT", zlib.compress(pixels, 2)), (b"IEND", b""))
    return b"\x89PNG\r\n\x1a\n" + b"".join(_chunk(name, data) for name, data in chunks)


def _chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
