"""Takes records out of the queue under a lease, so that no lock is held while they are sent.

A claim marks its records `maybe_delivered` and commits. After a crash the lease runs out, and
the next claimant asks the authority before it sends anything.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache, partial
from uuid import UUID, uuid4

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from accounts import leases
from adapters.records import State
from invoicing.models import FiscalRecord, Lane

ANY_TIME = Q()

# These were released under this module's name.
LEASE_MARGIN = leases.MARGIN
LeaseLost = leases.LeaseLost
unleased = leases.is_free


@dataclass(frozen=True, slots=True)
class Queue:
    """One company's records for one service: a lane in order, or else each on its own."""

    company_id: UUID
    service: str
    lane: str

    @classmethod
    def of(cls, record: FiscalRecord) -> "Queue":
        """Return the queue that a record waits in."""
        return cls(record.company_id, record.service, record.lane)

    def records(self) -> QuerySet[FiscalRecord]:
        """Return the records that could be claimed, due or not, in the order of sending."""
        own = ready().filter(company_id=self.company_id, service=self.service, lane=self.lane)
        if self.lane:
            return own.filter(state=State.PENDING).order_by("-maybe_delivered", "queued_at")
        return own.order_by("next_attempt_at")

    def lane_row(self) -> QuerySet[Lane]:
        """Return the lane's row as a queryset. It is empty until the first claim."""
        return Lane.objects.filter(company_id=self.company_id, key=self.lane)


def ready() -> QuerySet[FiscalRecord]:
    """Return the records that have a next try and wait for no other record."""
    return _ready().all()


@cache
def _ready() -> QuerySet[FiscalRecord]:
    """Built once, because building it takes longer than running it."""
    unregistered = FiscalRecord.objects.filter(id=OuterRef("waits_for")).exclude(
        state__in=FiscalRecord.REGISTERED
    )
    scheduled = FiscalRecord.objects.filter(next_attempt_at__isnull=False)
    return scheduled.filter(Q(waits_for=None) | ~Exists(unregistered))


@dataclass
class Claim:
    """A lease on some records of one queue and on their lane, under the same token."""

    queue: Queue
    records: list[FiscalRecord]
    """As they were before the claim."""
    lease: UUID = field(default_factory=uuid4)
    until: datetime = field(default_factory=lambda: leases.end_after(leases.MARGIN))

    def __post_init__(self) -> None:
        length = self.until - timezone.now()
        lease_on = partial(leases.Lease, length=length, token=self.lease, until=self.until)
        rows = FiscalRecord.objects.filter(id__in=[record.id for record in self.records])
        self._on_records = lease_on(rows, size=len(self.records))
        self._on_lane = lease_on(self.queue.lane_row()) if self.queue.lane else None

    def held(self) -> QuerySet[FiscalRecord]:
        """Return the records that no other worker has taken over."""
        return self._on_records.held()

    def cover(self, seconds: float) -> None:
        """Make sure that the lease outlasts a call of this length. Raises `LeaseLost`."""
        if self._on_records.covers(seconds):
            return
        with transaction.atomic():
            if self._on_lane:
                self._on_lane.cover(seconds)
            self._on_records.cover(seconds)
        self.until = self._on_records.until or self.until

    @contextmanager
    def locked(self, record: FiscalRecord) -> Iterator[None]:
        """Open a transaction in which the record is certain to be ours. Raises `LeaseLost`."""
        with transaction.atomic():
            if not self.held().filter(id=record.id).select_for_update(no_key=True).exists():
                raise leases.LeaseLost
            yield

    def free_records(self) -> None:
        """Put the records that are still ours back in the queue as they are."""
        self._on_records.release()

    def free_lane(self, *, rest: float = 0) -> None:
        """Let the next worker into the lane, after the `rest` seconds that the authority wants."""
        if self._on_lane:
            rests = {"rests_until": timezone.now() + timedelta(seconds=rest)} if rest else {}
            self._on_lane.release(**rests)

    def _take(self) -> None:
        # The lane first, so that its lease never ends later than the one that `cover` looks at.
        if self._on_lane:
            self._on_lane.take_locked()
        self._on_records.take_locked(maybe_delivered=True)


@transaction.atomic
def claim(queue: Queue, due: Q, *, seconds: float, rested: bool = False) -> Claim | None:
    """Lease the queue's next records and return the claim, or None if none is free and `due`.

    In a lane, only the first has to be due. `rested` treats the authority's pause as over.
    """
    ids = _head_of_lane(queue, due, rested=rested) if queue.lane else _any_due(queue, due)
    if not ids:
        return None
    loaded = FiscalRecord.objects.select_related(
        "company", "version", "point_of_sale__company", "point_of_sale__location"
    ).in_bulk(ids)
    until = leases.end_after(timedelta(seconds=seconds) + leases.MARGIN)
    taken = Claim(queue, [loaded[each] for each in ids], until=until)
    taken._take()
    return taken


def _any_due(queue: Queue, due: Q) -> list[UUID]:
    free = queue.records().filter(due, leases.is_free())
    return list(
        free.select_for_update(skip_locked=True, no_key=True).values_list("id", flat=True)[:1]
    )


def _head_of_lane(queue: Queue, due: Q, *, rested: bool) -> list[UUID]:
    lane = _lock_free_lane(queue)
    if lane is None:
        return []
    head = queue.records().only("routing").first()
    if head is None or not FiscalRecord.objects.filter(due, id=head.id).exists():
        return []
    size = head.route.batch_size
    ids = list(queue.records().select_for_update(no_key=True).values_list("id", flat=True)[:size])
    is_resting = not rested and lane.rests_until is not None and lane.rests_until > timezone.now()
    return [] if is_resting and (size == 1 or len(ids) < size) else ids


def _lock_free_lane(queue: Queue) -> Lane | None:
    free = queue.lane_row().filter(leases.is_free()).select_for_update(skip_locked=True)
    lane = free.first()
    if lane is None and not queue.lane_row().exists():
        new = Lane(company_id=queue.company_id, key=queue.lane)
        Lane.objects.bulk_create([new], ignore_conflicts=True)
        return free.first()
    return lane
