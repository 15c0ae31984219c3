from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console import Call, history
from accounts.models import Company, User
from economics_sync import retries, waits
from economics_sync.models import EconomicsUpload
from invoicing.models import Invoice

RETRY = console.Permission(
    (User.Role.OWNER, User.Role.FINANCE), "economics_sync.retry_economicsupload"
)
ATTEMPTS_SHOWN = 200

Status = EconomicsUpload.Status
_TONES = {"PENDING": "info", "SUCCESS": "success", "FAILED": "danger"}

history.VERBS.update(
    {
        "economics_upload.retried": _("Retried"),
        "economics_upload.repeated": _("Queued again, its voucher being missing"),
        "economics_upload.let_go": _("Left deleted"),
    }
)


def retry(call: Call, uploads: QuerySet[EconomicsUpload]) -> None:
    tally = retries.retry_now(call.actor, uploads)
    (call.warn if tally.failed else call.succeed)(tally.message)


def _is_missing(upload: EconomicsUpload) -> bool:
    return upload.voucher_status == EconomicsUpload.Voucher.MISSING


@admin.register(EconomicsUpload)
class UploadAdmin(console.ModelAdmin):
    list_display = ("number", "company", "state", "voucher", "pdf", "problem")
    list_filter = ("status", "company", "upload_type", "voucher_status", "attachment_status")
    search_fields = ("invoice__invoice_number",)
    search_help_text = _("Whole invoice number")
    sortable_by = ()
    fieldsets = (
        (None, {"fields": ("document", "books", "state", "next_step", "details")}),
        (_("History"), {"fields": ("attempts_made",)}),
    )

    state = console.badge_column("status", _TONES)

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).prefetch_related("invoice", "company")

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        if number := search_term.replace("\0", "").strip().upper():
            companies = console.visible(Company, console.actor_of(request))
            invoices = Invoice.objects.filter(company__in=companies, invoice_number=number)
            queryset = queryset.filter(invoice__in=invoices)
        return queryset, False

    @admin.display(description=_("invoice"))
    def number(self, upload: EconomicsUpload) -> str:
        shown = '<span class="whole">{}</span> <small class="muted">{}</small>'
        return format_html(shown, upload.invoice, upload.get_upload_type_display())

    @admin.display(description=_("invoice"))
    def document(self, upload: EconomicsUpload) -> str:
        return console.link(upload.invoice)

    @admin.display(description=_("in the books of"))
    def books(self, upload: EconomicsUpload) -> str:
        connection = getattr(upload.company, "economics_connection", None)
        name = f"{upload.company} ({upload.get_upload_type_display()})"
        return console.link(connection, name) if connection else name

    @admin.display(description=_("voucher"))
    def voucher(self, upload: EconomicsUpload) -> str:
        if upload.voucher_number is None:
            return ""
        tone = {"MISSING": "danger", "PAID": "success"}.get(upload.voucher_status, "")
        state = console.badge(upload.get_voucher_status_display(), tone)
        return format_html('<span class="whole">{} {}</span>', upload.voucher_number, state)

    @admin.display(description=_("PDF"))
    def pdf(self, upload: EconomicsUpload) -> str:
        if upload.status != Status.SUCCESS:
            return ""
        tone = _TONES.get(upload.attachment_status, "")
        return console.badge(upload.get_attachment_status_display(), tone)

    @admin.display(description=_("last error"))
    def problem(self, upload: EconomicsUpload) -> str:
        return upload.last_error or upload.attachment_error

    @admin.display(description=_("what happens next"))
    def next_step(self, upload: EconomicsUpload) -> str:
        connection = getattr(upload.company, "economics_connection", None)
        if connection is None or connection.paused:
            return gettext("The connection to e-conomic is paused or has been removed.")
        if _is_missing(upload):
            return gettext("Nothing. If it was deleted by mistake, upload it again.")
        if at := upload.next_attempt_at:
            return format_html(gettext("It is tried from {}."), console.moment(at))
        if upload.status == Status.FAILED:
            return gettext("It waits for you. Remove the cause, then retry.")
        if upload.next_attachment_at:
            return gettext("The PDF is attached once the authority has accepted the invoice.")
        if upload.next_check_at:
            return gettext("Fiscal watches the voucher until it is booked and paid.")
        return gettext("Nothing is left to do.")

    @admin.display(description=_("details"))
    def details(self, upload: EconomicsUpload) -> str:
        counts = {"done": upload.attempt_count, "total": waits.max_attempts()}
        return console.facts(
            [
                (_("Last error"), self.problem(upload)),
                (_("Automatic retries"), gettext("%(done)s of %(total)s") % counts),
                (_("Voucher"), self.voucher(upload)),
                (_("Accounting year"), upload.accounting_year),
                (_("PDF"), self.pdf(upload)),
                (_("Text to search for in e-conomic"), upload.marker),
            ]
        )

    @admin.display(description=_("attempts"))
    def attempts_made(self, upload: EconomicsUpload) -> str:
        lines = [
            (
                console.moment(attempt.created_at),
                attempt.get_step_display(),
                console.badge(attempt.get_cause_display(), "danger")
                if attempt.cause
                else console.badge(_("Done"), "success"),
                attempt.message,
                attempt.requested_by or _("Automatic"),
            )
            for attempt in upload.attempts.reverse()[:ATTEMPTS_SHOWN]
        ]
        return console.table((_("When"), _("What"), _("Outcome"), _("Details"), _("Who")), lines)

    @console.row_action(
        _("Retry now"), RETRY, when=retries.can_be_retried, icon="refresh", tone="primary"
    )
    def retry(self, call: Call) -> None:
        retry(call, EconomicsUpload.objects.filter(id=call.row.id))

    @console.bulk_action(_("Retry now"), RETRY)
    def retry_selected(self, call: Call) -> None:
        retry(call, EconomicsUpload.objects.filter(id__in=call.rows.values("id")))

    @console.row_action(
        _("Upload again"),
        RETRY,
        when=_is_missing,
        confirm=_(
            "Its voucher is in no journal and is not booked. Make sure that nobody has entered "
            "it by hand, or changed its text: it would then be in the books twice."
        ),
        icon="upload",
    )
    def upload_again(self, call: Call) -> str:
        retries.upload_again(call.actor, call.row)
        return gettext("The upload is queued.")

    @console.row_action(
        _("Leave it deleted"), RETRY, when=lambda row: _is_missing(row) and row.next_check_at
    )
    def let_go(self, call: Call) -> str:
        retries.let_go(call.actor, call.row)
        return gettext("Fiscal no longer looks for this voucher.")
