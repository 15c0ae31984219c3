"""ARCA's parameter tables. The exchange rates are made up and never move."""

from datetime import timedelta, timezone
from decimal import Decimal

ARGENTINE_TIME = timezone(timedelta(hours=-3))

CLASSES = {
    "A": (1, 2, 3, 4, 201, 202, 203),
    "B": (6, 7, 8, 9, 206, 207, 208),
    "C": (11, 12, 13, 15, 211, 212, 213),
    "ALEY": (51, 52, 53, 54),
}
CLASS_OF = {code: name for name, members in CLASSES.items() for code in members}
CREDIT_NOTES = (3, 8, 13, 53, 203, 208, 213)
NOTES = (*CREDIT_NOTES, 2, 7, 12, 52, 202, 207, 212)
NOTES_WITH_FREE_VAT = (2, 3, 7, 8, 52, 53)

CONDITIONS = {
    **dict.fromkeys((1, 6, 13, 16), ("A", "ALEY", "C")),
    **dict.fromkeys((4, 5, 7, 8, 9, 10, 15), ("B", "C")),
}
DOCUMENT_TYPES = {*range(15), *range(16, 25), 80, 86, 87, *range(89, 97), 99}
VAT_PERCENT = {3: "0", 4: "10.5", 5: "21", 6: "27", 8: "5", 9: "2.5"}
TRIBUTES = {*range(1, 10), 13, 99}
OPTIONALS = "2 5 7 10 11 12 13 14 15 17 22 23 27 61 62 91 92 93 1011 1012 1801 1802 2101 2102"

_NUMBERED_CURRENCIES = (
    *(2, 9, 10, 11, 12, 14, 15, 16, 18, 19, 21, 23, 24, 25, 26),
    *(*range(28, 36), *range(40, 48), 49, *range(51, 58), *range(59, 65)),
)
CURRENCIES = {"PES", "DOL", "RUB", "NZD", *(f"{code:03}" for code in _NUMBERED_CURRENCIES)}
RATES = {
    "DOL": Decimal("1450.5"),
    "060": Decimal("1690.25"),
    "012": Decimal("268.4"),
    "011": Decimal("36.35"),
    "033": Decimal("1.55"),
    "021": Decimal("1935.75"),
}

IDENTIFY_FROM = Decimal(10_000_000)
FCE_FROM = Decimal(5_549_862)
MAX_PER_REQUEST = 250
CAEA_POINTS = range(9000, 10_000)
"""Registered for CAEA for every taxpayer. All other points of sale are registered for CAE."""
