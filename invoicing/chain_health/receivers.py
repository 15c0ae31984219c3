from typing import Any

from accounts.actors import SYSTEM
from accounts.models import Company
from accounts.signals import company_created
from adapters.oversight import NUMBER_TAKEN, Declared, Installed
from adapters.records import State
from invoicing.chain_health import faults
from invoicing.chain_health.models import ChainFault, ChainHealth
from invoicing.chain_health.services import configure
from invoicing.models import FiscalRecord
from invoicing.signals import records_settled


def connect() -> None:
    company_created.connect(_start_watching)
    company_created.connect(_note_shared_use)
    records_settled.connect(_note_taken_numbers)


def _start_watching(company: Company, **_signal: Any) -> None:
    if issubclass(company.regime_class, Installed):
        ChainHealth.objects.create(company=company)


def _note_shared_use(company: Company, **_signal: Any) -> None:
    regime = company.regime_class
    if not issubclass(regime, Declared):
        return
    alike = Company.objects.select_for_update(no_key=True).filter(
        account=company.account_id, environment=company.environment, regime=company.regime
    )
    if others := list(alike.exclude(id=company.id).order_by("id")):
        for each in (company, *others):
            configure(SYSTEM, each, regime.shared_use_config())


def _note_taken_numbers(records: list[FiscalRecord], **_signal: Any) -> None:
    """The first sign of a restored database, and the only one where there is no list to consult."""
    for record in records:
        if record.state == State.REJECTED and record.details.get(NUMBER_TAKEN):
            first_link = record.versions.exclude(chain=None).order_by("number")[:1]
            findings = (
                faults.Finding(ChainFault.Kind.NUMBER_TAKEN, key, record.legal_number)
                for key in first_link.values_list("chain__key", flat=True)
            )
            faults.keep(record.company.chain_health, findings)
