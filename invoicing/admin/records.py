"""How each document fares with its authority. A record's page is its invoice's."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from accounts import console
from invoicing.admin.finding import ModeFilter
from invoicing.admin.showing import RECORD_TONES
from invoicing.delivery.retries import hurry
from invoicing.models import FiscalRecord, Invoice


@admin.register(FiscalRecord)
class RecordAdmin(console.ModelAdmin):
    list_display = ("name", "made", "state_badge", "trouble", "next_try")
    list_filter = ("state", "company")
    search_fields = ("fiscal_id__exact", "legal_number__exact")
    search_help_text = _("Legal number or fiscal id")
    mode_filter = ModeFilter
    ordering = ("-id",)
    sortable_by = ()
    fields = readonly_fields = ("name", "company", "made", "state_badge", "trouble")

    made = console.moment_column("created_at")
    next_try = console.moment_column("next_attempt_at")
    state_badge = console.badge_column("state", RECORD_TONES)

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).exclude(document_type=FiscalRecord.INTERNAL)

    @admin.display(description=_("legal number"))
    def name(self, record: FiscalRecord) -> str:
        return record.legal_number or record.fiscal_id or str(_("No number"))

    @admin.display(description=_("last error"))
    def trouble(self, record: FiscalRecord) -> str:
        remarks = record.translated(*record.remark_texts)
        return Truncator(remarks or record.translated(record.last_error)).chars(160)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> Any:
        invoice = self.find(request, object_id).invoice
        if invoice and invoice.status != Invoice.Status.AWAITING:
            return HttpResponseRedirect(console.url_of(invoice))
        return super().change_view(request, object_id, *args, **kwargs)

    @console.bulk_action(_("Send now"), console.BOOKKEEP)
    def send_now(self, call: console.Call) -> str:
        count = hurry(call.rows)
        told = ngettext(
            "%s document is tried again now.", "%s documents are tried again now.", count
        )
        return told % count
