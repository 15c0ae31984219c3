"""What the uploads mean for their invoice, and for the alerts on the console's home page."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.alerts import raise_alert, resolve_alert
from accounts.models import Alert, Company
from economics_sync.models import Cause, EconomicsUpload
from invoicing.models import Invoice

Status = Invoice.EconomicsStatus
Voucher = EconomicsUpload.Voucher

PDF_FAILURES_BEFORE_ALERT = 5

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
    invoice = Invoice.objects.filter(id=invoice_id)
    before = invoice.select_for_update(no_key=True).values_list("economics_status", flat=True).get()
    uploads = EconomicsUpload.objects.filter(invoice=invoice_id).order_by("-upload_type")
    status = _status_of(list(uploads.values_list("voucher_status", flat=True)))
    if status != before:
        invoice.update(economics_status=status)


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
