from typing import Any

from accounts.models import Company
from accounts.signals import company_created
from invoicing.catalogue.taxes import install_usual_taxes


def connect() -> None:
    company_created.connect(_start_with_usual_taxes)


def _start_with_usual_taxes(company: Company, **_signal: Any) -> None:
    install_usual_taxes(company)
