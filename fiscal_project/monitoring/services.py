"""How each outside service fares, judged from its circuit and from recent calls."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.contrib.postgres.fields import ArrayField
from django.db.models import Aggregate, Count, FloatField, Max, Q
from django.utils import timezone

from invoicing.models import Circuit, Exchange

WINDOW = timedelta(minutes=5)
QUANTILES = (0.5, 0.95, 0.99)
DEGRADED_FAILURE_SHARE = 0.1


class Quantiles(Aggregate):
    name = "Quantiles"
    template = f"percentile_cont(ARRAY{list(QUANTILES)}) WITHIN GROUP (ORDER BY %(expressions)s)"
    output_field = ArrayField(FloatField())


@dataclass(slots=True)
class ServiceHealth:
    service: str
    environment: str
    circuit_open: bool = False
    consecutive_failures: int = 0
    last_failure_at: datetime | None = None
    calls: int = 0
    failed_calls: int = 0
    last_call_at: datetime | None = None
    latency_ms: dict[float, float] = field(default_factory=dict)

    @property
    def status(self) -> str:
        if self.circuit_open:
            return "down"
        if not self.calls:
            return "idle"
        return "degraded" if self.failed_calls > self.calls * DEGRADED_FAILURE_SHARE else "up"


def service_health() -> list[ServiceHealth]:
    """Every service that has a circuit or was called lately. None is called to find out."""
    found = {
        (circuit.service, circuit.environment): ServiceHealth(
            circuit.service,
            circuit.environment,
            circuit_open=circuit.is_open,
            consecutive_failures=circuit.failures,
            last_failure_at=circuit.last_failure_at,
        )
        for circuit in Circuit.objects.all()
    }
    recent = (
        Exchange.objects.filter(created_at__gte=timezone.now() - WINDOW)
        .values_list("service", "company__environment")
        .annotate(
            calls=Count("*"),
            failed=Count("id", filter=Q(status=None) | Q(status=429) | Q(status__gte=500)),
            last=Max("created_at"),
            latencies=Quantiles("duration_ms"),
        )
    )
    for service, environment, calls, failed, last, latencies in recent:
        health = found.setdefault((service, environment), ServiceHealth(service, environment))
        health.calls, health.failed_calls, health.last_call_at = calls, failed, last
        health.latency_ms = dict(zip(QUANTILES, latencies, strict=True))
    return [found[key] for key in sorted(found)]
