from typing import Any

from accounts.models import Company
from accounts.signals import credentials_changed
from invoicing.delivery.retries import hurry
from invoicing.models import FiscalRecord


def retry_waiting_records(company: Company, **_: Any) -> None:
    hurry(FiscalRecord.objects.filter(company=company))


def connect() -> None:
    credentials_changed.connect(retry_waiting_records)
