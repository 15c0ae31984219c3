"""Legal amounts in pesos, by the day they took effect. The operator can set a newer figure."""

from datetime import date
from decimal import Decimal

from adapters.site import Operator

Schedule = tuple[tuple[date, Decimal], ...]

_IDENTIFY_FROM: Schedule = ((date(2026, 7, 1), Decimal(10_000_000)),)  # RG 5866, restating RG 5700
_FCE_FROM: Schedule = ((date(2026, 4, 14), Decimal(5_549_862)),)


def identification_limit(operator: Operator, day: date) -> Decimal:
    """From this total on, a final consumer must be identified."""
    return _in_force(operator.get("ARCA_IDENTIFY_FROM"), _IDENTIFY_FROM, day)


def fce_limit(operator: Operator, day: date) -> Decimal:
    """From this total on, a small or medium firm bills a large one with an FCE."""
    return _in_force(operator.get("ARCA_FCE_FROM"), _FCE_FROM, day)


def _in_force(setting: str, schedule: Schedule, day: date) -> Decimal:
    """A setting reads `2027-04-01=7000000`, with commas between several."""
    pairs = (entry.split("=") for entry in setting.replace(" ", "").split(",") if entry)
    added = [(date.fromisoformat(since), Decimal(amount)) for since, amount in pairs]
    steps = sorted([*schedule, *added], key=lambda step: step[0])
    return next((amount for since, amount in reversed(steps) if since <= day), steps[0][1])
