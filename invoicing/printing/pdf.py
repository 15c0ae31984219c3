"""An invoice's PDFs, rendered on first request and then kept. Both raise `SetupProblem` where
the server lacks Pango."""

import re
from collections.abc import Callable
from hashlib import sha256

from django.template.loader import render_to_string

from adapters.printing import File
from invoicing.fiscal.snapshots import record_or_none
from invoicing.models import Invoice
from invoicing.printing import engine
from invoicing.printing.contents import Contents
from invoicing.printing.keeping import kept

MEDIA_TYPE = "application/pdf"


def invoice_pdf(invoice: Invoice) -> bytes:
    contents = Contents(invoice)
    html = render_to_string("printing/invoice.html", contents.for_invoice())

    def render() -> bytes:
        pdf = engine.to_pdf(html, variant=contents.layout.pdf_variant)
        return contents.regime.finish_pdf(pdf, contents.record) if contents.record else pdf

    return _kept(invoice, "invoice", html, render)


def basket_pdf(invoice: Invoice) -> bytes:
    html = render_to_string("printing/basket.html", Contents(invoice).for_basket())
    return _kept(invoice, "basket", html, lambda: engine.to_pdf(html))


def invoice_file(invoice: Invoice) -> File:
    """Named after the fiscal id, as El Salvador demands (Normativa 11)."""
    record = record_or_none(invoice)
    stem = re.sub(r"[^\w.-]+", "-", (record and record.fiscal_id) or invoice.invoice_number)
    return File(f"{stem}.pdf", MEDIA_TYPE, invoice_pdf(invoice))


def basket_file(invoice: Invoice) -> File:
    return File(f"{invoice.invoice_number}-basket.pdf", MEDIA_TYPE, basket_pdf(invoice))


def _kept(invoice: Invoice, kind: str, html: str, render: Callable[[], bytes]) -> bytes:
    """The name follows the version, the state and all that is printed, so none goes stale."""
    record = record_or_none(invoice)
    if record is None:
        return render()
    version = record.version.number if record.version else 0
    name = f"v{version}-{record.state}-{sha256(html.encode()).hexdigest()[:16]}.pdf"
    return kept(f"pdf/{invoice.issue_date:%Y/%m/%d}/{invoice.id}/{kind}", name, render)
