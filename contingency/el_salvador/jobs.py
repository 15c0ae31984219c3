"""The two periodic jobs. Each also nudges the other, so that a backlog drains at once."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from accounts.background import in_parallel
from adapters.el_salvador.profile import PROFILE
from contingency.el_salvador import deadlines, lotes, recovery, rejections
from contingency.el_salvador.shifts import LOTES_JOB, RECOVERY_JOB, Shift, work_on
from contingency.models import ContingencyEvent, ContingencyPeriod

Status = ContingencyPeriod.Status


def unfinished() -> QuerySet[ContingencyPeriod]:
    own = ContingencyPeriod.objects.filter(company__regime=PROFILE.name)
    return own.exclude(status=Status.COMPLETED)


def recover(*, force: bool = False) -> None:
    now = timezone.now()
    due = unfinished() if force else unfinished().filter(next_attempt_at__lte=now)
    _run(due, RECOVERY_JOB, recovery.recover, now if force else None)
    deadlines.watch(unfinished())
    rejections.watch()


def work_lotes(*, force: bool = False) -> None:
    forced_since = timezone.now() if force else None
    unsettled = lotes.unsettled_entries()
    has_lotes = Exists(lotes.due_lotes(forced_since).filter(event__period=OuterRef("id")))
    accepted = ContingencyEvent.objects.filter(status=ContingencyEvent.Status.ACCEPTED)
    done_events = accepted.exclude(Exists(unsettled.filter(event=OuterRef("id"))))
    has_done_event = Exists(done_events.filter(period=OuterRef("id")))
    is_done = ~Exists(unsettled.filter(period=OuterRef("id")))
    due = unfinished().filter(has_lotes | has_done_event | is_done, status=Status.REPORTING)
    _run(due, LOTES_JOB, lotes.work, forced_since)


def _run(
    due: QuerySet[ContingencyPeriod],
    job: str,
    work: Callable[[Shift], None],
    forced_since: datetime | None,
) -> None:
    ids = list(due.order_by("deadline").values_list("id", flat=True))
    in_parallel(partial(work_on, due=due, job=job, work=work, forced_since=forced_since), ids)
