"""Mends a document that the authority refused or remarked on. Amounts never change."""

from collections.abc import Mapping
from dataclasses import replace
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict
from accounts.sites import issuer_of, regime_for
from adapters.contract import Regime
from adapters.document import Document, Facts
from adapters.errors import Invalid
from adapters.profile import clean_fields
from adapters.records import State
from invoicing.fiscal.building import Reason, rebuild
from invoicing.fiscal.parties import clean_buyer, find_client
from invoicing.fiscal.snapshots import amended, as_json, document_of
from invoicing.models import FiscalRecord, Invoice
from invoicing.procedures import procedure_for

_NESTED = ("address", "country_config")


def can_correct(record: FiscalRecord) -> bool:
    amendable = record.company.regime_class.profile.amends_accepted
    has_remarks = record.state == State.ACCEPTED and bool(record.remarks)
    return record.state == State.REJECTED or (amendable and has_remarks)


@transaction.atomic
def correct(
    actor: Actor,
    invoice: Invoice,
    *,
    customer: Facts | None = None,
    client_id: UUID | None = None,
    descriptions: Mapping[int, str] | None = None,
    country_data: Facts | None = None,
) -> FiscalRecord:
    """Add a version under the same number and queue it.

    The issuer is read afresh, and so is the client unless `customer` gives fields to change.
    """
    locked = FiscalRecord.objects.select_for_update(no_key=True)
    record = locked.filter(invoice=invoice).first()
    if record is None or not can_correct(record):
        raise Conflict("not_rejected", _("Only a document that was rejected can be corrected."))
    record.invoice = invoice
    regime = regime_for(record.point_of_sale)
    before = document_of(invoice)
    changes = {
        "issuer": as_json(issuer_of(record.point_of_sale)),
        "buyer": _buyer(invoice, customer, client_id),
        "descriptions": _descriptions(invoice, descriptions or {}),
        "country_data": clean_fields(
            regime.profile.document_fields,
            {**amended(invoice, "country_data"), **(country_data or {})},
            path="country_data",
        ),
    }
    record.amendments = changes
    document = _prepare_again(regime, invoice, before)
    rebuild(record, document, regime, Reason.CORRECTION)
    _forget_verdict(record)
    procedure_for(record.company).corrected(record, document)
    audit.record(actor, "invoice.corrected", invoice, changes=changes)
    return record


def _buyer(invoice: Invoice, customer: Facts | None, client_id: UUID | None) -> Facts | None:
    current: Facts | None = amended(invoice, "buyer")
    if source := client_id or (None if customer else invoice.client_id):
        current = as_json(find_client(invoice.company, source).party)
    if not customer:
        return current
    base = current or {}
    nested = {key: {**base.get(key, {}), **customer.get(key, {})} for key in _NESTED}
    return as_json(clean_buyer(invoice.company, {**base, **customer, **nested}))


def _descriptions(invoice: Invoice, wanted: Mapping[int, str]) -> dict[str, str]:
    numbers = {line.number for line in invoice.line_list}
    for index, number in enumerate(wanted):
        if number not in numbers:
            message = _("The document has no line %(number)s.") % {"number": number}
            raise Invalid.at(f"items[{index}].line_number", "unknown_line", message)
    earlier = invoice.record.amendments.get("descriptions", {})
    return {**earlier, **{str(number): text for number, text in wanted.items()}}


def _prepare_again(regime: Regime, invoice: Invoice, before: Document) -> Document:
    document = document_of(invoice)
    if invoice.record.sequence_number is None and invoice.record.route.confirmed_numbers:
        document = replace(document, document_type=invoice.requested_type)
    prepared = regime.prepare(document)
    if {each.tax for each in prepared.charges} != {each.tax for each in before.charges}:
        message = _("This would change the taxes. Void the invoice and issue a new one.")
        raise Invalid.at("customer", "amounts_would_change", message)
    return replace(prepared, lines=document.lines)


def _forget_verdict(record: FiscalRecord) -> None:
    record.remarks, record.last_error = [], ""
    record.attempts, record.maybe_delivered = 0, False
    record.save(update_fields=["remarks", "last_error", "attempts", "maybe_delivered"])
