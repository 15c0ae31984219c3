"""A voucher as e-conomic takes it."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import UUID

from adapters import exact_json
from adapters.money import cents, round_to

MARKER_PREFIX = "FSC-"
MARKER = re.compile(f"{MARKER_PREFIX}[0-9a-f]{{32}}", re.IGNORECASE)
LARGEST_NUMBER = 999_999_999
TEXT_LENGTH = 250
SUPPLIER_NUMBER_LENGTH = 30


def marker_of(upload_id: UUID) -> str:
    """Numbers change when a draft is moved. An entry's text survives both moving and booking."""
    return f"{MARKER_PREFIX}{upload_id.hex}"


@dataclass(frozen=True, slots=True)
class Posting:
    account: int
    vat_code: str
    amount: Decimal
    """With its VAT, which e-conomic takes out. Positive debits the customer or supplier."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Voucher:
    marker: str
    journal: int
    year: str
    day: date
    due: date
    invoice_number: str
    description: str
    to_supplier: bool
    party: int
    currency: str
    exchange_rate: Decimal | None
    """Units of the agreement's currency for one of `currency`. None leaves it to e-conomic."""
    postings: tuple[Posting, ...]

    def body(self) -> bytes:
        kind = "supplierInvoices" if self.to_supplier else "manualCustomerInvoices"
        return exact_json.dumps(
            {
                "accountingYear": {"year": self.year},
                "journal": {"journalNumber": self.journal},
                "entries": {kind: [self._entry(posting) for posting in self.postings]},
            }
        )

    def _entry(self, posting: Posting) -> dict[str, Any]:
        entry: dict[str, Any] = {
            "text": self._text(),
            "date": self.day,
            "dueDate": self.due,
            "amount": cents(posting.amount),
            "currency": {"code": self.currency},
            "contraAccount": {"accountNumber": posting.account},
            **self._party(),
        }
        if posting.vat_code:
            entry["contraVatAccount"] = {"vatCode": posting.vat_code}
        if self.exchange_rate is not None:
            entry["exchangeRate"] = round_to(self.exchange_rate * 100, 6)
        return entry

    def _text(self) -> str:
        # A buyer's name must not pass for another voucher's marker.
        words = MARKER.sub("?", self.description).split()
        text = " ".join([self.invoice_number, self.marker, *words])
        # Cut in UTF-16 units, the stricter of the two ways to count.
        return text.encode("utf-16-le")[: TEXT_LENGTH * 2].decode("utf-16-le", "ignore")

    def _party(self) -> dict[str, Any]:
        if self.to_supplier:
            return {
                "supplier": {"supplierNumber": self.party},
                "supplierInvoiceNumber": self.invoice_number[-SUPPLIER_NUMBER_LENGTH:],
            }
        fields: dict[str, Any] = {"customer": {"customerNumber": self.party}}
        # The field is an integer. Our counter never starts again, so it is unique by itself.
        counter = re.search(r"[0-9]+$", self.invoice_number)
        if counter and 0 < int(counter[0]) <= LARGEST_NUMBER:
            fields["customerInvoice"] = int(counter[0])
        return fields
