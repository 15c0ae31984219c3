from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from accounts.background import nudge
from accounts.models import Company
from accounts.signals import credentials_changed
from adapters.el_salvador.profile import PROFILE
from contingency import periods
from contingency.el_salvador import deadlines, jobs, lotes
from contingency.el_salvador.procedure import Contingency
from contingency.el_salvador.shifts import LOTES_JOB, RECOVERY_JOB
from contingency.models import ContingencyPeriod, Lote
from invoicing import procedures, signals
from invoicing.models import Circuit, FiscalRecord


def hurry(waiting: QuerySet[ContingencyPeriod]) -> None:
    """Cut short the waits of these periods."""
    now = timezone.now()
    # A sale or a worker that holds a row sets its next try itself.
    later = waiting.filter(next_attempt_at__gt=now).select_for_update(
        skip_locked=True, of=["self"], no_key=True
    )
    if ContingencyPeriod.objects.filter(id__in=later.values("id")).update(next_attempt_at=now):
        nudge(RECOVERY_JOB)
    resting = lotes.open_lotes().filter(event__period__in=waiting, next_attempt_at__gt=now)
    resting = resting.select_for_update(skip_locked=True, of=["self"], no_key=True)
    if Lote.objects.filter(id__in=resting.values("id")).update(next_attempt_at=now):
        nudge(LOTES_JOB)


def try_now(period: ContingencyPeriod) -> None:
    """A person who asks does not wait for an open circuit's next probe."""
    own = Circuit.objects.filter(
        service__in=PROFILE.services, environment=period.company.environment
    )
    own.filter(probe_at__isnull=False).update(probe_at=timezone.now())
    hurry(jobs.unfinished().filter(id=period.id))


def on_service_returned(service: str, environment: str, **_: Any) -> None:
    if service in PROFILE.services:
        hurry(jobs.unfinished().filter(company__environment=environment).exclude(last_error=""))


def on_credentials_changed(company: Company, **_: Any) -> None:
    hurry(jobs.unfinished().filter(company=company, status=periods.Status.REPORTING))


def on_records_settled(records: Sequence[FiscalRecord], **_: Any) -> None:
    """Wake the `lotes` job: a document that went on its own may have been its period's last."""
    if len(records) == 1 and "period" in (records[0].contingency or {}):
        nudge(LOTES_JOB, after=1)


def connect() -> None:
    procedures.register(PROFILE.name, Contingency())
    periods.register(PROFILE.name, periods.Duties(RECOVERY_JOB, deadlines.EVENT_WITHIN, try_now))
    signals.service_returned.connect(on_service_returned)
    signals.records_settled.connect(on_records_settled)
    credentials_changed.connect(on_credentials_changed)
