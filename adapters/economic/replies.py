"""Reads e-conomic's replies. One that is cut short or garbled means unknown, never absent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar

from adapters.economic.endpoints import SERVICE
from adapters.economic.vouchers import LARGEST_NUMBER, MARKER
from adapters.errors import ServiceError, SetupProblem, Unavailable
from adapters.messages import Message
from adapters.wire import Reply, storable

THROTTLED_SECONDS = 60
LONGEST_WAIT_SECONDS = 24 * 3600
KEY_CONFLICTS = ("PayloadChanged", "URLChanged")
_REFUSALS = (400, 404, 413, 415, 422)
_MESSAGE_LENGTH = 600

Value = TypeVar("Value")


class Refused(ServiceError):  # noqa: N818
    """e-conomic understood the request and did not act on it."""

    def __init__(self, message: str, *, status: int, code: str, log_id: str) -> None:
        super().__init__(SERVICE, message, code=code)
        self.status = status
        self.log_id = log_id


class Throttled(ServiceError):  # noqa: N818
    """One agreement has used up its calls. No outage."""


@dataclass(frozen=True, slots=True)
class Agreement:
    number: int
    name: str
    currency: str


@dataclass(frozen=True, slots=True)
class Span:
    """An accounting year, or one of its periods."""

    name: str
    first: date
    last: date
    closed: bool

    def holds(self, day: date) -> bool:
        return self.first <= day <= self.last


@dataclass(frozen=True, slots=True)
class Journal:
    number: int
    restricted_to: str


@dataclass(frozen=True, slots=True)
class Account:
    kind: str
    barred: bool
    blocks_entries: bool
    vat_code: str


@dataclass(frozen=True, slots=True)
class VatCode:
    code: str
    rate: Decimal
    barred: bool


@dataclass(frozen=True, slots=True)
class Place:
    """Where a voucher is now."""

    year: str
    number: int
    journal: int | None
    """None once it is booked."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    marker: str
    place: Place
    account: int | None = None
    party: int | None = None
    remainder: Decimal | None = None


def check(reply: Reply) -> Reply:
    """The reply if it tells of success."""
    status = reply.status
    if 200 <= status < 300:
        return reply
    answered = Message("e-conomic answered HTTP %(status)s.", status=status)
    if status in (401, 403):
        raise SetupProblem(SERVICE, answered, code=str(status))
    wait = _retry_after(reply.headers.get("Retry-After", ""))
    if status == 429:
        message = Message("e-conomic asks for a pause (HTTP 429).")
        raise Throttled(SERVICE, message, retry_after=wait or THROTTLED_SECONDS)
    if status in _REFUSALS:
        raise read(reply, lambda body: _refusal(body, status))
    raise Unavailable(SERVICE, answered, retry_after=wait)


def read(reply: Reply, parse: Callable[[Any], Value]) -> Value:
    try:
        return parse(reply.json())
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
        raise reply.unreadable() from None


def page(body: Any, parse: Callable[[Any], Value]) -> tuple[list[Value], bool]:
    """The rows, and whether more follow."""
    rows = [parse(row) for row in _list(body["collection"])]
    return rows, bool(rows and body["pagination"].get("nextPage"))


def agreement(body: Any) -> Agreement:
    currency = _text(body["settings"]["baseCurrency"]).upper()
    if len(currency) != 3:
        raise ValueError(currency)
    name = _text(body.get("company", {}).get("name", ""))
    return Agreement(_number(body["agreementNumber"]), name[:250], currency)


def year(row: Any) -> Span:
    return _span(_year_name(row["year"]), row)


def period(row: Any) -> Span:
    return _span(str(_number(row["periodNumber"])), row)


def journal(row: Any) -> Journal:
    restriction = row.get("settings", {}).get("entryTypeRestrictedTo", "")
    return Journal(_number(row["journalNumber"]), _text(restriction))


def account(body: Any) -> Account:
    _number(body["accountNumber"])
    return Account(
        _text(body.get("accountType", "profitAndLoss")),
        bool(body.get("barred")),
        bool(body.get("blockDirectEntries")),
        _text(body.get("vatAccount", {}).get("vatCode", "")),
    )


def vat_code(row: Any) -> VatCode:
    rate = _amount(row.get("ratePercentage", 0)) / 100
    return VatCode(_text(row["vatCode"]), rate, bool(row.get("barred")))


def party(row: Any, kind: str) -> tuple[int, bool]:
    """A customer's or supplier's number, and whether it is barred."""
    return _number(row[f"{kind}Number"]), bool(row.get("barred"))


def voucher_number(body: Any) -> int:
    """The live service answers with an array, although its schema describes one object."""
    return _number((body[0] if isinstance(body, list) else body)["voucherNumber"])


def draft_entry(row: Any, journal_number: int) -> Entry | None:
    """None for an entry that is not ours."""
    if not (marker := _marker(row)):
        return None
    voucher = row["voucher"]
    name = _year_name(voucher["accountingYear"]["year"])
    place = Place(name, _number(voucher["voucherNumber"]), journal_number)
    return Entry(marker=marker, place=place, party=_party_of(row))


def booked_entry(row: Any, year_name: str) -> Entry | None:
    if not (marker := _marker(row)):
        return None
    return Entry(
        marker=marker,
        place=Place(year_name, _number(row["voucherNumber"]), None),
        account=_number(row["account"]["accountNumber"]),
        party=_party_of(row),
        remainder=_amount(row["remainder"]) if "remainder" in row else None,
    )


def has_pages(body: Any) -> bool:
    return _amount(body.get("pages", 0)) > 0


def lists_document(body: Any, place: Place) -> bool:
    found = [
        (_year_name(row["accountingYear"]), _number(row["voucherNumber"]))
        for row in _list(body.get("items") or [])
    ]
    return (place.year, place.number) in found


def _refusal(body: Any, status: int) -> Refused:
    heading = _text(body.get("message") or body.get("detail") or body["title"])
    details = " ".join(dict.fromkeys(_messages(body.get("errors"))))
    return Refused(
        f"{heading} {details}".strip()[:_MESSAGE_LENGTH],
        status=status,
        code=_text(str(body.get("errorCode", "")))[:100],
        log_id=_text(str(body.get("logId") or body.get("traceId") or ""))[:100],
    )


def _messages(errors: Any) -> Iterator[str]:
    """`errors` is a tree that mirrors the request, or a list of sentences."""
    if isinstance(errors, list):
        for each in errors:
            yield from [_text(each)] if isinstance(each, str) else _messages(each)
    elif isinstance(errors, dict):
        if isinstance(errors.get("message"), str):
            yield _text(errors["message"])
        for name, inner in errors.items():
            yield from () if name == "value" else _messages(inner)


def _retry_after(header: str) -> float:
    try:
        if header.strip().isdecimal():
            return min(int(header), LONGEST_WAIT_SECONDS)
        seconds = (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError, OverflowError):
        return 0
    return min(max(seconds, 0), LONGEST_WAIT_SECONDS)


def _marker(row: Any) -> str:
    # An entry may lack a text, but something without an amount is no entry.
    _amount(row["amount"])
    found = MARKER.search(_text(row.get("text", "")))
    return found[0][:4].upper() + found[0][4:].lower() if found else ""


def _party_of(row: Any) -> int | None:
    kind = next((each for each in ("customer", "supplier") if each in row), None)
    return party(row[kind], kind)[0] if kind else None


def _span(name: str, row: Any) -> Span:
    first, last = (date.fromisoformat(row[key]) for key in ("fromDate", "toDate"))
    return Span(name, first, last, bool(row.get("closed")))


def _year_name(value: Any) -> str:
    if not 0 < len(name := _text(value)) <= 20:
        raise ValueError(name)
    return name


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise TypeError(value)
    return value


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    return storable(value)


def _amount(value: Any) -> Decimal:
    if type(value) not in (int, Decimal):
        raise TypeError(value)
    return Decimal(value)


def _number(value: Any) -> int:
    if not 0 <= _amount(value) <= LARGEST_NUMBER or value % 1:
        raise ValueError(value)
    return int(value)
