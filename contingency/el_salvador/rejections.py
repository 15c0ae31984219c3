"""The 24 hours in which a rejected document is to be corrected (Normativa 10)."""

from datetime import timedelta

from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from accounts.alerts import raise_alert, resolve_alert
from accounts.models import Alert
from adapters.el_salvador.codes import EVENTS, ZONE
from adapters.el_salvador.profile import PROFILE
from adapters.records import State
from invoicing.models import FiscalRecord

ALERT = "correction_due"
CORRECT_WITHIN, NOTICE = timedelta(hours=24), timedelta(hours=12)
_MESSAGE = _(
    "Hacienda rejected document {number}. Correct and resend it by {when}. Any other rejected "
    "document also has 24 hours from its rejection."
)


def watch() -> None:
    """One warning stands for all of a company's rejections so far, so a bad day is one mail."""
    now = timezone.now()
    rejected = FiscalRecord.objects.filter(company__regime=PROFILE.name, state=State.REJECTED)
    alerts = Alert.objects.filter(code=ALERT)
    for alert in alerts.filter(resolved_at=None).select_related("company"):
        if alert.company and not rejected.filter(id=alert.key).exists():
            resolve_alert(alert.company, ALERT, alert.key)
    # Dismissed ones count too, or they would come back at the next run.
    recent = list(alerts.filter(created_at__gt=now - NOTICE).values_list("key", flat=True))
    near = rejected.filter(
        settled_at__range=(now - CORRECT_WITHIN, now - CORRECT_WITHIN + NOTICE)
    ).exclude(document_type__in=EVENTS)
    unwarned = near.exclude(company__in=rejected.filter(id__in=recent).values("company"))
    for record in unwarned.order_by("company", "settled_at").distinct("company"):
        deadline = (record.settled_at or now) + CORRECT_WITHIN
        when = f"{deadline.astimezone(ZONE):%Y-%m-%d %H:%M}"
        message = format_lazy(_MESSAGE, number=record, when=when)
        key = str(record.id)
        raise_alert(
            record.company, ALERT, message, key=key, target=record.invoice, deadline=deadline
        )
