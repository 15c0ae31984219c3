from typing import Any

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from accounts.alerts import raise_alert, resolve_alert
from accounts.background import nudge
from accounts.errors import Conflict
from accounts.leases import is_free
from accounts.models import Company
from accounts.signals import company_created, credentials_changed
from accounts.sites import issuer_of, regime_for
from adapters.argentina.classes import Series, cae_point
from adapters.argentina.codes import SERVICE
from adapters.argentina.profile import PROFILE
from adapters.records import State
from contingency import periods
from contingency.argentina import outages
from contingency.argentina.procedure import CaeaProcedure
from invoicing import procedures, signals
from invoicing.delivery import settling
from invoicing.fiscal import building
from invoicing.fiscal.snapshots import as_json, document_of, invoice_of
from invoicing.models import FiscalRecord, Invoice

JOB = "caea"
_NUMBER_TAKEN = "703"


def fetch_caea(company: Company, **_kwargs: Any) -> None:
    if company.regime == PROFILE.name:
        nudge(JOB)


def follow_point_of_sale(company: Company, **_kwargs: Any) -> None:
    """Sales that wait on a point of sale which ARCA does not know move to the corrected one."""
    if company.regime != PROFILE.name:
        return
    unsent = FiscalRecord.objects.filter(
        is_free(), company=company, state=State.PENDING, maybe_delivered=False
    )
    for record in sorted(
        settling.lock(unsent.filter(contingency__isnull=True)), key=lambda each: each.queued_at
    ):
        till = record.point_of_sale
        issuer = issuer_of(till)
        point = cae_point(issuer.country_config, till.number)
        if Series.parse(record.series).point_of_sale != point:
            record.amendments = {**record.amendments, "issuer": as_json(issuer)}
            invoice = invoice_of(record)
            invoice.record = record
            reason = building.Reason.CORRECTION
            building.rebuild(record, document_of(invoice), regime_for(till), reason)
            nudge("deliveries")


def end_outages(service: str, **_kwargs: Any) -> None:
    if service == SERVICE and outages.unfinished().exists():
        nudge(JOB)


def follow_reports(records: list[FiscalRecord], **_kwargs: Any) -> None:
    """Raise an alert for each CAEA voucher whose report ARCA refused, or clear it if accepted."""
    for record in (each for each in records if each.service == SERVICE and each.contingency):
        nudge(JOB, after=1)
        if record.state != State.REJECTED:
            resolve_alert(record.company, "caea_report_rejected", str(record.id))
            continue
        text = _("ARCA refused the report of voucher {number}. Correct it: later ones wait for it.")
        message = format_lazy(text, number=record.legal_number)
        raise_alert(
            record.company, "caea_report_rejected", message, key=str(record.id), target=record
        )


def keep_caea_vouchers(invoice: Invoice, **_kwargs: Any) -> None:
    """Voiding a refused report would leave a gap at ARCA that no later voucher could pass."""
    record = invoice.record
    if record.service != SERVICE or not record.contingency or record.reference:
        return
    if record.remarks and record.remarks[0]["code"] != _NUMBER_TAKEN:
        message = _("The buyer holds this CAEA voucher. Correct it first, and void it afterwards.")
        raise Conflict("must_be_reported", str(message))


def connect() -> None:
    procedures.register(PROFILE.name, CaeaProcedure())
    periods.register(PROFILE.name, periods.Duties(job=JOB))
    company_created.connect(fetch_caea)
    credentials_changed.connect(fetch_caea)
    credentials_changed.connect(follow_point_of_sale)
    signals.service_returned.connect(end_outages)
    signals.records_settled.connect(follow_reports)
    signals.invoice_voided.connect(keep_caea_vouchers)
