"""What an invoice's PDF, its basket receipt and its status page say."""

import re
from base64 import b64encode
from functools import cached_property
from typing import Any

from django.conf import settings

from adapters.document import Party
from adapters.printing import Labelled, Layout, Receipt
from adapters.records import Record, State
from invoicing.fiscal import qr
from invoicing.fiscal.snapshots import document_of, record_or_none, view_of
from invoicing.models import FiscalRecord, Invoice
from invoicing.printing import tables
from invoicing.printing.style import Style

Context = dict[str, Any]

_ACRONYM = re.compile("[a-z]{3,4}|siren|siret")


class Contents:
    def __init__(self, invoice: Invoice, language: str = "") -> None:
        self.invoice = invoice
        self.regime = invoice.company.regime_class
        self.style = Style(language or self.regime.profile.language, invoice.company.country)
        self.words = self.style.words
        self.document = document_of(invoice)
        self.stored = record_or_none(invoice)

    @cached_property
    def record(self) -> Record | None:
        """None for what no regime knows of: a draft, or a note that is only in the books."""
        return view_of(self.stored) if self.stored and not self.stored.is_internal else None

    @cached_property
    def layout(self) -> Layout:
        if self.record is None:
            return Layout(title=self.words[self.invoice.invoice_type])
        return self.regime.layout(self.document, self.record)

    @cached_property
    def receipt(self) -> Receipt | None:
        return self.regime.receipt(self.record) if self.record else None

    @property
    def state(self) -> str:
        """`draft`, `internal`, `void`, `rejected`, `pending` or `fiscalized`."""
        if self.stored is None:
            return "draft"
        if self.stored.is_internal:
            return "internal"
        if self.invoice.status == Invoice.Status.VOID:
            return "void"
        if self.stored.state in FiscalRecord.UNSETTLED:
            return "pending"
        return "rejected" if self.stored.state == State.REJECTED else "fiscalized"

    @property
    def legal_number(self) -> str:
        """Empty while the number may still change."""
        is_firm = self.receipt or self.state == "fiscalized"
        return self.stored.legal_number if self.stored and is_firm else ""

    @property
    def page_url(self) -> str:
        return f"{settings.FISCAL_BASE_URL}/receipts/{self.invoice.receipt_token}"

    def for_invoice(self) -> Context:
        document, layout, style = self.document, self.layout, self.style
        prescribed = bool(layout.columns)
        return {
            **self._common(),
            "layout": layout,
            "buyer": document.buyer and self._party(document.buyer, layout.buyer),
            "buyer_role": self.words["supplier" if self.invoice.purchase else "buyer"],
            "facts": self._identification(),
            "lines": (
                tables.table_of(layout.columns, layout.rows)
                if prescribed
                else tables.lines_table(document, style, show_tax=layout.show_tax)
            ),
            "taxes": layout.show_tax and not prescribed and tables.taxes_table(document, style),
            "totals": layout.totals or tables.totals_of(document, style, show_tax=layout.show_tax),
            "remarks": self._filled(reason=document.reason, notes=document.notes),
            "qr": self.receipt and self.receipt.qr and _image_of(self.receipt.qr),
        }

    def for_basket(self) -> Context:
        is_refund = self.invoice.invoice_type == Invoice.Type.CREDIT_NOTE
        return {
            **self.summary(),
            "title": self.words["refund" if is_refund else "basket"],
            "is_temporary": self.state == "pending",
            "qr": _image_of(self.page_url),
        }

    def summary(self) -> Context:
        """The sale in short, at the prices that the buyer saw."""
        document, style = self.document, self.style
        with_tax = document.prices_include_tax or not self.layout.show_tax
        figures = [tables.figures_of(document, line, with_tax=with_tax) for line in document.lines]
        fiscal_id = self.stored.fiscal_id if self.stored and self.receipt else ""
        return {
            **self._common(),
            "facts": self._filled(
                date=style.moment(document.issued_at),
                number=self.legal_number,
                fiscal_id="" if fiscal_id == self.legal_number else fiscal_id,
                our_number=document.invoice_number,
                buyer=document.buyer.legal_name if document.buyer else "",
                payment=self.words.get(document.payment_method, ""),
            ),
            "items": [
                {
                    "description": line.description,
                    "sum": f"{tables.quantity_of(line, style)} × {style.number(shown.unit_price)}",
                    "discount": shown.discount and style.number(shown.discount),
                    "amount": style.number(shown.amount),
                }
                for line, shown in zip(document.lines, figures, strict=True)
            ],
            "totals": tables.totals_of(document, style, show_tax=not with_tax),
        }

    def _common(self) -> Context:
        marks = [] if self.state in ("pending", "fiscalized") else [self.state]
        if not self.invoice.live:
            marks.append("test")
        return {
            "language": self.style.language,
            "words": self.words,
            "title": self.layout.title,
            "number": self.legal_number or self.document.invoice_number,
            "issuer": self._party(self.document.issuer, self.layout.issuer),
            "notices": [self.words[f"{mark}_notice"] for mark in marks],
            "watermark": self.words[marks[0]] if marks else "",
        }

    def _identification(self) -> Labelled:
        """The regime's facts, and the ordinary ones that it has not stated itself."""
        document, style, given = self.document, self.style, self.layout.identification
        said = " ".join([*(value for _label, value in given), *self.layout.legends])
        labels = {label for label, _value in given}
        is_dated = self.layout.states_issue_date or self.words["date"] in labels
        due_date = document.due_date if document.due_date != self.invoice.issue_date else None
        first = self._filled(
            number="" if self.legal_number in said else self.legal_number,
            date="" if is_dated else style.day(self.invoice.issue_date),
        )
        last = self._filled(
            original=self._original(said),
            due_date=style.day(due_date) if due_date else "",
            payment=self.words.get(document.payment_method, ""),
            currency=document.currency if self.layout.totals else "",
            exchange_rate=self._exchange_rate(),
            our_number=document.invoice_number,
        )
        return (*first, *given, *(row for row in last if row[0] not in labels))

    def _original(self, said: str) -> str:
        original = self.invoice.references
        if original is None:
            return ""
        names = (original.record.legal_number, original.record.fiscal_id)
        if any(name and name in said for name in names):
            return ""
        return f"{names[0] or original.invoice_number} ({self.style.day(original.issue_date)})"

    def _exchange_rate(self) -> str:
        rate, home = self.document.exchange_rate, self.regime.profile.currency
        return f"1 {self.document.currency} = {self.style.money(rate, home)}" if rate else ""

    def _party(self, party: Party, facts: Labelled) -> Context:
        address, kind = party.address, party.tax_id_type
        usual = kind.upper() if _ACRONYM.fullmatch(kind) else self.words["tax_id"]
        id_label = self.words.get(f"id_{kind}", usual)
        if party.tax_id and id_label not in dict(facts):
            facts = ((id_label, party.tax_id), *facts)
        is_abroad = address.country not in ("", self.invoice.company.country)
        town = (
            f"{address.postal_code} {address.city}".strip(),
            address.region if address.region != address.city else "",
            self.style.country(address.country) if is_abroad else "",
        )
        lines = (address.street, _joined(", ", *town), _joined(" · ", party.phone, party.email))
        return {
            "name": party.legal_name,
            "trade_name": party.trade_name if party.trade_name != party.legal_name else "",
            "lines": [line for line in lines if line],
            "tax_id": party.tax_id and f"{id_label} {party.tax_id}",
            "facts": facts,
        }

    def _filled(self, **values: str) -> Labelled:
        return tuple((self.words[name], value) for name, value in values.items() if value)


def _joined(separator: str, *parts: str) -> str:
    return separator.join(part for part in parts if part)


def _image_of(text: str) -> str:
    return f"data:image/png;base64,{b64encode(qr.png(text)).decode()}"
