"""An authority that cannot be asked can only be waited for, so a long silence needs a person."""

from datetime import timedelta

from django.db.models.functions import Greatest
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from accounts.alerts import raise_alert, resolve_alert
from accounts.models import Alert, Company
from invoicing.inbound.services import notified_regimes
from invoicing.models import FiscalRecord

ALERT = "verdict_overdue"
_MESSAGE = _(
    "Document {number} has had no notification for {days} days. Make sure that it was sent, "
    "then fetch its notification from the authority's portal and upload it."
)


def watch_verdicts(*, force: bool = False) -> None:
    overdue: dict[Company, tuple[FiscalRecord, timedelta]] = {}
    for name, regime in notified_regimes(Company.objects.all()).items():
        limit = regime.verdict_due_within
        overdue |= {record.company: (record, limit) for record in _oldest_waiting(name, limit)}
    for company, (record, limit) in overdue.items():
        message = format_lazy(_MESSAGE, number=record, days=limit.days)
        raise_alert(company, ALERT, message, target=record)
    alerted = Alert.objects.filter(code=ALERT, resolved_at=None).values("company")
    for company in set(Company.objects.filter(id__in=alerted)) - set(overdue):
        resolve_alert(company, ALERT)


def _oldest_waiting(regime: str, limit: timedelta) -> list[FiscalRecord]:
    """One for each company, among those submitted or left to be sent by hand."""
    waiting = FiscalRecord.objects.filter(
        company__regime=regime, state__in=FiscalRecord.UNSETTLED, next_attempt_at=None
    ).alias(since=Greatest("last_attempt_at", "version__created_at"))
    late = waiting.filter(since__lt=timezone.now() - limit).select_related("company")
    return list(late.order_by("company", "queued_at").distinct("company"))
