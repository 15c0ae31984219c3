"""Prometheus metrics. All are read from the database, so any process gives the same answer."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import Count, Min
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from accounts.models import Alert, Certificate, JobRun
from adapters.records import State
from fiscal_project.monitoring.services import service_health
from invoicing.models import FiscalRecord

CHAIN_ALERTS = "chain"


class Metrics(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        for group in (_services, _backlog, _alerts, _certificates, _jobs):
            yield from group()


def _gauge(
    name: str, meaning: str, labels: str, rows: Iterable[Sequence[Any]]
) -> GaugeMetricFamily:
    """Each row holds the labels' values and then the gauge's."""
    gauge = GaugeMetricFamily(f"fiscal_{name}", meaning, labels=labels.split())
    for *values, number in rows:
        gauge.add_metric([str(value or "") for value in values], number)
    return gauge


def _services() -> Iterator[GaugeMetricFamily]:
    services = service_health()
    labels = "service environment"
    for name, meaning, attribute in (
        ("service_calls", "Calls in the last 5 minutes.", "calls"),
        ("service_failed_calls", "Of those, with no reply, a 429 or a 5xx.", "failed_calls"),
        ("circuit_open", "1 while calls to the service are held back.", "circuit_open"),
    ):
        rows = [(each.service, each.environment, getattr(each, attribute)) for each in services]
        yield _gauge(name, meaning, labels, rows)
    latencies = [
        (each.service, each.environment, quantile, milliseconds / 1000)
        for each in services
        for quantile, milliseconds in each.latency_ms.items()
    ]
    meaning = "Duration of the calls in the last 5 minutes."
    yield _gauge("service_latency_seconds", meaning, f"{labels} quantile", latencies)


def _backlog() -> Iterator[GaugeMetricFamily]:
    now = timezone.now()
    groups = (
        FiscalRecord.objects.filter(state__in=[*FiscalRecord.UNSETTLED, State.REJECTED])
        .values_list("company__regime", "company__environment", "state")
        .annotate(size=Count("*"), oldest=Min("created_at"))
    )
    labels = "regime environment state"
    sizes = [(*key, size) for *key, size, _ in groups]
    ages = [(*group[:3], (now - group[4]).total_seconds()) for group in groups]
    yield _gauge("backlog_documents", "Documents that are not registered yet.", labels, sizes)
    yield _gauge("backlog_age_seconds", "Age of the oldest of them.", labels, ages)


def _alerts() -> Iterator[GaugeMetricFamily]:
    unresolved = Alert.objects.filter(resolved_at=None)
    by_code = unresolved.values_list("code", "company__environment").annotate(count=Count("*"))
    yield _gauge("open_alerts", "Alerts that a person has to see to.", "code environment", by_code)
    faults = unresolved.filter(code__startswith=CHAIN_ALERTS).count()
    yield _gauge("chain_faults", "Open alerts about a broken chain.", "", [(faults,)])


def _certificates() -> Iterator[GaugeMetricFamily]:
    now = timezone.now()
    in_use = Certificate.objects.filter(replaced_at=None).values_list(
        "company_id", "company__environment", "type", "not_after"
    )
    days = [(*row[:3], (row[3] - now) / timedelta(days=1)) for row in in_use]
    meaning = "Days until a certificate in use expires."
    yield _gauge("certificate_days_left", meaning, "company environment type", days)


def _jobs() -> Iterator[GaugeMetricFamily]:
    # The label is not `job`, which Prometheus keeps for the scrape's own name.
    runs = JobRun.objects.all()
    ended = [(run.name, run.finished_at.timestamp()) for run in runs]
    succeeded = [(run.name, run.succeeded_at.timestamp()) for run in runs if run.succeeded_at]
    failed = [(run.name, bool(run.error)) for run in runs]
    yield _gauge("job_last_run_timestamp_seconds", "When the job last ended.", "name", ended)
    yield _gauge("job_last_success_timestamp_seconds", "When it last succeeded.", "name", succeeded)
    yield _gauge("job_failed", "1 if its last run failed.", "name", failed)
