"""The log of synchronous requests: who asked for what, and why it was refused."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.contrib import admin
from django.db.models import QuerySet
from django.utils import translation
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from accounts import console
from adapters.argentina.codes import PESOS, VOUCHER_TYPES
from adapters.argentina.regime import Argentina
from invoicing.authorization.models import ArcaRequest
from invoicing.authorization.requests import DayField
from invoicing.models import Client, Invoice, Product

Status = ArcaRequest.Status

_TONES = {
    Status.AUTHORIZED: "success",
    Status.PENDING: "warning",
    Status.REJECTED: "danger",
}


@admin.register(ArcaRequest)
class ArcaRequestAdmin(console.ModelAdmin):
    list_display = ("asked_at", "operation", "point_of_sale", "actor_name", "outcome", "result")
    list_filter = ("status", "operation", "company", "created_at")
    list_select_related = ("point_of_sale", "record__invoice")
    search_fields = ("actor_name", "=actor_id", "=record__legal_number")
    fields = (*list_display, "explained_reasons", "particulars", "items")
    readonly_fields = fields

    asked_at = console.moment_column("created_at")
    outcome = console.badge_column("status", _TONES)

    @admin.display(description=_("result"))
    def result(self, request: ArcaRequest) -> str:
        if request.record and request.issued_invoice_id:
            name = VOUCHER_TYPES[int(request.record.document_type)].name
            return console.link(request.record.invoice, f"{name} {request.record.legal_number}")
        first = next((_explained(each)[0] for each in request.reasons), self.empty_value_display)
        return Truncator(first).chars(80)

    @admin.display(description=_("reasons"))
    def explained_reasons(self, request: ArcaRequest) -> str:
        return console.table((_("Reason"), _("What to do")), map(_detailed, request.reasons))

    @admin.display(description=_("request"))
    def particulars(self, request: ArcaRequest) -> str:
        sent = request.payload
        clients = Client.objects.filter(company=request.company_id)
        invoices = Invoice.objects.filter(company=request.company_id)
        shown = console.facts(
            [
                (_("Client"), _linked(clients, sent.get("clientId"))),
                (_("Original"), _linked(invoices, sent.get("associatedInvoiceId"))),
                (_("Date"), console.day(_day(sent.get("issueDate")))),
                (_("Due date"), console.day(_day(sent.get("dueDate")))),
                (_("Currency"), sent.get("currency") or PESOS),
                (_("Exchange rate"), console.number(_decimal(sent.get("exchangeRate")) or None)),
                (_("Reason"), sent.get("reason")),
                (_("Notes"), sent.get("notes")),
            ]
        )
        return shown or self.empty_value_display

    @admin.display(description=_("items"))
    def items(self, request: ArcaRequest) -> str:
        items = request.payload.get("items") or []
        named = [UUID(item["productId"]) for item in items if item.get("productId")]
        products = Product.objects.filter(company=request.company_id).in_bulk(named)
        rows = (
            (
                _description(item, products),
                console.number(_decimal(item.get("quantity"))),
                console.money(_decimal(item.get("unitPrice"))),
            )
            for item in items
        )
        headings = (_("Description"), _("Quantity"), _("Unit price"))
        return console.table(headings, rows, numeric=[1, 2])


def _explained(reason: Mapping[str, str]) -> tuple[str, str]:
    """What a reason means and what to do. One that is not ARCA's is a sentence already."""
    known = Argentina.explain(reason["code"], (translation.get_language() or "en")[:2])
    return (known.meaning, " ".join(known.steps)) if known else (reason["message"], "")


def _detailed(reason: Mapping[str, str]) -> tuple[str, str]:
    meaning, steps = _explained(reason)
    return (f"{meaning} (ARCA: {reason['message']})" if steps else meaning), steps


def _description(item: Mapping[str, Any], products: Mapping[UUID, Product]) -> object:
    if item.get("productId") and not item.get("description"):
        return products.get(UUID(item["productId"]), _("Unknown product"))
    return item.get("description") or _("Line %s") % item.get("lineNumber", "")


def _linked(rows: QuerySet[Any], id: str | None) -> str:
    return console.link(rows.filter(id=id).first()) if id else ""


# The payload is kept as it was sent, and only after its form had been checked.


def _day(value: str | None) -> date | None:
    return DayField("").to_internal_value(value) if value else None


def _decimal(value: object) -> Decimal | None:
    return None if value in (None, "") else Decimal(str(value))
