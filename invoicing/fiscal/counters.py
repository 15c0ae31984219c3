"""Gapless numbers. Taking one locks its counter until the transaction ends."""

from accounts import sql
from accounts.models import Company
from invoicing.models import Counter

# The advisory lock is a queue. Waiters for the row alone would all wake at each commit, and race.
_STEP = """
    INSERT INTO invoicing_counter AS counter (company_id, key, value)
    SELECT %(company)s, %(key)s, 1 FROM pg_advisory_xact_lock(hashtextextended(%(lock)s, 0))
    ON CONFLICT (company_id, key) DO UPDATE
    SET value = counter.value + 1, reserved = array_remove(counter.reserved, counter.value)
    RETURNING value, value = ANY(reserved)
"""
_RESERVE = """
    INSERT INTO invoicing_counter AS counter (company_id, key, value, reserved)
    VALUES (%(company)s, %(key)s, 0, ARRAY[%(number)s::bigint])
    ON CONFLICT (company_id, key) DO UPDATE
    SET reserved = CASE WHEN %(number)s > counter.value
        THEN counter.reserved || %(number)s::bigint ELSE counter.reserved END
"""


def take(company: Company | None, key: str) -> int:
    """Return the counter's next number, skipping those that were reserved."""
    counter = {"company": company.id if company else None, "key": key}
    counter["lock"] = "counter:{company}:{key}".format_map(counter)
    while True:
        [(number, is_reserved)] = sql.fetch(_STEP, counter)
        if not is_reserved:
            return int(number)


def reserve(company: Company, key: str, number: int) -> None:
    """Make the counter step over a number that was given out elsewhere."""
    sql.execute(_RESERVE, {"company": company.id, "key": key, "number": number})


def start_after(company: Company, series: str, number: int) -> None:
    """Go on from another system's last number, if that is ahead of ours."""
    key = series_key(series)
    Counter.objects.bulk_create([Counter(company=company, key=key, value=0)], ignore_conflicts=True)
    behind = Counter.objects.filter(company=company, key=key, value__lt=number)
    behind.update(value=number, floor=number)


def take_invoice_number(company: Company, year: int) -> str:
    """Return the company's next own number, such as `INV-2026-00001`."""
    return f"INV-{year}-{take(company, 'invoice_number'):05d}"


def series_key(series: str) -> str:
    """Return the key of the counter that numbers a legal series."""
    return f"series:{series}"


def last_confirmed(company: Company, series: str) -> int | None:
    """Return the last number that the authority confirmed, or None if it has to be asked."""
    rows = Counter.objects.filter(company=company, key=_confirmed_key(series))
    return rows.values_list("value", flat=True).first()


def set_confirmed(company: Company, series: str, number: int | None) -> None:
    """Store the last number that the authority confirmed. None forgets it."""
    key = _confirmed_key(series)
    if number is None:
        Counter.objects.filter(company=company, key=key).delete()
    elif not Counter.objects.filter(company=company, key=key).update(value=number):
        Counter.objects.create(company=company, key=key, value=number)


def _confirmed_key(series: str) -> str:
    return f"confirmed:{series}"
