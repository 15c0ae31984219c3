"""QR codes as PNG, quickly enough for a sale's path."""

import struct
import zlib

import zxingcpp

PIXELS_PER_MODULE = 8
"""So that one module, which zxing draws as a byte of 0 or 255, is one byte of a 1-bit image."""


def png(text: str) -> bytes:
    # Any mask is valid, and choosing the best would take five times as long.
    code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="M", data_mask=2)
    image = code.to_image()
    modules, width = bytes(memoryview(image)), image.shape[1]  # type: ignore[arg-type]
    rows = [modules[start : start + width] for start in range(0, len(modules), width)]
    side = len(rows) * PIXELS_PER_MODULE
    pixels = b"".join((b"\x00" + row) * PIXELS_PER_MODULE for row in rows)
    header = struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0)
    chunks = ((b"IHDR", header), (b"IDAT", zlib.compress(pixels, 2)), (b"IEND", b""))
    return b"\x89PNG\r\n\x1a\n" + b"".join(_chunk(name, data) for name, data in chunks)


def _chunk(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
