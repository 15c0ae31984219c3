"""The calls to one agreement, that is, to one company's books."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar
from urllib.parse import urlencode

from urllib3 import encode_multipart_formdata

from adapters.economic import replies
from adapters.economic.endpoints import DOCUMENTS_PATH, SERVICE, Hosts, in_path
from adapters.economic.replies import Account, Agreement, Entry, Journal, Place, Refused, Span
from adapters.errors import Unavailable
from adapters.messages import Message
from adapters.printing import File
from adapters.wire import Call, Reply, Wire

PAGE_SIZE = 1000
MOST_PAGES = 1000
MOST_FILTER_VALUES = 200
ALREADY_ATTACHED = "already has attachment"

Row = TypeVar("Row")


@dataclass(frozen=True, slots=True)
class Tokens:
    app_secret: str = field(repr=False)
    agreement_grant: str = field(repr=False)


class Client:
    def __init__(self, hosts: Hosts, tokens: Tokens, wire: Wire) -> None:
        self._hosts, self._tokens, self._wire = hosts, tokens, wire

    def agreement(self) -> Agreement:
        return replies.read(self._get("agreement", "/self"), replies.agreement)

    def years(self) -> list[Span]:
        return self._all("years", "/accounting-years", replies.year)

    def periods(self, year: str) -> list[Span]:
        return self._all("periods", f"/accounting-years/{in_path(year)}/periods", replies.period)

    def journals(self) -> list[Journal]:
        return self._all("journals", "/journals", replies.journal)

    def vat_codes(self) -> list[replies.VatCode]:
        return self._all("vat_codes", "/vat-accounts", replies.vat_code)

    def account(self, number: int) -> Account | None:
        reply = self._get_if_there("account", f"/accounts/{number}")
        return replies.read(reply, replies.account) if reply else None

    def usable_parties(self, kind: str, numbers: Sequence[int]) -> set[int]:
        """Those that exist and are not barred. `kind` is `customer` or `supplier`."""
        parse = partial(replies.party, kind=kind)
        return {
            number
            for condition in one_of(f"{kind}Number", numbers)
            for number, barred in self._all(f"{kind}s", f"/{kind}s", parse, condition)
            if not barred
        }

    def create_voucher(self, journal: int, body: bytes, key: str) -> int:
        """Returns its number. e-conomic remembers `key` for one hour only."""
        headers = {"Content-Type": "application/json", "Idempotency-Key": key}
        url = f"{self._hosts.rest}/journals/{journal}/vouchers"
        reply = self._call("create_voucher", "POST", url, headers, body, logged=True)
        return replies.read(reply, replies.voucher_number)

    def draft_entries(self, journal: int, condition: str) -> list[Entry]:
        parse = partial(replies.draft_entry, journal_number=journal)
        found = self._all("draft_entries", f"/journals/{journal}/entries", parse, condition)
        return [entry for entry in found if entry]

    def booked_entries(self, year: str, condition: str) -> list[Entry]:
        parse = partial(replies.booked_entry, year_name=year)
        path = f"/accounting-years/{in_path(year)}/entries"
        return [entry for entry in self._all("booked_entries", path, parse, condition) if entry]

    def has_attachment(self, place: Place) -> bool:
        if place.journal is not None:
            reply = self._get_if_there("attachment", _attachment_path(place))
            return reply is not None and replies.read(reply, replies.has_pages)
        query = urlencode({"filter": f"voucherNumber$eq:{place.number}"})
        reply = self._call("documents", "GET", f"{self._hosts.apis}{DOCUMENTS_PATH}?{query}")
        return replies.read(reply, partial(replies.lists_document, place=place))

    def attach(self, place: Place, file: File) -> None:
        """Never by PATCH, which would append the pages again."""
        part = (file.name, file.content, file.media_type)
        form: dict[str, Any] = {"file": part}
        if place.journal is not None:
            url = f"{self._hosts.rest}{_attachment_path(place)}/file"
        else:
            # Only the Documents service is known to reach a booked voucher.
            url = f"{self._hosts.apis}{DOCUMENTS_PATH}"
            form = {"File": part, "VoucherNumber": str(place.number), "AccountingYear": place.year}
        body, content_type = encode_multipart_formdata(form)
        try:
            self._call("attach", "POST", url, {"Content-Type": content_type}, body)
        except Refused as refusal:
            if ALREADY_ATTACHED not in str(refusal):
                raise

    def _all(
        self, operation: str, path: str, parse: Callable[[Any], Row], condition: str = ""
    ) -> list[Row]:
        """Counts the pages itself: following a link could take the tokens to another host."""
        found: list[Row] = []
        query = {"pagesize": PAGE_SIZE, **({"filter": condition} if condition else {})}
        for skipped in range(MOST_PAGES):
            reply = self._get(operation, f"{path}?{urlencode({**query, 'skippages': skipped})}")
            rows, more = replies.read(reply, partial(replies.page, parse=parse))
            found += rows
            if not more:
                return found
        raise Unavailable(SERVICE, Message("e-conomic's list at %(path)s does not end.", path=path))

    def _get_if_there(self, operation: str, path: str) -> Reply | None:
        try:
            return self._get(operation, path)
        except Refused as refusal:
            if refusal.status == 404:
                return None
            raise

    def _get(self, operation: str, path: str) -> Reply:
        return self._call(operation, "GET", f"{self._hosts.rest}{path}")

    def _call(
        self,
        operation: str,
        method: str,
        url: str,
        headers: Mapping[str, str] | None = None,
        body: bytes = b"",
        *,
        logged: bool = False,
    ) -> Reply:
        """Only a voucher's bodies are `logged`. The others hold PDFs and the rest of the books."""
        tokens = {
            "X-AppSecretToken": self._tokens.app_secret,
            "X-AgreementGrantToken": self._tokens.agreement_grant,
        }
        call = Call(
            service=SERVICE,
            operation=operation,
            method=method,
            url=url,
            headers={**tokens, **(headers or {})},
            body=body,
            secrets=tuple(tokens.values()),
            confidential=not logged,
        )
        return replies.check(self._wire.call(call))


def one_of(name: str, numbers: Sequence[int]) -> Iterator[str]:
    """As many filters as it takes to ask for all the numbers."""
    for start in range(0, len(numbers), MOST_FILTER_VALUES):
        yield f"{name}$in:[{','.join(map(str, numbers[start : start + MOST_FILTER_VALUES]))}]"


def _attachment_path(place: Place) -> str:
    return f"/journals/{place.journal}/vouchers/{in_path(place.year)}-{place.number}/attachment"
