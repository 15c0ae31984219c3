"""One worker's turn at one period, under a lease that expires if the worker dies.

No lock is held during a call. Whatever a shift stores, it stores only while the lease is its own.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import cast
from uuid import UUID, uuid4

from django.db import transaction
from django.db.models import QuerySet

from accounts.alerts import raise_alert, resolve_alert
from accounts.background import nudge
from accounts.leases import Lease, LeaseLost
from accounts.messages import keep
from accounts.sites import regime_for
from adapters.el_salvador.client import Hacienda
from adapters.el_salvador.codes import HACIENDA
from adapters.el_salvador.regime import ElSalvador
from adapters.errors import OutOfTime, ServiceError, Unavailable
from adapters.messages import Message
from adapters.wire import storable
from contingency.models import ContingencyPeriod
from invoicing.delivery import circuits
from invoicing.delivery.exchanges import LoggedWire
from invoicing.models import Circuit

RECOVERY_JOB, LOTES_JOB = "contingency", "lotes"
TURN_SECONDS = 20
"""How long one period may keep a worker before the others get their turn."""
FORCED_PATIENCE_SECONDS = 30
AFTER_OUTAGE, AFTER_SETUP_PROBLEM = timedelta(seconds=10), timedelta(minutes=10)


class TurnOver(Exception):  # noqa: N818
    """Work is left, and goes on in the next run."""


def is_failing(service: str, environment: str) -> bool:
    return Circuit.objects.filter(service=service, environment=environment, failures__gt=0).exists()


class Shift:
    def __init__(self, period_id: UUID, lease: UUID, forced_since: datetime | None) -> None:
        self._lease = _lease_on(period_id, lease)
        self._turn_ends = time.monotonic() + TURN_SECONDS
        self.forced_since = forced_since
        self.period = ContingencyPeriod.objects.select_related(
            "company", "point_of_sale__company", "point_of_sale__location"
        ).get(id=period_id)
        self.company = self.period.company
        self.regime = cast(ElSalvador, regime_for(self.period.point_of_sale))

    def wire(self, record_ids: Iterable[UUID] = ()) -> LoggedWire:
        return LoggedWire(self.company, record_ids, before_call=self._lease.cover)

    def hacienda(self, record_ids: Iterable[UUID] = ()) -> Hacienda:
        return Hacienda(self.regime.site, self.wire(record_ids))

    @contextmanager
    def storing(self) -> Iterator[None]:
        """A transaction that commits only if the lease is still ours.

        The period is locked last, because a void or a correction locks its record first.
        """
        with transaction.atomic():
            yield
            if not self._lease.renew():
                raise LeaseLost

    def update(self, **fields: object) -> None:
        self._lease.held().update(**fields)

    def check_time(self) -> None:
        if self.forced_since is None and time.monotonic() > self._turn_ends:
            raise TurnOver

    def await_turn(self, service: str) -> None:
        """While a circuit is open, one period at a time tries the service for all."""
        environment = self.company.environment
        if circuits.is_open(service, environment) and not circuits.take_probe(
            service, environment, forced_since=self.forced_since
        ):
            raise OutOfTime(
                service, Message("%(service)s has not been answering.", service=service)
            )

    def probe(self) -> None:
        self.await_turn(HACIENDA)
        self.regime.probe(self.wire())
        circuits.note_success(HACIENDA, self.company.environment)

    def probe_if_failing(self) -> None:
        """A submission that fails leaves doubt behind. A failed probe leaves none."""
        if is_failing(HACIENDA, self.company.environment):
            self.probe()

    def note(self, error: ServiceError) -> timedelta:
        """Record a failure, and say how long to wait."""
        reason = storable(str(error))
        self.update(last_error=reason, kept_messages=keep(reason))
        if not isinstance(error, Unavailable):
            raise_alert(self.company, "setup_problem", reason, key=HACIENDA)
            return AFTER_SETUP_PROBLEM
        if isinstance(error, OutOfTime):
            return circuits.PROBE_AFTER
        is_open = circuits.note_failure(error.service, self.company.environment)
        return circuits.PROBE_AFTER if is_open else AFTER_OUTAGE

    def note_progress(self) -> None:
        if self.period.last_error:
            self.update(last_error="")
            resolve_alert(self.company, "setup_problem", HACIENDA)

    def release(self) -> None:
        self._lease.release()


def work_on(
    period_id: UUID,
    *,
    due: QuerySet[ContingencyPeriod],
    job: str,
    work: Callable[[Shift], None],
    forced_since: datetime | None,
) -> None:
    """Run `work` under the period's lease, if the period is still among those `due`."""
    lease = _claim(due.filter(id=period_id), job, is_forced=forced_since is not None)
    if lease is None:
        return
    shift = Shift(period_id, lease, forced_since)
    try:
        work(shift)
    except TurnOver:
        nudge(job)
    except LeaseLost:
        pass  # Its successor asks Hacienda about whatever this shift had sent.
    finally:
        shift.release()


def _claim(period: QuerySet[ContingencyPeriod], job: str, *, is_forced: bool) -> UUID | None:
    """A forced run waits for the holder, so that the work is done when it returns."""
    lease, give_up = uuid4(), time.monotonic() + FORCED_PATIENCE_SECONDS * is_forced
    while period_id := period.values_list("id", flat=True).first():
        if _lease_on(period_id, lease).take():
            return lease
        if time.monotonic() >= give_up:
            nudge(job, after=1)
            break
        time.sleep(0.1)
    return None


def _lease_on(period_id: UUID, token: UUID) -> Lease:
    return Lease(ContingencyPeriod.objects.filter(id=period_id), token=token)
