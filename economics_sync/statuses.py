"""What the uploads mean for their invoice, and for the alerts on the console's home page."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts import sql
from accounts.alerts import raise_alert, resolve_alert
from accounts.models import Alert, Company
from economics_sync.models import Cause, EconomicsUpload
from invoicing.models import Invoice

Status = Invoice.EconomicsStatus
Voucher = EconomicsUpload.Voucher

PDF_FAILURES_BEFORE_ALERT = 5

_LOCK = "SELECT economics_status FROM invoicing_invoice WHERE id = %(id)s FOR NO KEY UPDATE"
_VOUCHERS = """
    SELECT voucher_status FROM economics_sync_economicsupload
    WHERE invoice_id = %(id)s ORDER BY upload_type DESC
"""
_UPDATE = "UPDATE invoicing_invoice SET economics_status = %(status)s WHERE id = %(id)s"

_ALERTS = {
    "economics_upload_failed": (
        Q(status="FAILED") & (Q(next_attempt_at=None) | Q(cause=Cause.ACCESS)),
        _("Invoices could not be uploaded to e-conomic, and wait for you."),
    ),
    "economics_attachment_failed": (
        Q(attachment_status="FAILED", attachment_failures__gte=PDF_FAILURES_BEFORE_ALERT),
        _("PDFs could not be attached to their vouchers in e-conomic. Fiscal keeps trying."),
    ),
    "economics_voucher_missing": (
        Q(next_check_at__isnull=False, voucher_status=Voucher.MISSING),
        _("Vouchers that Fiscal uploaded are no longer in e-conomic."),
    ),
}


def update_invoice(invoice_id: UUID) -> None:
    """Call in the transaction that changed an upload. The lock orders the two sides' changes."""
    invoice = {"id": invoice_id}
    [(before,)] = sql.fetch(_LOCK, invoice)
    status = _status_of([voucher for (voucher,) in sql.fetch(_VOUCHERS, invoice)])
    if status != before:
        sql.execute(_UPDATE, {**invoice, "status": str(status)})


def _status_of(vouchers: Sequence[str]) -> str:
    """The issuer's comes first, and its books hold the receivable. Empty means not uploaded."""
    if not all(vouchers):
        return Status.PARTIALLY_UPLOADED if any(vouchers) else Status.PENDING
    return vouchers[0] if vouchers[0] in (Voucher.BOOKED, Voucher.PAID) else Status.UPLOADED


def raise_alerts(upload: EconomicsUpload) -> None:
    """Call once something has gone wrong with it."""
    for code, (condition, message) in _ALERTS.items():
        if EconomicsUpload.objects.filter(condition, id=upload.id).exists():
            raise_alert(upload.company, code, message, target=upload)


def resolve_alerts(company: Company) -> None:
    """Those for which no upload gives cause any more."""
    still_open = Alert.objects.filter(company=company, code__in=_ALERTS, resolved_at=None)
    for code in still_open.values_list("code", flat=True):
        if not company.economics_uploads.filter(_ALERTS[code][0]).exists():
            resolve_alert(company, code)
