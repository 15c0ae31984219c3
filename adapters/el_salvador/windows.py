"""Until which day a sealed document can be invalidated or adjusted."""

from datetime import date, datetime, timedelta

from dateutil.easter import easter
from dateutil.relativedelta import relativedelta

from adapters.document import Original
from adapters.el_salvador.codes import FACTURAS, ZONE, DocumentType

THREE_MONTHS = relativedelta(months=3)
MEDICINE_ACTIVITIES = ("21001", "21008", "46482", "46484", "46491", "47721")
# The Ministry's own calendar is not published. Counting every day on which public offices
# usually close errs on the late side, where the Ministry still has the last word.
_HOLIDAYS = {
    (1, 1), (1, 2), (5, 1), (5, 10), (6, 17), (8, 3), (8, 4), (8, 5), (8, 6), (9, 15), (11, 2)
}  # fmt: skip


def last_day_to_invalidate(original: Original, today: date) -> date:
    """Normativa 13.1 and annex V, field 9."""
    kind, sealed = original.record.document_type, _sealed_on(original, today)
    if kind not in FACTURAS:
        return tenth_working_day(sealed + relativedelta(months=1, day=1))
    activity = original.document.issuer.country_config.get("activity_code")
    if activity in MEDICINE_ACTIVITIES and kind != DocumentType.EXCLUDED_SUBJECT:
        return sealed + relativedelta(years=2)
    return sealed + THREE_MONTHS


def last_day_to_adjust(original: Original, today: date) -> date:
    """A return counts from the seal (Normativa 13.3), a note from the document's date."""
    if original.record.document_type in FACTURAS:
        return _sealed_on(original, today) + THREE_MONTHS
    return original.document.issued_at.astimezone(ZONE).date() + THREE_MONTHS


def tenth_working_day(first_of_month: date) -> date:
    days = (first_of_month + timedelta(days=offset) for offset in range(31))
    return [day for day in days if _is_working_day(day)][9]


def _is_working_day(day: date) -> bool:
    in_holy_week = -7 < (day - easter(day.year)).days <= 1
    return day.weekday() < 5 and (day.month, day.day) not in _HOLIDAYS and not in_holy_week


def _sealed_on(original: Original, today: date) -> date:
    """A document that still waits for its seal cannot get it before today."""
    if not original.record.reference:
        return today
    try:
        stamp = f"{original.record.details.get('processed_at')} -0600"
        return datetime.strptime(stamp, "%d/%m/%Y %H:%M:%S %z").date()
    except ValueError:
        return original.record.built_at.astimezone(ZONE).date()
