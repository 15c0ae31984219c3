"""Connects a sandbox company to a new agreement in the simulated e-conomic."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from accounts.actors import SYSTEM, Actor
from accounts.errors import Conflict
from accounts.models import Company
from accounts.operator_settings import operator
from adapters import exact_json
from adapters.document import TaxKind
from adapters.economic.endpoints import SERVICE
from adapters.economic.replies import check
from adapters.money import plain
from adapters.site import Environment
from adapters.wire import Call, Wire
from economics_sync.connections import create_connection
from economics_sync.models import EconomicsConnection
from invoicing.models import TaxRate

CHART = {
    "journal_number": 1,
    "revenue_account": 1010,
    "vat_free_account": 1020,
    "cost_account": 1310,
    "receivable_account": 5600,
    "withholding_account": 5650,
    "payable_account": 6800,
    "other_tax_account": 6920,
    "default_customer_number": 1,
    "default_supplier_number": 1,
}
"""The numbers that every agreement in the sandbox has."""


def connect(company: Company, actor: Actor = SYSTEM) -> EconomicsConnection:
    """A company that is connected already keeps its connection."""
    if company.environment != Environment.SANDBOX:
        raise Conflict("not_sandbox", _("Only a sandbox company can use the simulated e-conomic."))
    if existing := EconomicsConnection.objects.filter(company=company).first():
        return existing
    percents = {rate: plain(rate * 100) for rate in _vat_rates(company)}
    agreement = _open_agreement(company, list(percents.values()))
    codes = {rate: percent.replace(".", "") for rate, percent in percents.items()}
    values = {
        **CHART,
        "app_secret_token": agreement["appSecretToken"],
        "agreement_grant_token": agreement["agreementGrantToken"],
        "agreement_number": agreement["agreementNumber"],
        "agreement_name": agreement["name"],
        "taxes": [
            {"rate": rate, "sales_vat_code": f"U{code}", "purchase_vat_code": f"I{code}"}
            for rate, code in codes.items()
        ],
    }
    return create_connection(actor, company, values)


def _vat_rates(company: Company) -> list[Decimal]:
    rates = TaxRate.objects.filter(tax__company=company, tax__kind=TaxKind.VAT, rate__gt=0)
    return sorted(set(rates.values_list("rate", flat=True)), reverse=True)


def _open_agreement(company: Company, percents: list[str]) -> Any:
    currency = company.regime_class.profile.currency
    wanted = {"name": company.legal_name, "baseCurrency": currency, "vatRates": percents}
    url = operator().sandbox_control(f"{SERVICE}/agreements")
    call = Call(service=SERVICE, operation="enrol", url=url, body=exact_json.dumps(wanted))
    return check(Wire().call(call)).json()
