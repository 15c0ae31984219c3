"""Takes records out of the queue under a lease, so that no lock is held while they are sent.

A claim marks its records `maybe_delivered` and commits. After a crash the lease runs out, and
the next claimant asks the authority before it sends anything.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from uuid import UUID, uuid4

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from adapters.records import State
from invoicing.models import FiscalRecord, Lane

LEASE_MARGIN = timedelta(seconds=10)
ANY_TIME = Q()


class LeaseLost(Exception):  # noqa: N818
    """Someone else has taken the work over. Whatever we know is theirs to find out again."""


@dataclass(frozen=True, slots=True)
class Queue:
    """One company's records for one service: a lane in order, or else each on its own."""

    company_id: UUID
    service: str
    lane: str

    @classmethod
    def of(cls, record: FiscalRecord) -> "Queue":
        return cls(record.company_id, record.service, record.lane)

    def records(self) -> QuerySet[FiscalRecord]:
        """Those that could be claimed, due or not."""
        own = ready().filter(company_id=self.company_id, service=self.service, lane=self.lane)
        if self.lane:
            return own.filter(state=State.PENDING).order_by("-maybe_delivered", "queued_at")
        return own.order_by("next_attempt_at")

    def lane_row(self) -> QuerySet[Lane]:
        return Lane.objects.filter(company_id=self.company_id, key=self.lane)


def ready() -> QuerySet[FiscalRecord]:
    """Records with a next try that wait for no other record."""
    return _ready().all()


@cache
def _ready() -> QuerySet[FiscalRecord]:
    """Built once, because building it takes longer than running it."""
    unregistered = FiscalRecord.objects.filter(id=OuterRef("waits_for")).exclude(
        state__in=FiscalRecord.REGISTERED
    )
    scheduled = FiscalRecord.objects.filter(next_attempt_at__isnull=False)
    return scheduled.filter(Q(waits_for=None) | ~Exists(unregistered))


def unleased() -> Q:
    return Q(leased_until=None) | Q(leased_until__lt=timezone.now())


@dataclass
class Claim:
    queue: Queue
    records: list[FiscalRecord]
    """As they were before the claim."""
    lease: UUID = field(default_factory=uuid4)
    until: datetime = field(default_factory=lambda: timezone.now() + LEASE_MARGIN)

    def held(self) -> QuerySet[FiscalRecord]:
        return FiscalRecord.objects.filter(id__in=[r.id for r in self.records], lease=self.lease)

    def cover(self, seconds: float) -> None:
        """Make sure that the lease outlasts a call of this length."""
        needed = timezone.now() + timedelta(seconds=seconds)
        if needed + LEASE_MARGIN / 2 <= self.until:
            return
        self.until = needed + LEASE_MARGIN
        with transaction.atomic():
            lane = self.queue.lane_row().filter(lease=self.lease)
            if self.queue.lane and not lane.update(leased_until=self.until):
                raise LeaseLost
            if self.held().update(leased_until=self.until) < len(self.records):
                raise LeaseLost

    @contextmanager
    def locked(self, record: FiscalRecord) -> Iterator[None]:
        """A transaction in which the record is certain to be still ours."""
        with transaction.atomic():
            if not self.held().filter(id=record.id).select_for_update(no_key=True).exists():
                raise LeaseLost
            yield

    def free_lane(self, *, rest: float = 0) -> None:
        if self.queue.lane:
            rests = {"rests_until": timezone.now() + timedelta(seconds=rest)} if rest else {}
            lane = self.queue.lane_row().filter(lease=self.lease)
            lane.update(lease=None, leased_until=None, **rests)


@transaction.atomic
def claim(queue: Queue, due: Q, *, seconds: float, rested: bool = False) -> Claim | None:
    """The queue's next records, if they meet `due`. In a lane, only its first has to.

    `rested` treats the pause that the authority asked for as over.
    """
    ids = _head_of_lane(queue, due, rested=rested) if queue.lane else _any_due(queue, due)
    if not ids:
        return None
    loaded = FiscalRecord.objects.select_related(
        "company", "version", "point_of_sale__company", "point_of_sale__location"
    ).in_bulk(ids)
    until = timezone.now() + timedelta(seconds=seconds) + LEASE_MARGIN
    taken = Claim(queue, [loaded[each] for each in ids], until=until)
    FiscalRecord.objects.filter(id__in=ids).update(
        lease=taken.lease, leased_until=until, maybe_delivered=True
    )
    if queue.lane:
        queue.lane_row().update(lease=taken.lease, leased_until=until)
    return taken


def _any_due(queue: Queue, due: Q) -> list[UUID]:
    free = queue.records().filter(due, unleased())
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
    free = queue.lane_row().filter(unleased()).select_for_update(skip_locked=True)
    lane = free.first()
    if lane is None and not queue.lane_row().exists():
        new = Lane(company_id=queue.company_id, key=queue.lane)
        Lane.objects.bulk_create([new], ignore_conflicts=True)
        return free.first()
    return lane
