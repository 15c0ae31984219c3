"""The documents of outages, and what an invoice's timeline says of its own."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts import console
from adapters.records import State
from contingency.admin.progress import Card, name_of
from contingency.models import ContingencyEntry
from invoicing.models import Invoice

MOST_IN_A_TABLE = 100
_TONES = {
    State.PENDING: "warning",
    State.HELD: "warning",
    State.SUBMITTED: "info",
    State.ACCEPTED: "success",
    State.REJECTED: "danger",
}


def table(entries: QuerySet[ContingencyEntry]) -> str:
    shown = entries.select_related("record__invoice").order_by("id")[:MOST_IN_A_TABLE]
    rows = [
        (
            console.link(invoice),
            record.legal_number or record.fiscal_id,
            console.moment(invoice.issued_at),
            console.badge(record.get_state_display(), _TONES.get(State(record.state), "")),
            console.money(invoice.total, invoice.currency),
        )
        for record in (entry.record for entry in shown)
        if (invoice := record.invoice)
    ]
    headings = (_("invoice"), _("legal number"), _("issued"), _("state"), _("total"))
    return console.table(headings, rows, numeric=[4])


def rejected_table(entries: QuerySet[ContingencyEntry]) -> Iterator[Card]:
    rejected = entries.filter(record__state=State.REJECTED)
    if rejected.exists():
        yield _("Rejected documents: open each to correct it"), table(rejected)


@admin.register(ContingencyEntry)
class EntryAdmin(console.ModelAdmin):
    list_display = ("invoice", "legal_number", "issued", "state", "total", "outage")
    list_display_links = None
    list_filter = ("record__state",)
    search_fields = ("=record__legal_number", "=record__fiscal_id")
    fields = readonly_fields = list_display

    issued = console.moment_column("record__invoice__issued_at")
    state = console.badge_column("record__state", _TONES)
    total = console.money_column("record__invoice__total", "record__invoice__currency")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        entries = super().get_queryset(request)
        return entries.select_related("record__invoice", "period__point_of_sale__location")

    @admin.display(description=_("invoice"))
    def invoice(self, entry: ContingencyEntry) -> str:
        return console.link(entry.record.invoice)

    @admin.display(description=_("legal number"))
    def legal_number(self, entry: ContingencyEntry) -> str:
        return str(entry.record)

    @admin.display(description=_("period"))
    def outage(self, entry: ContingencyEntry) -> str:
        return console.link(entry.period, name_of(entry.period))


@console.timeline_of(Invoice)
def contingency_events(invoice: Invoice) -> Iterator[console.Event]:
    entries = ContingencyEntry.objects.select_related("period", "event", "lote")
    entry = entries.defer("event__signed").filter(record__invoice=invoice).first()
    if entry is None:
        return
    period, event, lote = entry.period, entry.event, entry.lote
    cause, address = period.get_type_display(), console.url_of(period)
    yield console.Event(entry.created_at, _("Joined an outage"), cause, "warning", address)
    if event and event.accepted_at:
        text = _("Reported in a contingency event")
        yield console.Event(event.accepted_at, text, address=console.url_of(event))
    if lote and lote.submitted_at:
        yield console.Event(lote.submitted_at, _("Sent in a lote"), address=console.url_of(lote))
