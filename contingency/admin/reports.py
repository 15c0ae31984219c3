"""El Salvador's contingency events and lotes."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts import console
from contingency.admin import documents
from contingency.admin.progress import (
    Card,
    ProgressAdmin,
    counted,
    deadline_of,
    document_facts,
    name_of,
    progress_of,
    status_of,
)
from contingency.models import ContingencyEvent, Lote

_EVENT_ADVICE = {
    "pending": _("Fiscal is sending this event. Hacienda must have it before its documents."),
    "rejected": _(
        "Hacienda rejected this event. Mend what its remarks name in the company or the "
        "location. Fiscal then writes it anew and sends it again."
    ),
    "accepted": _("Hacienda has this event. Fiscal is sending its documents."),
    "completed": _("Every document of this event has its verdict."),
}
_LOTE_ADVICE = {
    "pending": _("Fiscal is sending this lote."),
    "submitted": _("This lote was sent. Fiscal keeps asking Hacienda for its verdicts."),
    "completed": _("Every document of this lote has its verdict."),
    "refused": _("Hacienda refused the lote as a whole. Fiscal sends its documents one by one."),
}


def events_table(events: QuerySet[ContingencyEvent]) -> Iterator[Card]:
    rows = [
        (
            console.link(event),
            status_of(event),
            progress_of(event),
            console.moment(event.sent_at),
            console.countdown(event.deadline),
        )
        for event in counted(events.defer("signed"), "event").order_by("id")
    ]
    if rows:
        headings = (_("event"), _("status"), _("documents accepted"), _("sent"))
        yield _("Contingency events"), console.table((*headings, _("next legal deadline")), rows)


def lotes_table(lotes: QuerySet[Lote]) -> Iterator[Card]:
    rows = [
        (console.link(lote), status_of(lote), progress_of(lote), console.moment(lote.submitted_at))
        for lote in counted(lotes.defer("sent_codes"), "lote").order_by("id")
    ]
    if rows:
        headings = (_("lote"), _("status"), _("documents accepted"), _("sent"))
        yield _("Lotes"), console.table(headings, rows)


@admin.register(ContingencyEvent)
class EventAdmin(ProgressAdmin):
    link = "event"
    list_display = ("generation_code", "outage", "status_badge", "sent", "progress", "time_left")
    list_filter = ("status", "period__point_of_sale__location", "created_at")
    list_select_related = ("period__point_of_sale__location",)
    search_fields = ("=generation_code", "=seal")

    sent = console.moment_column("sent_at")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("signed")

    @admin.display(description=_("period"))
    def outage(self, event: ContingencyEvent) -> str:
        return console.link(event.period, name_of(event.period))

    @console.row_action(
        _("Signed event"), console.READ, when=lambda row: row.signed, writes=False, icon="download"
    )
    def download(self, call: console.Call) -> Any:
        event = call.row
        name = f"{event.generation_code}.jws"
        return console.download(name, event.signed.encode(), "application/jose")

    def advice(self, event: Any) -> object:
        return _EVENT_ADVICE[event.status]

    def cards(self, event: Any) -> Iterator[Card]:
        lost = _("The reply that carried it was lost.") if event.accepted_at else ""
        about = [
            (_("Period"), self.outage(event)),
            (_("Generation code"), event.generation_code),
            (_("Seal"), event.seal or lost),
            (_("Sent"), console.moment(event.sent_at)),
            (_("Tries"), console.number(event.attempts)),
            (_("Hacienda's remarks"), " ".join(map(console.translated, event.remarks))),
        ]
        recovery = [
            (_("Status"), status_of(event)),
            *document_facts(event, self.link),
            (_("Next legal deadline"), deadline_of(event.deadline)),
            (_("Completed"), console.moment(event.completed_at)),
        ]
        yield _("Event"), console.facts(about)
        yield _("Recovery"), console.facts(recovery)

    def tables(self, event: Any) -> Iterator[Card]:
        yield from documents.rejected_table(event.entries.all())
        yield from lotes_table(event.lotes.all())


@admin.register(Lote)
class LoteAdmin(ProgressAdmin):
    link = "lote"
    list_display = ("name", "outage", "status_badge", "sent", "progress")
    list_filter = ("status", "event__period__point_of_sale__location", "created_at")
    list_select_related = ("event__period__point_of_sale__location",)
    search_fields = ("=code",)

    sent = console.moment_column("submitted_at")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("sent_codes", "event__signed")

    @admin.display(description=_("lote"))
    def name(self, lote: Lote) -> str:
        return str(lote)

    @admin.display(description=_("period"))
    def outage(self, lote: Lote) -> str:
        return console.link(lote.event.period, name_of(lote.event.period))

    def advice(self, lote: Any) -> object:
        return _LOTE_ADVICE[lote.status]

    def cards(self, lote: Any) -> Iterator[Card]:
        about = [
            (_("Period"), self.outage(lote)),
            (_("Event"), console.link(lote.event)),
            (_("Hacienda's code"), lote.code),
            (_("Sent"), console.moment(lote.submitted_at)),
            (_("Tries"), console.number(lote.submissions)),
        ]
        recovery = [
            (_("Status"), status_of(lote)),
            (_("Accepted"), progress_of(lote)),
            (_("Last polled"), console.moment(lote.last_polled_at)),
            (_("Next try"), console.moment(lote.next_attempt_at)),
            (_("Last error"), capfirst(lote.translated(lote.last_error))),
            (_("Completed"), console.moment(lote.completed_at)),
        ]
        yield _("Lote"), console.facts(about)
        yield _("Recovery"), console.facts(recovery)

    def tables(self, lote: Any) -> Iterator[Card]:
        yield _("Documents"), documents.table(lote.entries.all())
