"""A circuit breaker per service and environment, so that nobody waits for a dead service."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Greatest, Least
from django.utils import timezone

from accounts.background import nudge
from adapters.records import State
from invoicing import signals
from invoicing.models import Circuit, FiscalRecord

PROBE_AFTER = timedelta(seconds=30)


def _circuit(service: str, environment: str) -> QuerySet[Circuit]:
    return Circuit.objects.filter(service=service, environment=environment)


def is_open(service: str, environment: str) -> bool:
    """Return whether the service has failed so often that callers should not wait for it."""
    return _circuit(service, environment).filter(failures__gte=Circuit.OPENS_AFTER).exists()


def take_probe(service: str, environment: str, *, forced_since: datetime | None = None) -> bool:
    """Whether the caller is the one who may now try a service whose circuit is open."""
    now = timezone.now()
    due = Q(probe_at__lte=now)
    if forced_since is not None:
        due |= Q(last_failure_at__lt=forced_since)
    return bool(_circuit(service, environment).filter(due).update(probe_at=now + PROBE_AFTER))


def note_failure(service: str, environment: str) -> bool:
    """Returns whether the circuit is now open."""
    now = timezone.now()
    Circuit.objects.bulk_create(
        [Circuit(service=service, environment=environment)], ignore_conflicts=True
    )
    _circuit(service, environment).update(
        failures=F("failures") + 1, last_failure_at=now, probe_at=now + PROBE_AFTER
    )
    return is_open(service, environment)


def note_success(service: str, environment: str) -> None:
    """Close the circuit if the service had been failing, and make its backlog due."""
    failing = _circuit(service, environment).filter(failures__gt=0)
    circuit = failing.first()
    if circuit is None:
        return
    with transaction.atomic():
        if failing.update(failures=0, probe_at=None):
            _release_backlog(service, environment, at_once=circuit.is_open)
            signals.service_returned.send(Circuit, service=service, environment=environment)


def _release_backlog(service: str, environment: str, *, at_once: bool) -> None:
    now = timezone.now()
    waiting = FiscalRecord.objects.select_for_update(skip_locked=True, of=["self"], no_key=True)
    waiting = waiting.filter(
        service=service,
        company__environment=environment,
        state=State.PENDING,
        next_attempt_at__gt=now,
    )
    # A few failures may be one document's own fault, which must not be retried in a tight loop.
    soon = Least("next_attempt_at", Greatest(F("last_attempt_at") + PROBE_AFTER, now))
    released = FiscalRecord.objects.filter(id__in=waiting.values("id"))
    released.update(next_attempt_at=now if at_once else soon)
    nudge("deliveries", after=0 if at_once else PROBE_AFTER.total_seconds())
