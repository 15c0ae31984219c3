"""ARCA's calendar: its day, the dates it takes on a voucher, and the fortnights of the CAEA."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Self
from zoneinfo import ZoneInfo

from adapters.argentina.codes import VoucherType
from adapters.document import Kind

ZONE = ZoneInfo("America/Argentina/Buenos_Aires")
GOODS, SERVICES, GOODS_AND_SERVICES = 1, 2, 3
CAEA_LEAD_DAYS = 5


def day_of(moment: datetime) -> date:
    return moment.astimezone(ZONE).date()


def today() -> date:
    return day_of(datetime.now(UTC))


def end_of(day: date) -> datetime:
    return datetime.combine(day + timedelta(days=1), time.min, ZONE)


def seconds_until_tomorrow() -> float:
    return (end_of(today()) - datetime.now(UTC)).total_seconds()


def compact(day: date) -> str:
    return f"{day.year:04}{day.month:02}{day.day:02}"


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def window(voucher_type: VoucherType, concept: int, sent_on: date) -> tuple[date, date]:
    """The first and last date of a voucher sent on that day (errors 10016 and 10152)."""
    if concept != GOODS and not voucher_type.is_fce:
        return sent_on - timedelta(days=10), sent_on + timedelta(days=10)
    ahead = int(voucher_type.kind == Kind.SALE) if voucher_type.is_fce else 5
    return sent_on - timedelta(days=5), min(sent_on + timedelta(days=ahead), month_end(sent_on))


@dataclass(frozen=True, slots=True)
class Fortnight:
    first: date

    @classmethod
    def of(cls, day: date) -> Self:
        return cls(day.replace(day=1 if day.day <= 15 else 16))

    @classmethod
    def obtainable_on(cls, day: date) -> list[Self]:
        """The current one, and the next from five days before it starts (error 15006)."""
        return list(dict.fromkeys([cls.of(day), cls.of(day + timedelta(days=CAEA_LEAD_DAYS))]))

    @property
    def last(self) -> date:
        return self.first.replace(day=15) if self.half == 1 else month_end(self.first)

    @property
    def period(self) -> int:
        return self.first.year * 100 + self.first.month

    @property
    def half(self) -> int:
        return 1 if self.first.day == 1 else 2
