"""Whether each periodic job still runs."""

from datetime import timedelta
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone
from django_celery_beat.models import PeriodicTask

from accounts.models import JobRun
from fiscal_project.schedule import JOBS

MISSED_RUNS = 2
GRACE = timedelta(minutes=5)

PURPOSES = {name: job.purpose for name, job in JOBS.items()}


def scheduled() -> QuerySet:
    """Beat's rows for our jobs, each with the `finished_at` and `error` of its last run."""
    run = JobRun.objects.filter(name=OuterRef("name"))
    last = {name: Subquery(run.values(name)) for name in ("finished_at", "error")}
    return PeriodicTask.objects.filter(name__in=JOBS).select_related("interval").annotate(**last)  # type: ignore[no-any-return]


def period_of(task: Any) -> timedelta:
    if task.interval is None:
        return timedelta(minutes=JOBS[task.name].minutes)
    return timedelta(**{task.interval.period: task.interval.every})


def has_stopped(task: Any) -> bool:
    last = task.finished_at or task.date_changed
    return bool(timezone.now() - last > MISSED_RUNS * period_of(task) + GRACE)
