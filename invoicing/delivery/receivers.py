from typing import Any

from django.utils import timezone

from accounts.background import nudge
from accounts.models import Company
from accounts.signals import credentials_changed
from invoicing.models import FiscalRecord


def retry_waiting_records(company: Company, **_: Any) -> None:
    now = timezone.now()
    waiting = FiscalRecord.objects.filter(company=company, next_attempt_at__gt=now)
    if waiting.exclude(last_error="").update(next_attempt_at=now):
        nudge("deliveries")


def connect() -> None:
    credentials_changed.connect(retry_waiting_records)
