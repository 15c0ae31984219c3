"""The buyer's pages. The token in the address is all that guards them."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.translation.trans_real import parse_accept_lang_header
from django.views.decorators.http import require_safe

from accounts.api.problems import problem_for
from accounts.errors import Conflict
from adapters.errors import ServiceError
from adapters.printing import File, Labelled
from invoicing.api.presenters import presentable
from invoicing.fiscal.files import has_legal_file, legal_file
from invoicing.models import FiscalRecord, Invoice
from invoicing.printing import pdf
from invoicing.printing.contents import Contents
from invoicing.printing.words import LANGUAGES, words_in

REFRESH_SECONDS = 30
PRIVATE = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex, nofollow",
}
NO_SCRIPTS = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"

Answer = Callable[[HttpRequest, Invoice], HttpResponse]


def file_response(file: File) -> HttpResponse:
    """Only a PDF opens in the browser: a legal file holds users' text, and XML can run scripts."""
    disposition = content_disposition_header(file.media_type != pdf.MEDIA_TYPE, file.name)
    return HttpResponse(file.content, file.media_type, headers={"Content-Disposition": disposition})


def _by_token(answer: Answer) -> Callable[..., HttpResponse]:
    @require_safe
    def view(request: HttpRequest, token: str) -> HttpResponse:
        invoice = presentable().filter(receipt_token=token, status__in=Invoice.ISSUED).first()
        try:
            response = answer(request, invoice) if invoice else _unknown(request)
        except (Conflict, ServiceError) as refusal:
            problem = problem_for(refusal)
            assert problem is not None
            response = problem.plain_response()
        for name, value in PRIVATE.items():
            response[name] = value
        return response

    return view


@_by_token
def status_page(request: HttpRequest, invoice: Invoice) -> HttpResponse:
    contents = Contents(invoice, _browser_language(request))
    record, state = invoice.record, contents.state
    is_pending = record.state in FiscalRecord.UNSETTLED
    context = {
        **contents.summary(),
        "state": state,
        "heading": contents.words[state],
        "explanation": contents.words[f"{state}_notice"],
        "progress": _progress(contents, record) if is_pending else (),
        "refresh": REFRESH_SECONDS if is_pending else 0,
        "is_test": not invoice.live,
        "base": request.path,
        "has_legal_file": has_legal_file(invoice),
        "verification_url": contents.receipt and contents.receipt.verification_url,
    }
    return _page(request, context)


@_by_token
def invoice_download(request: HttpRequest, invoice: Invoice) -> HttpResponse:
    return file_response(pdf.invoice_file(invoice))


@_by_token
def basket_download(request: HttpRequest, invoice: Invoice) -> HttpResponse:
    return file_response(pdf.basket_file(invoice))


@_by_token
def legal_download(request: HttpRequest, invoice: Invoice) -> HttpResponse:
    return file_response(legal_file(invoice))


def _progress(contents: Contents, record: FiscalRecord) -> Labelled:
    words, next_try = contents.words, record.next_attempt_at
    rows = [
        (words["authority"], contents.regime.profile.authority),
        (words["retries"], str(record.attempts + record.signing_attempts)),
    ]
    if next_try:
        local = next_try.astimezone(contents.invoice.location.zone)
        rows.append((words["next_try"], contents.style.moment(local)))
    return tuple(rows)


def _unknown(request: HttpRequest) -> HttpResponse:
    language = _browser_language(request) or "en"
    words = words_in(language)
    context = {"heading": words["unknown"], "explanation": words["unknown_notice"]}
    return _page(request, {**context, "language": language, "state": "unknown"}, status=404)


def _page(request: HttpRequest, context: dict[str, object], status: int = 200) -> HttpResponse:
    response = render(request, "printing/status.html", context, status=status)
    response["Content-Language"] = str(context["language"])
    response["Content-Security-Policy"] = NO_SCRIPTS
    return response


def _browser_language(request: HttpRequest) -> str:
    accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
    wanted = (tag.partition("-")[0] for tag, _weight in accepted)
    return next((language for language in wanted if language in LANGUAGES), "")
