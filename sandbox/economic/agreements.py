"""An agreement's standing data: its chart of accounts, VAT codes, parties and years."""

import re
import secrets
from calendar import monthrange
from datetime import date
from decimal import Decimal

from sandbox.economic.errors import Json

RECEIVABLE, PAYABLE, OUTPUT_VAT, INPUT_VAT = 5600, 6800, 6902, 6903
EUROS_PER_UNIT = {"EUR": "1", "DKK": "0.134", "USD": "0.9", "GBP": "1.2", "ARS": "0.0006"}
"""Made-up daily rates, for entries that bring none."""

_PATH_CHARACTERS = "<>*%:&/\\_ ?.#+"
_ACCOUNTS = {
    1000: ("Turnover", "heading"),
    1010: ("Sales with VAT", "profitAndLoss"),
    1020: ("Sales without VAT", "profitAndLoss"),
    1310: ("Purchases", "profitAndLoss"),
    RECEIVABLE: ("Receivables", "status"),
    5650: ("Tax withheld", "status"),
    PAYABLE: ("Payables", "status"),
    OUTPUT_VAT: ("Output VAT", "status"),
    INPUT_VAT: ("Input VAT", "status"),
    6920: ("Other taxes", "status"),
}


def new_agreement(number: int, wanted: Json) -> Json:
    """Each of `vatRates`, in percent, gets a sales code such as U25 and a purchase code I25."""
    rates = [str(each) for each in wanted.get("vatRates", [25])]
    codes = {f"{side}{rate.replace('.', '')}": rate for rate in rates for side in "UI"}
    return {
        "agreementNumber": number,
        "appSecretToken": secrets.token_urlsafe(32),
        "agreementGrantToken": secrets.token_urlsafe(32),
        "name": wanted.get("name", "Sandbox ApS"),
        "baseCurrency": wanted.get("baseCurrency", "DKK"),
        "vatCodes": codes,
        "defaultVatCodes": {"1010": next(iter(codes))} if codes else {},
        "journals": {"1": "", "2": "", "3": "customerPayment"},
        "customers": list(range(1, 11)),
        "suppliers": list(range(1, 11)),
        "years": [],
        "closedYears": [],
        "closedMonths": [],
        "revoked": False,
    }


def account(agreement: Json, number: int) -> Json | None:
    if number not in _ACCOUNTS:
        return None
    name, kind = _ACCOUNTS[number]
    found: Json = {"accountNumber": number, "name": name, "accountType": kind}
    if number in (RECEIVABLE, PAYABLE):
        found["blockDirectEntries"] = True
    if code := agreement["defaultVatCodes"].get(str(number)):
        found["vatAccount"] = {"vatCode": code}
    return found


def vat_accounts(agreement: Json) -> list[Json]:
    return [
        {
            "vatCode": code,
            "ratePercentage": Decimal(rate),
            "account": {"accountNumber": vat_account_of(code)},
        }
        for code, rate in agreement["vatCodes"].items()
    ]


def vat_account_of(code: str) -> int:
    return OUTPUT_VAT if code.startswith("U") else INPUT_VAT


def years(agreement: Json, today: date) -> list[Json]:
    """Calendar years around today, unless the agreement lists its own."""
    listed = agreement["years"] or [
        {"year": str(year), "fromDate": f"{year}-01-01", "toDate": f"{year}-12-31"}
        for year in range(today.year - 2, today.year + 2)
    ]
    return [_closed(each, each["year"] in agreement["closedYears"]) for each in listed]


def periods(agreement: Json, year: Json) -> list[Json]:
    found: list[Json] = []
    first = date.fromisoformat(year["fromDate"])
    while first.isoformat() <= year["toDate"]:
        last = first.replace(day=monthrange(first.year, first.month)[1])
        period = {"periodNumber": len(found) + 1, "fromDate": str(first), "toDate": str(last)}
        found.append(_closed(period, f"{first:%Y-%m}" in agreement["closedMonths"]))
        first = date.fromordinal(last.toordinal() + 1)
    return found


def from_path(text: str) -> str:
    """Percent-encoding is not understood."""
    return re.sub(r"_(1[0-3]|\d)_", lambda found: _PATH_CHARACTERS[int(found[1])], text)


def _closed(span: Json, closed: bool) -> Json:
    """A false boolean is left out of replies."""
    return {**span, "closed": True} if closed else span
