"""From an active period to its events: sign, probe, end, clear up doubts, report."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from accounts.background import nudge
from adapters.el_salvador.codes import FIRMADOR
from adapters.el_salvador.signing import uses_firmador
from adapters.errors import ServiceError, SetupProblem, Unavailable
from contingency import periods
from contingency.el_salvador import doubts, events, signatures
from contingency.el_salvador.shifts import LOTES_JOB, RECOVERY_JOB, Shift, is_failing
from contingency.models import ContingencyPeriod
from invoicing.delivery import circuits

AT_A_TIME = 100
AFTER_REJECTION = timedelta(minutes=10)
WHILE_KEPT_OPEN = timedelta(minutes=1)


def recover(shift: Shift) -> None:
    try:
        wait = _advance(shift)
    except ServiceError as error:
        wait = shift.note(error)
    else:
        shift.note_progress()
    _schedule(shift, wait)


def _advance(shift: Shift) -> timedelta | None:
    """Returns the time until this period needs another look, if it does."""
    if shift.period.status == periods.Status.ACTIVE:
        if shift.period.keep_open:
            _sign_backlog(shift)
            return WHILE_KEPT_OPEN
        _end_if_over(shift)
    else:
        shift.probe_if_failing()
    doubts.ask_about_first_tries(shift)
    _sign_backlog(shift)
    all_accepted = events.report(shift)
    nudge(LOTES_JOB)
    return None if all_accepted else AFTER_REJECTION


def _end_if_over(shift: Shift) -> None:
    try:
        _sign_backlog(shift)
        shift.probe()
    except SetupProblem:
        pass  # A wrong password is no outage. Reporting meets it again and raises the alert.
    except Unavailable:
        shift.update(restored_at=None)
        raise
    with shift.storing():
        period = periods.lock_active(shift.period.point_of_sale)
        if period and period.id == shift.period.id:
            periods.end(period, period.restored_at or timezone.now())
    shift.period.refresh_from_db(fields=["status", "started_at", "ended_at", "deadline"])


def _sign_backlog(shift: Shift) -> None:
    """One pass over what is unsigned now. Sales that join meanwhile wait for the next."""
    backlog = signatures.unsigned().filter(
        contingency_entry__period=shift.period, created_at__lte=timezone.now()
    )
    environment = shift.company.environment
    while records := list(backlog.order_by("id")[:AT_A_TIME]):
        in_doubt = uses_firmador(shift.regime.site) and is_failing(FIRMADOR, environment)
        if in_doubt:
            shift.await_turn(FIRMADOR)
        for record in records:
            shift.check_time()
            signatures.sign(record, shift.regime, shift.wire([record.id]))
            if in_doubt and record is records[0]:
                circuits.note_success(FIRMADOR, environment)


@transaction.atomic
def _schedule(shift: Shift, wait: timedelta | None) -> None:
    period = ContingencyPeriod.objects.select_for_update(no_key=True).get(id=shift.period.id)
    # A close by hand or a correction may have come during this shift.
    closed = period.status != shift.period.status
    if closed or (wait is None and events.unlisted(period).exists()):
        wait = timedelta()
    shift.update(next_attempt_at=None if wait is None else timezone.now() + wait)
    if wait is not None:
        nudge(RECOVERY_JOB, after=wait.total_seconds())
