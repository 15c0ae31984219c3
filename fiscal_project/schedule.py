"""The periodic jobs, in the order in which `fiscal jobs` runs them."""

import json
from typing import Any

from django.utils.translation import gettext_lazy as _

from fiscal_project.regimes import REGIME_JOBS
from fiscal_project.regimes.parts import DAY, HOUR, Job

__all__ = ["DAY", "DELIVERY_JOBS", "HOUR", "JOBS", "TASK", "Job", "install_schedule", "interval_of"]

TASK = "fiscal.run_job"

_DELIVERIES = Job(
    "deliveries",
    1,
    "invoicing.delivery.jobs:deliver_due",
    _("Sends documents to the authorities"),
    delivers=True,
)
_OTHERS = (
    Job("economics", 1, "economics_sync.jobs:upload_due", _("Uploads invoices to e-conomic")),
    Job(
        "economics_attachments",
        1,
        "economics_sync.jobs:attach_due",
        _("Attaches PDFs in e-conomic"),
    ),
    Job(
        "economics_states",
        HOUR,
        "economics_sync.jobs:refresh_states",
        _("Reads what e-conomic has booked"),
    ),
    Job("overdue", DAY, "invoicing.ledger.jobs:mark_overdue", _("Marks overdue invoices")),
    Job(
        "certificates",
        HOUR,
        "accounts.jobs:watch_certificates",
        _("Warns of expiring certificates"),
    ),
    Job("housekeeping", HOUR, "fiscal_project.housekeeping:run", _("Removes what has expired")),
    Job("usage", HOUR, "invoicing.notifications.jobs:count_usage", _("Counts usage")),
    Job("billing", HOUR, "accounts.billing.jobs:run", _("Reports usage for billing")),
    Job(
        "translations",
        10,
        "accounts.translations.jobs:translate_due",
        _("Translates the authorities' messages"),
    ),
    Job("notifications", 1, "accounts.notifications.jobs:send_due", _("Sends webhooks and mail")),
)

JOBS = {job.name: job for job in (_DELIVERIES, *REGIME_JOBS, *_OTHERS)}
DELIVERY_JOBS = tuple(name for name, job in JOBS.items() if job.delivers)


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
