"""What a voucher must satisfy. Unknown properties are dropped without complaint."""

import json
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from sandbox.economic import agreements
from sandbox.economic.errors import (
    NO_IDENTIFIER,
    NO_SUCH_RECORD,
    TOO_MANY_DECIMALS,
    Json,
    fault,
    invalid,
)

PARTIES = {"manualCustomerInvoices": "customer", "supplierInvoices": "supplier"}
SCHEMA = "economic/rest/journals.journalNumber.vouchers.post.schema.json"

Faults = Iterator[tuple[str, Json]]


def check_schema(body: Any, reference: Path) -> None:
    if found := [error.message for error in _validator(reference / SCHEMA).iter_errors(body)]:
        raise invalid(found)


def accepted_entries(body: Any, agreement: Json, journal: str, today: date) -> list[Json]:
    """The entries in the form in which they are kept. Raises the refusal, if there is one."""
    if not isinstance(body, dict) or _holds_null(body):
        raise invalid(["The body must be an object, and null is not a value."])
    name = _identifier(body, "accountingYear", "year")
    year = next((each for each in agreements.years(agreement, today) if each["year"] == name), None)
    if year is None:
        raise invalid({"accountingYear": fault("Accounting year not found.", NO_SUCH_RECORD)})
    given = body.get("entries")
    kinds = [kind for kind in PARTIES if isinstance(given, dict) and given.get(kind)]
    if not kinds:
        raise invalid({"entries": fault("A voucher needs entries.")})
    errors = {}
    for kind in kinds:
        if agreement["journals"][journal] not in ("", kind.removesuffix("s")):
            raise invalid({"journal": fault("The journal does not take this type of entry.")})
        items = [
            {"arrayIndex": index, **found}
            for index, entry in enumerate(body["entries"][kind])
            if (found := dict(_faults(entry, PARTIES[kind], agreement, year)))
        ]
        errors.update({kind: {"items": items}} if items else {})
    if errors:
        raise invalid({"entries": errors})
    return [_kept(each, kind, agreement) for kind in kinds for each in body["entries"][kind]]


def _faults(entry: Json, party: str, agreement: Json, year: Json) -> Faults:
    yield from _value_faults(entry)
    yield from _date_faults(entry, agreement, year)
    yield from _currency_faults(entry, agreement)
    number = _identifier(entry, party, f"{party}Number")
    if number is None:
        yield party, fault(f"The {party} has no identifier.", NO_IDENTIFIER)
    elif number not in agreement[f"{party}s"]:
        yield party, fault(f"{party.title()} '{number}' not found.", NO_SUCH_RECORD)
    number = _identifier(entry, "contraAccount", "accountNumber")
    account = agreements.account(agreement, number)
    if account is None:
        yield "contraAccount", fault(f"Account '{number}' not found.", NO_SUCH_RECORD)
    elif account.get("blockDirectEntries") or account["accountType"] == "heading":
        yield "contraAccount", fault(f"Account '{number}' takes no direct entries.")
    code = _identifier(entry, "contraVatAccount", "vatCode")
    if "contraVatAccount" in entry and code not in agreement["vatCodes"]:
        yield "contraVatAccount", fault(f"VatAccount '{code}' not found.", NO_SUCH_RECORD)


def _value_faults(entry: Json) -> Faults:
    for name, places, default in (("amount", 2, None), ("exchangeRate", 6, 0)):
        value: Any = entry.get(name, default)
        if type(value) not in (int, Decimal):
            yield name, fault(f"{name} must be a number.")
        elif round(value, places) != value:
            yield name, fault(f"{name} has more than {places} decimals.", TOO_MANY_DECIMALS)
    for name, longest in (("text", 250), ("supplierInvoiceNumber", 30)):
        value = entry.get(name, "")
        if not isinstance(value, str) or len(value.encode("utf-16-le")) > longest * 2:
            yield name, fault(f"{name} must be a text of at most {longest} characters.")
    number = entry.get("customerInvoice", 1)
    if type(number) is not int or not 1 <= number <= 999_999_999:
        yield "customerInvoice", fault("customerInvoice must be an integer from 1 to 999999999.")


def _date_faults(entry: Json, agreement: Json, year: Json) -> Faults:
    missing = [
        name
        for name in ("date", "dueDate")
        if not re.fullmatch(r"\d{4}-\d\d-\d\d", str(entry.get(name)))
    ]
    yield from ((name, fault(f"{name} must be a date.")) for name in missing)
    if missing:
        return
    day = entry["date"]
    if not year["fromDate"] <= day <= year["toDate"]:
        yield "date", fault("The date is not within the voucher's accounting year.")
    elif year.get("closed") or day[:7] in agreement["closedMonths"]:
        # The real wording and code are unknown, so a client must not rely on either.
        yield "date", fault("The date cannot be used.")


def _currency_faults(entry: Json, agreement: Json) -> Faults:
    code = _identifier(entry, "currency", "code")
    if not re.fullmatch("[A-Z]{3}", str(code)):
        yield "currency", fault(f"Currency '{code}' not found.", NO_SUCH_RECORD)
    elif code == agreement["baseCurrency"]:
        if entry.get("exchangeRate", 100) != 100:
            yield "exchangeRate", fault("The rate must be 100 for the base currency.")
    elif "exchangeRate" not in entry and _daily_rate(code, agreement) is None:
        yield "exchangeRate", fault(f"There is no exchange rate for {code}.")


def _kept(entry: Json, kind: str, agreement: Json) -> Json:
    party, currency = PARTIES[kind], entry["currency"]["code"]
    account = entry["contraAccount"]["accountNumber"]
    # Unconfirmed, so the worse case is assumed: without a code the account's default applies.
    code = _identifier(entry, "contraVatAccount", "vatCode")
    code = code or agreement["defaultVatCodes"].get(str(account), "")
    return {
        "party": party,
        "partyNumber": entry[party][f"{party}Number"],
        "text": entry.get("text", ""),
        "date": entry["date"],
        "dueDate": entry["dueDate"],
        "amount": str(entry["amount"]),
        "currency": currency,
        "exchangeRate": str(entry.get("exchangeRate") or _daily_rate(currency, agreement)),
        "account": account,
        "vatCode": code,
        "vatRate": agreement["vatCodes"].get(code, "0"),
    }


def _daily_rate(currency: str, agreement: Json) -> Decimal | None:
    if currency == agreement["baseCurrency"]:
        return Decimal(100)
    theirs, ours = map(agreements.EUROS_PER_UNIT.get, (currency, agreement["baseCurrency"]))
    return round(Decimal(theirs) / Decimal(ours) * 100, 6) if theirs and ours else None


def _identifier(owner: Json, reference: str, name: str) -> Any:
    found = owner.get(reference)
    return found.get(name) if isinstance(found, dict) else None


def _holds_null(value: Any) -> bool:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return value is None or any(map(_holds_null, inner))


@cache
def _validator(path: Path) -> Any:
    # The faster jsonschema-rs does not read draft 3.
    from jsonschema import Draft3Validator

    return Draft3Validator(json.loads(path.read_text("utf-8-sig")))
