"""The export, made while it is sent: only one batch of documents is in memory at a time."""

from collections.abc import Iterator
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import Q, QuerySet
from django.http import StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from accounts import audit
from accounts.actors import Actor
from accounts.api.rendering import to_json
from accounts.models import Account, Company
from invoicing.api.presenters import present_invoice, present_payment, presentable
from invoicing.fiscal.files import folder_of, has_legal_file, legal_file, safe_name
from invoicing.models import Invoice, RecordVersion

BATCH = 100
_EXTENSIONS = {"json": "json", "xml": "xml", "pdf": "pdf", "jose": "jws"}

Entry = tuple[str, bytes]


def download(actor: Actor, account: Account, **filters: Any) -> StreamingHttpResponse:
    """`filters` are lookups on invoices."""
    audit.record(actor, "account.exported", account, changes=filters)
    invoices = presentable().visible_to(actor)  # type: ignore[attr-defined]
    issued = invoices.filter(account=account, status__in=Invoice.ISSUED, **filters)
    name = f"fiscal-export-{timezone.now():%Y-%m-%d}.zip"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return StreamingHttpResponse(
        _zipped(_entries(account, issued)), "application/zip", headers=headers
    )


def _entries(account: Account, invoices: QuerySet[Invoice]) -> Iterator[Entry]:
    counts: dict[Company, int] = {}
    for invoice in _in_batches(invoices.prefetch_related("payments", "record__versions")):
        counts[invoice.company] = counts.get(invoice.company, 0) + 1
        month = f"{folder_of(invoice.company)}/{invoice.issue_date:%Y-%m}"
        folder = f"{month}/{safe_name(invoice.invoice_number)}"
        yield from ((f"{folder}/{name}", content) for name, content in _files_of(invoice))
    for company in counts:
        for certificate in company.certificates.only("company", "public_pem"):
            yield (
                f"{folder_of(company)}/certificates/{certificate.id}.pem",
                certificate.public_pem.encode(),
            )
    # Last, so that an export which has it is known to be whole.
    documents = {folder_of(company): count for company, count in counts.items()}
    manifest = {"account_id": account.id, "exported_at": timezone.now(), "documents": documents}
    yield "manifest.json", to_json(manifest)


def _files_of(invoice: Invoice) -> Iterator[Entry]:
    payments = [present_payment(payment) for payment in invoice.payments.all()]
    yield "invoice.json", to_json({**present_invoice(invoice), "payments": payments})
    for version in invoice.record.versions.all():
        yield f"versions/{version.number}.{_extension(version)}", bytes(version.content)
    if has_legal_file(invoice):
        file = legal_file(invoice)
        yield safe_name(file.name), file.content


def _in_batches(invoices: QuerySet[Invoice]) -> Iterator[Invoice]:
    """By key rather than by cursor, so that a slow download keeps no transaction open."""
    later = Q()
    while batch := list(invoices.filter(later).order_by("created_at", "id")[:BATCH]):
        yield from batch
        last = batch[-1]
        later = Q(created_at__gte=last.created_at) & ~Q(created_at=last.created_at, id__lte=last.id)


def _extension(version: RecordVersion) -> str:
    return next(
        (ending for word, ending in _EXTENSIONS.items() if word in version.media_type), "bin"
    )


class _Pipe:
    """Takes what `ZipFile` writes. Having no `seek` makes that write in streaming form."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, piece: bytes, /) -> int:
        self._pieces.append(piece)
        return len(piece)

    def drain(self) -> bytes:
        written, self._pieces = b"".join(self._pieces), []
        return written

    def flush(self) -> None: ...

    def close(self) -> None: ...


def _zipped(entries: Iterator[Entry]) -> Iterator[bytes]:
    pipe = _Pipe()
    with ZipFile(pipe, "w", ZIP_DEFLATED) as archive:
        for name, content in entries:
            archive.writestr(name, content)
            yield pipe.drain()
    yield pipe.drain()
