"""The sweep behind the queue: whatever is due is found here, nudged or not."""

import random
import time
from datetime import datetime
from functools import partial

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from accounts.background import in_parallel, nudge
from accounts.leases import is_free
from accounts.models import Company
from adapters.errors import Unavailable
from adapters.messages import Message
from adapters.records import State
from invoicing import procedures
from invoicing.delivery import circuits, claims, settling
from invoicing.delivery.attempts import attempt
from invoicing.delivery.claims import Queue
from invoicing.models import Circuit

TURN_SECONDS = 20
"""How long one queue may keep a worker before the others get their turn."""
STALLED_AT_A_TIME = 200


def deliver_due(*, force: bool = False) -> None:
    forced_since = timezone.now() if force else None
    while True:
        progress: list[Queue] = []
        in_parallel(partial(_work, forced_since, progress), _queues(forced_since))
        # A forced run goes round again for the notes whose originals it has just settled.
        if not (force and progress):
            return


def _due(forced_since: datetime | None) -> Q:
    if forced_since is None:
        return Q(next_attempt_at__lte=timezone.now())
    return Q(last_attempt_at=None) | Q(last_attempt_at__lt=forced_since)


def _queues(forced_since: datetime | None) -> list[Queue]:
    awaiting_probe = Circuit.objects.filter(
        service=OuterRef("service"),
        environment=OuterRef("company__environment"),
        failures__gte=Circuit.OPENS_AFTER,
        probe_at__lte=timezone.now(),
    )
    wanted = claims.ready().filter(_due(forced_since) | Exists(awaiting_probe))
    queues = [Queue(*row) for row in wanted.values_list("company", "service", "lane").distinct()]
    # So that the probe does not always fall to one tenant, whose trouble may be its own.
    random.shuffle(queues)
    return queues


def _work(forced_since: datetime | None, progress: list[Queue], queue: Queue) -> None:
    company = Company.objects.get(id=queue.company_id)
    seconds = company.regime_class.profile.try_seconds
    turn_ends = time.monotonic() + TURN_SECONDS
    while forced_since or time.monotonic() < turn_ends:
        due = _due(forced_since)
        if circuits.is_open(queue.service, company.environment):
            if not circuits.take_probe(
                queue.service, company.environment, forced_since=forced_since
            ):
                _offer_to_procedure(company, queue)
                return
            due = due if forced_since else claims.ANY_TIME
        claim = claims.claim(queue, due, seconds=seconds, rested=forced_since is not None)
        if claim is None:
            _wake_after_rest(queue)
            return
        attempt(claim)
        progress.append(queue)
    nudge("deliveries")


def _wake_after_rest(queue: Queue) -> None:
    now = timezone.now()
    lane = queue.lane_row().filter(rests_until__gt=now).first() if queue.lane else None
    if lane and lane.rests_until and queue.records().exists():
        nudge("deliveries", after=(lane.rests_until - now).total_seconds())


def _offer_to_procedure(company: Company, queue: Queue) -> None:
    procedure = procedures.procedure_for(company)
    if procedure is procedures.NONE:
        return
    silent = Message("%(service)s has not been answering.", service=queue.service)
    error = Unavailable(queue.service, silent)
    waiting = queue.records().filter(is_free(), state=State.PENDING)
    ids = list(waiting.order_by("queued_at").values_list("id", flat=True))
    for start in range(0, len(ids), STALLED_AT_A_TIME):
        with transaction.atomic():
            if records := settling.lock(
                waiting.filter(id__in=ids[start : start + STALLED_AT_A_TIME])
            ):
                procedure.stalled(records, error)
