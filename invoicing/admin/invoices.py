from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console import BOOKKEEP, COLLECT, READ, Call
from adapters.records import State
from invoicing.admin import adjusting, finding, issuing, showing, writing
from invoicing.admin.downloads import zip_of
from invoicing.admin.lines import MOST_LINES
from invoicing.delivery.retries import hurry
from invoicing.fiscal.corrections import can_correct, correct
from invoicing.fiscal.files import has_legal_file, legal_file
from invoicing.ledger import drafts, notes, payments, voids
from invoicing.ledger.sales import Sale, sell
from invoicing.models import FiscalRecord, Invoice
from invoicing.printing.pdf import invoice_file

_WITH_LINES = "console/invoices/write.html"


def _is_draft(invoice: Invoice) -> bool:
    return invoice.status == Invoice.Status.DRAFT


def _stands(invoice: Invoice) -> bool:
    return invoice.status == Invoice.Status.FINALIZED


def _takes_notes(invoice: Invoice) -> bool:
    is_sale = invoice.invoice_type == Invoice.Type.SALE
    return _stands(invoice) and is_sale and invoice.record.state != State.REJECTED


@admin.register(Invoice)
class InvoiceAdmin(console.ModelAdmin):
    list_display = ("number", "day", "buyer_name", "place", "amount", "state", "payment")
    list_filter = (
        finding.StateFilter,
        "invoice_type",
        "location",
        "issue_date",
    )
    mode_filter = finding.ModeFilter
    search_fields = ("invoice_number",)
    search_help_text = _("Number, fiscal id, client or tax id")
    sortable_by = ()

    def get_ordering(self, request: HttpRequest) -> Any:
        if request.user.is_superuser:
            # Ids rise with time too, and only their index spans the accounts.
            return ("-id",)
        by_day = request.GET.get("issue_date_from") or request.GET.get("issue_date_to")
        return ("-issue_date" if by_day else "-created_at", "-id")

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        invoices = super().get_queryset(request).exclude(status=Invoice.Status.AWAITING)
        return invoices.prefetch_related("location", "record")

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        if search_term.strip():
            queryset = finding.search(queryset, search_term, console.actor_of(request))
        return queryset, False

    @admin.display(description=_("number"))
    def number(self, invoice: Invoice) -> str:
        kind = (
            "" if invoice.invoice_type == Invoice.Type.SALE else invoice.get_invoice_type_display()
        )
        return format_html(
            '<span class="whole">{}</span> <small class="muted">{}</small>', invoice, kind
        )

    @admin.display(description=_("date"))
    def day(self, invoice: Invoice) -> str:
        return format_html("<time>{}</time>", console.day(invoice.issue_date))

    @admin.display(description=_("location"))
    def place(self, invoice: Invoice) -> str:
        """A column named after the relation would make Django join its table."""
        return str(invoice.location)

    @admin.display(description=_("total"))
    def amount(self, invoice: Invoice) -> str:
        total = console.money(invoice.sign * invoice.total, invoice.currency)
        return format_html('<span class="amount">{}</span>', total)

    @admin.display(description=_("state"))
    def state(self, invoice: Invoice) -> str:
        return showing.state_badge(invoice)

    @admin.display(description=_("payment"))
    def payment(self, invoice: Invoice) -> str:
        return showing.payment_badge(invoice)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> Any:
        if request.method == "POST" or not self.has_view_permission(request):
            raise PermissionDenied
        invoice = self.find(request, object_id)
        heading = {
            "opts": self.opts,
            "original": invoice,
            "buttons": self.buttons(request, invoice),
        }
        template = "console/invoices/invoice.html"
        return console.render(
            Call(request, invoice), template, invoice, **heading, **showing.page_of(invoice)
        )

    @console.list_action(
        _("New invoice"),
        BOOKKEEP,
        form=writing.DraftForm,
        template=_WITH_LINES,
        icon="add",
        tone="primary",
        submit=_("Save draft"),
    )
    def write(self, call: Call) -> HttpResponseBase:
        till = call.form.till
        with issuing.once(call):
            draft = drafts.create_draft(
                call.actor,
                location_id=till.location_id,
                point_of_sale_id=till.id,
                **call.form.values(),
            )
        call.succeed(_("The draft is saved. Check it, then finalize it."))
        return HttpResponseRedirect(console.url_of(draft))

    @console.list_action(
        _("Till sale"),
        BOOKKEEP,
        form=writing.SaleForm,
        template=_WITH_LINES,
        icon="point_of_sale",
        confirm=_("A sale that is paid on the spot. It is issued at once, as a till would do it."),
        submit=_("Sell"),
    )
    def sell(self, call: Call) -> HttpResponseBase:
        sale = Sale(
            location_id=call.form.till.location_id,
            point_of_sale_id=call.form.till.id,
            timestamp=timezone.now(),
            document_type=call.data["document_type"],
            **call.form.common_values(),
        )
        with issuing.once(call):
            invoice = sell(call.actor, sale)
        return issuing.deliver(call, invoice)

    @console.bulk_action(_("Download as a ZIP"), READ, writes=False)
    def download_zip(self, call: Call) -> HttpResponseBase:
        name = f"invoices-{timezone.localdate()}.zip"
        return console.download(name, zip_of(call.rows), "application/zip")

    @console.row_action(
        _("Finalize"),
        BOOKKEEP,
        when=_is_draft,
        confirm=issuing.what_finalizing_does,
        icon="task_alt",
        tone="primary",
    )
    def finalize(self, call: Call) -> HttpResponseBase:
        return issuing.deliver(call, drafts.finalize(call.actor, call.row))

    @console.row_action(
        _("Edit"),
        BOOKKEEP,
        form=writing.DraftForm,
        template=_WITH_LINES,
        icon="edit",
        when=lambda invoice: _is_draft(invoice) and len(invoice.line_list) <= MOST_LINES,
        submit=_("Save draft"),
    )
    def edit(self, call: Call) -> str:
        drafts.change_draft(call.actor, call.row, **call.form.values())
        return str(_("The draft is saved. Check it, then finalize it."))

    @console.row_action(
        _("Correct and resend"),
        BOOKKEEP,
        form=adjusting.CorrectionForm,
        icon="build",
        tone="primary",
        when=lambda invoice: _stands(invoice) and can_correct(invoice.record),
        confirm=issuing.what_a_correction_does,
    )
    def correct(self, call: Call) -> HttpResponseBase:
        correct(call.actor, call.row, **call.form.values())
        return issuing.deliver(call, call.row)

    @console.row_action(
        _("Record a payment"),
        COLLECT,
        form=adjusting.PaymentForm,
        icon="payments",
        when=lambda invoice: _stands(invoice) and invoice.balance_due,
    )
    def pay(self, call: Call) -> str:
        values = {name: value for name, value in call.data.items() if name != "token"}
        with issuing.once(call):
            payments.record_payment(call.actor, call.row, **values)
        return str(_("The payment is recorded."))

    @console.row_action(
        _("Send now"),
        BOOKKEEP,
        icon="send",
        when=lambda invoice: not _is_draft(invoice) and invoice.record.state == State.PENDING,
    )
    def send_now(self, call: Call) -> HttpResponseBase:
        hurry(FiscalRecord.objects.filter(invoice=call.row))
        return issuing.deliver(call, call.row)

    @console.row_action(_("PDF"), READ, writes=False, icon="picture_as_pdf")
    def pdf(self, call: Call) -> HttpResponseBase:
        return console.download_file(invoice_file(call.row))

    @console.row_action(_("Legal file"), READ, writes=False, when=has_legal_file, icon="download")
    def legal_file(self, call: Call) -> HttpResponseBase:
        return console.download_file(legal_file(call.row))

    @console.row_action(
        _("Refund"),
        BOOKKEEP,
        form=adjusting.RefundForm,
        when=_takes_notes,
        icon="undo",
        template="console/invoices/refund.html",
        submit=_("Issue the credit note"),
    )
    def refund(self, call: Call) -> HttpResponseBase:
        fields = {"reason": call.data["reason"], "country_data": call.form.country_data}
        with issuing.once(call):
            note = notes.credit(call.actor, call.row, list(call.form.credits.values()), **fields)
        return issuing.deliver(call, note)

    @console.row_action(
        _("Charge more"),
        BOOKKEEP,
        form=writing.DebitNoteForm,
        when=_takes_notes,
        icon="add_card",
        template=_WITH_LINES,
        submit=_("Issue the debit note"),
    )
    def debit(self, call: Call) -> HttpResponseBase:
        fields = {"reason": call.data["reason"], "country_data": call.form.country_data}
        with issuing.once(call):
            note = notes.debit(call.actor, call.row, call.form.editor.items, **fields)
        return issuing.deliver(call, note)

    @console.row_action(
        _("Void it"),
        BOOKKEEP,
        form=adjusting.VoidForm,
        confirm=issuing.what_a_void_does,
        icon="block",
        when=lambda invoice: _stands(invoice) and not invoice.voids,
        tone="danger",
    )
    def void(self, call: Call) -> HttpResponseBase:
        fields = {"reason": call.data["reason"], "country_data": call.form.country_data}
        return issuing.deliver(call, voids.void(call.actor, call.row, **fields))

    @console.row_action(
        _("Delete draft"),
        BOOKKEEP,
        when=_is_draft,
        icon="delete",
        tone="danger",
        confirm=_("A draft has no legal effect, so nothing is sent to anyone."),
    )
    def discard(self, call: Call) -> HttpResponseBase:
        drafts.delete_draft(call.actor, call.row)
        call.succeed(_("The draft is deleted."))
        return HttpResponseRedirect(reverse("admin:invoicing_invoice_changelist"))
