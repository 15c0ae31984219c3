"""The uploads on their invoice's pages."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console import Call, Event
from economics_sync.admin.uploads import RETRY, retry
from economics_sync.models import EconomicsUpload
from economics_sync.retries import can_be_retried
from invoicing.models import Invoice

ATTEMPTS_SHOWN = 10
_LABEL = _("Retry now in e-conomic")


def _has_work_left(invoice: Invoice) -> bool:
    is_connected = invoice.economics_status != Invoice.EconomicsStatus.NA
    return is_connected and any(map(can_be_retried, invoice.economics_uploads.all()))


@console.extends(Invoice)
@console.row_action(_LABEL, RETRY, when=_has_work_left, icon="refresh")
def retry_economics(call: Call) -> None:
    retry(call, call.row.economics_uploads.all())


@console.extends(Invoice)
@console.bulk_action(_LABEL, RETRY)
def retry_economics_selected(call: Call) -> None:
    retry(call, EconomicsUpload.objects.filter(invoice__in=call.rows.values("id")))


@console.timeline_of(Invoice)
def uploads_of(invoice: Invoice) -> Iterator[Event]:
    if invoice.economics_status == Invoice.EconomicsStatus.NA:
        return
    for upload in invoice.economics_uploads.select_related("company"):
        address = console.url_of(upload)
        yield Event(upload.created_at, _("Queued for e-conomic"), upload.company, "", address)
        for attempt in upload.attempts.reverse()[:ATTEMPTS_SHOWN]:
            tone = "success" if attempt.succeeded else "warning"
            text = f"e-conomic · {upload.company}"
            yield Event(attempt.created_at, text, attempt.message, tone, address)
