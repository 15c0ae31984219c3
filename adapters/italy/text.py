"""Fitting text into FatturaPA's alphabets: Latin-1 for prose, ASCII for codes."""

import unicodedata

from anyascii import anyascii


def latin(text: str, length: int) -> str:
    # Composing first keeps an è that was typed as e plus an accent.
    composed = unicodedata.normalize("NFC", text)
    return _one_line("".join(c if c <= "\xff" else anyascii(c) for c in composed), length)


def basic(text: str, length: int) -> str:
    return _one_line(anyascii(text), length)


def _one_line(text: str, length: int) -> str:
    printable = "".join(c if c.isprintable() else " " for c in text)
    return " ".join(printable.split())[:length].rstrip()
