"""A kept voucher as e-conomic shows it: as a draft, and split up once it is booked."""

from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from sandbox.economic import agreements
from sandbox.economic.errors import Json
from sandbox.economic.lists import link

_DRAFT_TYPES = {"customer": "manualCustomerInvoice", "supplier": "supplierInvoice"}
_BOOKED_TYPES = {"customer": "manualDebtorInvoice", "supplier": "supplierInvoice"}


def as_created(voucher: Json) -> Json:
    entries: dict[str, list[Json]] = {}
    for entry in draft_entries(voucher):
        entries.setdefault(f"{entry['entryType']}s", []).append(entry)
    path = f"/journals/{voucher['journal']}/vouchers/{voucher['number']}"
    return {
        "voucherNumber": voucher["number"],
        "accountingYear": {"year": voucher["year"]},
        "journal": {"journalNumber": voucher["journal"]},
        "entries": entries,
        "attachment": link(f"{path}/attachment"),
        "self": link(path),
    }


def draft_entries(voucher: Json) -> Iterator[Json]:
    for entry in voucher["entries"]:
        yield {
            **_common(entry),
            "entryType": _DRAFT_TYPES[entry["party"]],
            "amount": Decimal(entry["amount"]),
            "currency": {"code": entry["currency"]},
            "exchangeRate": Decimal(entry["exchangeRate"]),
            "contraAccount": {"accountNumber": entry["account"]},
            **({"contraVatAccount": {"vatCode": entry["vatCode"]}} if entry["vatCode"] else {}),
            "journal": {"journalNumber": voucher["journal"]},
            "voucher": {
                "voucherNumber": voucher["number"],
                "accountingYear": {"year": voucher["year"]},
            },
        }


def booked_entries(voucher: Json) -> Iterator[Json]:
    """What the contra and VAT entries hold is unconfirmed. Here they come first and look paid."""
    for entry in voucher["entries"]:
        gross, rate = Decimal(entry["amount"]), Decimal(entry["vatRate"])
        vat = _cents(gross * rate / (100 + rate))
        is_sale = entry["party"] == "customer"
        open_share = 1 - Decimal(voucher["paid"])
        legs = [
            (entry["account"], vat - gross, Decimal(0)),
            *([(agreements.vat_account_of(entry["vatCode"]), -vat, Decimal(0))] if vat else []),
            (agreements.RECEIVABLE if is_sale else agreements.PAYABLE, gross, gross * open_share),
        ]
        for account, amount, remainder in legs:
            yield {
                **_common(entry),
                "entryType": _BOOKED_TYPES[entry["party"]],
                "voucherNumber": voucher["number"],
                "account": {"accountNumber": account},
                "amount": amount,
                "amountInBaseCurrency": _cents(amount * Decimal(entry["exchangeRate"]) / 100),
                "currency": entry["currency"],
                "remainder": _cents(remainder),
            }


def _common(entry: Json) -> Json:
    party = entry["party"]
    return {
        party: {f"{party}Number": entry["partyNumber"]},
        **{name: entry[name] for name in ("text", "date", "dueDate")},
    }


def _cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP) + 0
