"""The REST API, and the Documents service of the newer API under the same prefix."""

from collections.abc import Iterable
from email import message_from_bytes, policy
from hashlib import sha256
from typing import Any

from sandbox.economic import agreements, checks, ledger, lists
from sandbox.economic.books import Books
from sandbox.economic.errors import NO_SUCH_RECORD, Json, fault, invalid, refusal
from sandbox.messages import Refusal, Request, Response, json_response
from sandbox.service import route
from sandbox.world import World

KEY_SECONDS = 3600
LARGEST_UPLOAD = 9_000_000
FILE_SIGNATURES = (b"%PDF-", b"\xff\xd8\xff", b"\x89PNG", b"GIF8")

_JOURNAL = r"/journals/(?P<journal>\d+)"
_ATTACHMENT = rf"{_JOURNAL}/vouchers/(?P<year>[^/]+)-(?P<number>\d+)/attachment"
_YEAR = "/accounting-years/(?P<year>[^/]+)"
_DOCUMENTS = r"/documentsapi/v4\.0\.1/AttachedDocuments"


class Economic(Books):
    name = "economic"
    default_options = {
        "retry_after": 0,
        "largest_page": lists.LARGEST_PAGE,
        "text_filter": "honoured",
        "no_attachment_is_404": False,
    }
    """With `retry_after`, every call gets 429. `text_filter` may be `refused` or `ignored`."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.keys = self.table("keys")

    @route("GET", "/self")
    def agreement(self, request: Request) -> Response:
        agreement = self._authenticate(request)
        return json_response(
            {
                "agreementNumber": agreement["agreementNumber"],
                "company": {"name": agreement["name"]},
                "settings": {"baseCurrency": agreement["baseCurrency"]},
                "self": lists.link("/self"),
            }
        )

    @route("GET", "/accounting-years")
    def years(self, request: Request) -> Response:
        years = agreements.years(self._authenticate(request), self.world.now().date())
        return self._list(request, years, "year", "fromDate", "toDate")

    @route("GET", f"{_YEAR}/periods")
    def periods(self, request: Request, year: str) -> Response:
        agreement = self._authenticate(request)
        periods = agreements.periods(agreement, self._year(agreement, year))
        return self._list(request, periods, "periodNumber", "fromDate", "toDate")

    @route("GET", "/journals")
    def journals(self, request: Request) -> Response:
        journals = [
            {
                "journalNumber": int(number),
                "name": f"Journal {number}",
                "settings": {"entryTypeRestrictedTo": only} if only else {},
            }
            for number, only in self._authenticate(request)["journals"].items()
        ]
        return self._list(request, journals, "journalNumber", "name")

    @route("GET", "/vat-accounts")
    def vat_codes(self, request: Request) -> Response:
        return self._list(request, agreements.vat_accounts(self._authenticate(request)))

    @route("GET", r"/accounts/(?P<number>\d+)")
    def account(self, request: Request, number: str) -> Response:
        if found := agreements.account(self._authenticate(request), int(number)):
            return json_response(found)
        raise refusal(404, f"Account '{number}' not found.")

    @route("GET", "/(?P<kind>customer|supplier)s")
    def parties(self, request: Request, kind: str) -> Response:
        numbers = self._authenticate(request)[f"{kind}s"]
        rows = [{f"{kind}Number": each, "name": f"{kind.title()} {each}"} for each in numbers]
        return self._list(request, rows, f"{kind}Number", "name")

    @route("POST", f"{_JOURNAL}/vouchers", submission=True)
    def create_voucher(self, request: Request, journal: str) -> Response:
        agreement = self._authenticate(request)
        if "Idempotency-Key" not in request.headers:
            return self._create(request, agreement, journal)
        key = f"{agreement['agreementNumber']}/{request.headers['Idempotency-Key']}"
        now, digest = self.world.now().timestamp(), sha256(request.body).hexdigest()
        earlier = self.keys.get(key)
        if earlier and now < earlier["at"] + KEY_SECONDS:
            return _replay(earlier, request.path, digest)
        try:
            response = self._create(request, agreement, journal)
        except Refusal as refused:
            # Unconfirmed, so the worse case is assumed: a refusal is remembered too.
            response = refused.response
        reply = {"status": response.status, "body": response.body.decode()}
        self.keys[key] = {"at": now, "path": request.path, "digest": digest, **reply}
        return response

    @route("GET", f"{_JOURNAL}/entries")
    def draft_entries(self, request: Request, journal: str) -> Response:
        agreement = self._authenticate(request)
        vouchers = self.vouchers_of(agreement, journal=self._journal(agreement, journal))
        return self._entries(request, (e for row in vouchers for e in ledger.draft_entries(row)))

    @route("GET", f"{_YEAR}/entries")
    def booked_entries(self, request: Request, year: str) -> Response:
        agreement = self._authenticate(request)
        vouchers = self.vouchers_of(
            agreement, journal=None, year=self._year(agreement, year)["year"]
        )
        entries = (entry for row in vouchers for entry in ledger.booked_entries(row))
        return self._entries(request, entries, "voucherNumber")

    @route("GET", _ATTACHMENT)
    def attachment(self, request: Request, **place: str) -> Response:
        pages = self._draft(request, **place)["attachments"]
        if not pages and self.options["no_attachment_is_404"]:
            raise refusal(404, "Attachment not found.")
        return json_response({"pages": pages, "self": lists.link(request.path)})

    @route("POST", f"{_ATTACHMENT}/file")
    @route("PATCH", f"{_ATTACHMENT}/file")
    def attach(self, request: Request, **place: str) -> Response:
        voucher = self._draft(request, **place)
        _check_file(request, next(iter(_parts(request).values()), b""))
        if voucher["attachments"] and request.method == "POST":
            raise refusal(400, "Voucher already has attachment")
        self.change(voucher, attachments=voucher["attachments"] + 1)
        return Response(201)

    @route("GET", _DOCUMENTS)
    def attached_documents(self, request: Request) -> Response:
        items = [
            {"accountingYear": row["year"], "voucherNumber": row["number"]}
            for row in self.vouchers_of(self._authenticate(request))
            if row["attachments"]
        ]
        found = lists.matching(request, items, ("accountingYear", "voucherNumber"))
        return json_response({"items": found[: lists.LARGEST_PAGE]})

    @route("POST", _DOCUMENTS)
    def attach_document(self, request: Request) -> Response:
        """Whether a second file is refused here is unconfirmed, so it is added."""
        agreement, parts = self._authenticate(request), _parts(request)
        _check_file(request, parts.get("File", b""))
        named = parts.get("AccountingYear", b"").decode(), parts.get("VoucherNumber", b"").decode()
        for voucher in self.vouchers_of(agreement):
            if (voucher["year"], str(voucher["number"])) == named:
                self.change(voucher, attachments=voucher["attachments"] + 1)
                return json_response({"number": int(voucher["key"])}, 201)
        raise Refusal(json_response({"title": "The voucher does not exist.", "status": 400}, 400))

    def _create(self, request: Request, agreement: Json, journal: str) -> Response:
        number = self._journal(agreement, journal)
        if request.headers.get_content_type() != "application/json":
            raise refusal(415, "The body must be application/json.")
        try:
            body = request.json()
        except ValueError:
            raise refusal(400, "The body is not JSON.") from None
        if request.must_reject:
            missing = {
                "arrayIndex": 0,
                "contraAccount": fault("Account not found.", NO_SUCH_RECORD),
            }
            raise invalid({"entries": {"items": [missing]}})
        if reference := self.world.schemas.folder_for("economic"):
            checks.check_schema(body, reference)
        entries = checks.accepted_entries(body, agreement, journal, self.world.now().date())
        owner, year = agreement["agreementNumber"], body["accountingYear"]["year"]
        voucher = {
            "key": str(len(self.documents) + 1),
            "state": "accepted",
            "payload": request.body.decode(),
            "agreement": owner,
            "journal": number,
            "year": year,
            "number": self.next_number(owner, number, year),
            "entries": entries,
            "attachments": 0,
            "paid": "0",
        }
        self.change(voucher)
        return json_response([ledger.as_created(voucher)], 201)

    def _authenticate(self, request: Request) -> Json:
        agreement: Json = self.agreements.get(request.headers.get("X-AgreementGrantToken", ""), {})
        secret = request.headers.get("X-AppSecretToken")
        if not agreement or agreement["revoked"] or secret != agreement["appSecretToken"]:
            raise refusal(401, "The tokens do not correspond to a valid grant.")
        if seconds := self.options["retry_after"]:
            raise refusal(429, "Too many requests.", retry_after=seconds)
        return agreement

    def _journal(self, agreement: Json, journal: str) -> int:
        if journal not in agreement["journals"]:
            raise refusal(404, f"Journal '{journal}' not found.")
        return int(journal)

    def _year(self, agreement: Json, in_path: str) -> Json:
        for year in agreements.years(agreement, self.world.now().date()):
            if year["year"] == agreements.from_path(in_path):
                return year
        raise refusal(404, "Accounting year not found.")

    def _draft(self, request: Request, *, journal: str, year: str, number: str) -> Json:
        """Whether this path reaches a booked voucher is unconfirmed, so here it does not."""
        place = {"journal": int(journal), "year": agreements.from_path(year), "number": int(number)}
        for voucher in self.vouchers_of(self._authenticate(request), **place):
            return voucher
        raise refusal(404, "Voucher not found.")

    def _entries(self, request: Request, entries: Iterable[Json], *filterable: str) -> Response:
        treatment = self.options["text_filter"]
        if treatment == "ignored" and request.query.get("filter", "").startswith("text$"):
            request.query = {**request.query, "filter": ""}
        text = () if treatment == "refused" else ("text",)
        return self._list(request, entries, "date", "amount", *text, *filterable)

    def _list(self, request: Request, rows: Iterable[Json], *filterable: str) -> Response:
        return lists.collection(request, rows, filterable, most=self.options["largest_page"])


def _replay(earlier: Json, path: str, digest: str) -> Response:
    if earlier["path"] != path:
        raise refusal(400, "The key was used with another URL.", errorCode="URLChanged")
    if earlier["digest"] != digest:
        raise refusal(400, "The key was used with another body.", errorCode="PayloadChanged")
    cached = {"X-ResultFromCache": "true"}
    return Response(earlier["status"], earlier["body"].encode(), "application/json", cached)


def _parts(request: Request) -> dict[Any, Any]:
    if request.headers.get_content_type() != "multipart/form-data":
        raise refusal(415, "The body must be multipart/form-data.")
    heading = f"Content-Type: {request.headers['Content-Type']}\r\n\r\n".encode()
    message = message_from_bytes(heading + request.body, policy=policy.HTTP)
    return {
        part.get_param("name", header="content-disposition"): part.get_payload(decode=True)
        for part in message.iter_parts()
    }


def _check_file(request: Request, content: bytes) -> None:
    if len(request.body) > LARGEST_UPLOAD:
        raise refusal(400, "A request may hold at most 9.0 MB.")
    if request.must_reject or not content.startswith(FILE_SIGNATURES):
        raise refusal(400, "The file is not a PDF, JPEG, PNG or GIF.")
