"""Daily, monthly and yearly closings (BOI-TVA-DECLA-30-10-30).

A daily closing takes the next unbroken run of each chain of sales, so every sale is in exactly
one. It locks none of them: a sale that commits meanwhile, or arrives after its day was closed,
goes to the first day still open.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from adapters.document import Facts
from adapters.france import signing
from adapters.france.totals import Totals, sum_of
from adapters.messages import Message, about
from adapters.money import ZERO
from adapters.till_journal import SALES, Book, BrokenEntry, Entry, Register

ONE_DAY = timedelta(days=1)
PARTS = {Register.MONTH: Register.DAY, Register.YEAR: Register.MONTH}
PERPETUAL = {"perpetual_total": "total", "perpetual_absolute_total": "absolute_total"}
_MOST_FAULTS = 20


@dataclass(slots=True)
class _Day:
    totals: Totals = field(default_factory=Totals)
    until: dict[str, int] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)


def last_entry(book: Book, register: Register) -> Entry | None:
    """Raises `BrokenEntry` rather than let the perpetual totals start again."""
    head = book.heads().get(register)
    if head is None:
        return None
    for _position, content in book.read(register, after=head["number"] - 1):
        return _verified(book, register, head["number"], content)
    raise BrokenEntry(about(f"{register} {head['number']}", Message("It is missing.")))


def entries_between(book: Book, register: Register, first: date, last: date) -> list[Entry]:
    return [_verified(book, register, *row) for row in book.between(register, first, last)]


def due_days(book: Book, now: datetime, *, today_too: bool) -> Iterator[Facts]:
    """The fields of each closing that is due. A day with no sales gets none unless asked for."""
    latest = last_entry(book, Register.DAY)
    until = {each: latest.data["sales"][each]["until"] if latest else 0 for each in SALES}
    last_due = now.date() if today_too else now.date() - ONE_DAY
    first_open = _first_open_day(latest, last_entry(book, Register.MONTH))
    days: dict[date, _Day] = defaultdict(_Day)
    for register in SALES:
        _gather(book, register, until[register], first_open, last_due, days)
    if today_too:
        days.setdefault(max(last_due, first_open), _Day())
    before = latest.data if latest else {}
    for day, held in sorted(days.items()):
        sales = {str(r): {"after": n, "until": held.until.get(r, n)} for r, n in until.items()}
        until = {register: sales[register]["until"] for register in SALES}
        before = {
            **_figures(day, day, held.totals, before),
            "sales": sales,
            "consumer_sales": held.totals.consumer_sales(),
            "faults": held.faults[:_MOST_FAULTS],
        }
        yield before


def due_periods(book: Book, register: Register, today: date) -> Iterator[Facts]:
    """Every month or year that has ended since the till's first closing, with sales or not."""
    latest = last_entry(book, register)
    if latest:
        first = latest.ends_on + ONE_DAY
    else:
        earliest = next((row for row in book.read(PARTS[register])), None)
        if earliest is None:
            return
        first = _verified(book, PARTS[register], *earliest).ends_on.replace(day=1)
        first = first.replace(month=1) if register == Register.YEAR else first
    length = relativedelta(years=1) if register == Register.YEAR else relativedelta(months=1)
    before = latest.data if latest else {}
    while (last := first + length - ONE_DAY) < today:
        parts = entries_between(book, PARTS[register], first, last)
        before = _figures(first, last, sum_of(each.data for each in parts), before)
        yield before
        first += length


def perpetual_totals(totals: Facts, before: Facts) -> dict[str, str]:
    return {
        name: str(Decimal(before.get(name, ZERO)) + Decimal(totals[source]))
        for name, source in PERPETUAL.items()
    }


def _figures(first: date, last: date, totals: Totals, before: Facts) -> Facts:
    summary = totals.summary()
    period = {"starts_on": first.isoformat(), "ends_on": last.isoformat()}
    return {**period, "totals": summary, **perpetual_totals(summary, before)}


def _first_open_day(day: Entry | None, month: Entry | None) -> date:
    if day is None:
        return date.min
    # A day that was closed before it ended takes a further closing.
    first = day.ends_on + ONE_DAY if day.recorded_at.date() > day.ends_on else day.ends_on
    return max(first, month.ends_on + ONE_DAY) if month else first


def _gather(
    book: Book, register: Register, after: int, day: date, last_due: date, days: dict[date, _Day]
) -> None:
    """Share the open sales out over days. Along a chain the day never goes back."""
    faults: list[str] = []
    for position, content in book.read(register, after=after):
        if position != after + 1:
            faults.append(about(f"{register} {after + 1}", Message("It is missing.")))
        after = position
        try:
            sale = _verified(book, register, position, content)
        except BrokenEntry as fault:
            # Its figures cannot be trusted. The closing that passes over it says so.
            faults.append(str(fault))
            continue
        day = max(day, min(sale.ends_on, sale.recorded_at.date()))
        if day > last_due:
            return
        days[day].totals.add_sale(sale.data)
        days[day].until[register] = position
        days[day].faults += faults
        faults = []
    if faults and day <= last_due:
        day = day if day in days else last_due
        days[day].until[register] = after
        days[day].faults += faults


def _verified(book: Book, register: Register, position: int, content: bytes) -> Entry:
    try:
        entry = signing.verified(content, book.public_keys)
    except BrokenEntry as fault:
        raise BrokenEntry(about(f"{register} {position}", str(fault))) from None
    if (entry.register, entry.number) != (register, position):
        misplaced = Message("Another entry stands in its place.")
        raise BrokenEntry(about(f"{register} {position}", misplaced))
    return entry
