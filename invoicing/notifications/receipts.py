"""The buyer's copy, mailed once the authority has accepted the document."""

from contextlib import suppress
from uuid import UUID

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from accounts import sql
from accounts.notifications.mail import Letter, queue_mail, write
from invoicing.api.presenters import presentable
from invoicing.fiscal.files import legal_file
from invoicing.fiscal.snapshots import amended, document_of, view_of
from invoicing.models import Invoice
from invoicing.printing import pdf

KIND = "receipt"

_ADDRESS = """
    COALESCE(
        NULLIF(invoice.customer_context ->> 'email', ''),
        COALESCE(record.amendments -> 'buyer', invoice.buyer) ->> 'email'
    )
"""
_WITH_ADDRESS = f"""
    SELECT invoice.id, {_ADDRESS}
    FROM invoicing_invoice invoice
    JOIN invoicing_fiscalrecord record ON record.invoice_id = invoice.id
    WHERE invoice.id = ANY(%(ids)s::uuid[]) AND {_ADDRESS} <> ''
"""


def queue_for(invoice_ids: list[UUID]) -> None:
    """Queue the buyer's copy of each of these invoices that has a valid e-mail address."""
    addresses = dict(sql.fetch(_WITH_ADDRESS, {"ids": invoice_ids}))
    for invoice in Invoice.objects.filter(id__in=addresses) if addresses else ():
        # A bad address must not undo the verdict that is being stored.
        with suppress(ValidationError):
            validate_email(addresses[invoice.id][:254])
            queue_mail(KIND, invoice, addresses[invoice.id][:254])


def compose(invoice_id: UUID) -> Letter:
    invoice = presentable().get(id=invoice_id)
    regime = invoice.company.regime_class
    issuer = amended(invoice, "issuer")
    context = {
        "seller": " ".join((issuer["trade_name"] or issuer["legal_name"]).split()),
        "title": " ".join(
            regime.layout(document_of(invoice), view_of(invoice.record)).title.split()
        ),
        "number": invoice.record.legal_number or invoice.invoice_number,
        "invoice": invoice,
        "page": f"{settings.FISCAL_BASE_URL}/receipts/{invoice.receipt_token}",
    }
    subject, text = write("receipt", regime.profile.language, context)
    attachments = [legal_file(invoice)]
    if attachments[0].media_type != pdf.MEDIA_TYPE:
        attachments.append(pdf.invoice_file(invoice))
    return Letter(subject=subject, text=text, reply_to=issuer["email"], attachments=attachments)
