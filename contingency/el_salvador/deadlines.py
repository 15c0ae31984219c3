"""The legal clocks of a contingency (Normativa 13.2), and the alerts that come before they end."""

from datetime import datetime, timedelta

from django.db.models import Min, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from accounts.alerts import raise_alert, resolve_alert
from accounts.messages import restored
from adapters.el_salvador.codes import ZONE
from adapters.messages import Message
from contingency.models import ContingencyEvent, ContingencyPeriod

Status = ContingencyEvent.Status

EVENT_WITHIN = timedelta(hours=24)
"""From the outage's end, and again from the event's rejection."""
DOCUMENTS_WITHIN = timedelta(hours=72)
"""From the event's seal."""
REPORT_AFTER = timedelta(days=3)
"""A longer outage needs a technical report before its event."""
EVENT_NOTICE, NOTICE = timedelta(hours=12), timedelta(hours=24)

MESSAGES = {
    "contingency_event_due": gettext_noop(
        "Hacienda must have the contingency event of %(period)s by %(when)s. %(error)s"
    ),
    "contingency_documents_due": gettext_noop(
        "Hacienda must have the contingency documents of %(period)s by %(when)s. %(error)s"
    ),
    "contingency_deadline_missed": gettext_noop(
        "The contingency of %(period)s missed its legal deadline of %(when)s. Ask Hacienda in "
        "writing for an extension. Fiscal keeps trying. %(error)s"
    ),
    "contingency_event_rejected": gettext_noop(
        "Hacienda rejected the contingency event of %(period)s: %(error)s Mend the company's or "
        "location's details by %(when)s. Fiscal sends it again by itself."
    ),
    "contingency_long_outage": gettext_noop(
        "The outage of %(period)s passes 3 days on %(when)s. Hacienda then wants a technical "
        "report before the contingency event."
    ),
}


def set_for(event: ContingencyEvent) -> None:
    """Store the deadline that follows from an event's status, and its period's nearest."""
    period = event.period
    if event.status == Status.COMPLETED:
        event.deadline = None
    elif event.status == Status.ACCEPTED:
        # Where the seal's time is lost, the earliest that it can have been.
        sealed = event.accepted_at if event.seal else event.sent_at
        event.deadline = (sealed or timezone.now()) + DOCUMENTS_WITHIN
    else:
        event.deadline = (event.rejected_at or period.ended_at or timezone.now()) + EVENT_WITHIN
    event.save(update_fields=["deadline"])
    period.deadline = period.events.aggregate(first=Min("deadline"))["first"]
    period.save(update_fields=["deadline"])
    if event.status == Status.REJECTED and event.deadline:
        _alert(period, "contingency_event_rejected", event.deadline, " ".join(event.remarks))
    elif not period.events.filter(status__in=ContingencyEvent.UNREPORTED).exists():
        for code in ("contingency_event_rejected", "contingency_event_due"):
            resolve_alert(period.company, code, str(period.id))


def watch(unfinished: QuerySet[ContingencyPeriod]) -> None:
    now = timezone.now()
    near = Q(deadline__lte=now + NOTICE) | Q(started_at__lte=now + NOTICE - REPORT_AFTER)
    for period in unfinished.filter(near).select_related("company", "point_of_sale__location"):
        length = (period.ended_at or now + NOTICE) - period.started_at
        if length > REPORT_AFTER:
            _alert(period, "contingency_long_outage", period.started_at + REPORT_AFTER, "")
        if period.deadline and (code := _warning(period, period.deadline - now)):
            _alert(period, code, period.deadline, restored(period.last_error, period.kept_messages))


def _warning(period: ContingencyPeriod, left: timedelta) -> str:
    if left <= timedelta():
        return "contingency_deadline_missed"
    if period.events.filter(status=Status.ACCEPTED, deadline=period.deadline).exists():
        return "contingency_documents_due" if left <= NOTICE else ""
    return "contingency_event_due" if left <= EVENT_NOTICE else ""


def resolve_alerts(period: ContingencyPeriod) -> None:
    """A technical report that is owed stays owed."""
    owes_report = period.ended_at and period.ended_at - period.started_at > REPORT_AFTER
    for code in MESSAGES:
        if not (code == "contingency_long_outage" and owes_report):
            resolve_alert(period.company, code, str(period.id))


def _alert(period: ContingencyPeriod, code: str, deadline: datetime, error: str) -> None:
    when = f"{deadline.astimezone(ZONE):%Y-%m-%d %H:%M}"
    message = Message(MESSAGES[code], period=period, when=when, error=error)
    raise_alert(period.company, code, message, key=str(period.id), target=period, deadline=deadline)
