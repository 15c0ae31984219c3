"""How both schemes write amounts, dates and free text."""

import re
from datetime import date
from decimal import Decimal

from adapters.money import cents, plain

_NOT_TEXT = re.compile("[\\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")


def amount(value: Decimal) -> str:
    return format(cents(value), "f")


def percent(rate: Decimal) -> str:
    return plain(rate * 100, 2)


def day(value: date) -> str:
    return f"{value:%d-%m-%Y}"


def line(text: str, limit: int) -> str:
    """One trimmed line. The limit counts UTF-16 units, as Java's schema validator does."""
    flat = _NOT_TEXT.sub(" ", text).strip()
    return flat.encode("utf-16-le")[: 2 * limit].decode("utf-16-le", errors="ignore").rstrip()
