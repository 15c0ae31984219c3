"""The periodic jobs, in the order in which `fiscal jobs` runs them."""

import json
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

TASK = "fiscal.run_job"
HOUR = 60
DAY = 24 * HOUR


@dataclass(frozen=True, slots=True)
class Job:
    name: str
    minutes: int
    """The period that is installed at first. The operator may change it in the console."""
    function: str

    def run(self, *, force: bool = False) -> None:
        resolve_name(self.function)(force=force)


JOBS = {
    job.name: job
    for job in (
        Job("deliveries", 1, "invoicing.delivery.jobs:deliver_due"),
        Job("contingency", 10, "contingency.el_salvador.jobs:recover"),
        Job("lotes", 5, "contingency.el_salvador.jobs:work_lotes"),
        Job("caea", 10, "contingency.argentina.jobs:run"),
        Job("verdicts", HOUR, "invoicing.inbound.jobs:watch_verdicts"),
        Job("closings", HOUR, "invoicing.journal.jobs:close_due"),
        Job("economics", 1, "economics_sync.jobs:upload_due"),
        Job("economics_attachments", 1, "economics_sync.jobs:attach_due"),
        Job("economics_states", HOUR, "economics_sync.jobs:refresh_states"),
        Job("overdue", DAY, "invoicing.ledger.jobs:mark_overdue"),
        Job("chains", DAY, "invoicing.chain_health.jobs:check_chains"),
        Job("certificates", HOUR, "accounts.jobs:watch_certificates"),
        Job("housekeeping", HOUR, "fiscal_project.housekeeping:run"),
        Job("usage", HOUR, "invoicing.notifications.jobs:count_usage"),
        Job("billing", HOUR, "accounts.billing.jobs:run"),
        Job("translations", 10, "accounts.translations.jobs:translate_due"),
        Job("notifications", 1, "accounts.notifications.jobs:send_due"),
    )
}


def install_schedule() -> None:
    """Give beat a row for each job that has none. What the operator has edited stays."""
    from django_celery_beat.models import PeriodicTask

    installed = set(PeriodicTask.objects.values_list("name", flat=True))
    for job in JOBS.values():
        if job.name not in installed:
            interval = interval_of(job.minutes)
            PeriodicTask.objects.create(
                name=job.name, task=TASK, args=json.dumps([job.name]), interval=interval
            )


def interval_of(minutes: int) -> Any:
    from django_celery_beat.models import IntervalSchedule

    period = {"every": minutes, "period": IntervalSchedule.MINUTES}
    intervals = IntervalSchedule.objects
    return intervals.filter(**period).first() or intervals.create(**period)
