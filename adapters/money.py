"""Exact arithmetic on amounts. Every supported currency is kept to the cent."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal

ZERO = Decimal("0.00")
CENT = Decimal("0.01")


def round_to(value: Decimal, places: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    # Adding zero turns -0.00 into 0.00, which no authority wants to read.
    return value.quantize(Decimal(1).scaleb(-places), rounding) + 0


def cents(value: Decimal, rounding: str = ROUND_HALF_UP) -> Decimal:
    return value.quantize(CENT, rounding) + 0


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def allocate(amount: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Split an amount by weight into whole cents that add up to it (largest remainder)."""
    whole = sum(weights)
    if not whole:
        return [amount if index == 0 else ZERO for index in range(len(weights))]
    exact = [amount * weight / whole for weight in weights]
    shares = [cents(share, ROUND_FLOOR) for share in exact]
    spare_cents = int((amount - total(shares)) / CENT)
    by_remainder = sorted(range(len(shares)), key=lambda index: shares[index] - exact[index])
    for index in by_remainder[:spare_cents]:
        shares[index] += CENT
    return shares


def trimmed(value: Decimal, places: int = 0) -> Decimal:
    """Drop trailing zeros but keep at least `places` decimals: 2.5000 becomes 2.50."""
    shortest = value.normalize()
    padded = round_to(shortest, places)
    return padded if padded == shortest else shortest


def plain(value: Decimal, places: int = 0) -> str:
    """The trimmed value as text, never with an exponent."""
    return format(trimmed(value, places), "f")
