"""What periods, events and lotes share: their documents' progress, and a page of cards."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import F, Func, IntegerField, Model, OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from accounts import console
from adapters.records import State
from contingency.models import ContingencyEntry, ContingencyPeriod
from invoicing.models import FiscalRecord

Card = tuple[object, str]

STATUS_TONES = {
    "active": "danger",
    "reporting": "warning",
    "pending": "warning",
    "submitted": "info",
    "accepted": "info",
    "rejected": "danger",
    "refused": "warning",
    "completed": "success",
}


def counted(rows: QuerySet[Any], link: str) -> QuerySet[Any]:
    """`link` is the field of an entry that points to these rows."""

    def count(**conditions: object) -> Subquery:
        entries = ContingencyEntry.objects.filter(**{link: OuterRef("id")}, **conditions)
        return Subquery(entries.values(n=Func(F("id"), function="COUNT")), IntegerField())

    annotated: QuerySet[Any] = rows.annotate(
        total=count(),
        registered=count(record__state__in=FiscalRecord.REGISTERED),
        rejected=count(record__state=State.REJECTED),
    )
    return annotated


def progress_of(row: Any) -> str:
    """Of a `counted` row."""
    bar = console.progress(row.registered, row.total)
    if not row.rejected:
        return bar
    text = ngettext("%s rejected", "%s rejected", row.rejected) % console.number(row.rejected)
    return format_html("{} {}", bar, console.badge(text, "danger"))


def status_of(row: Any) -> str:
    return console.badge(row.get_status_display(), STATUS_TONES[row.status])


def deadline_of(deadline: datetime | None) -> str:
    if deadline is None:
        return ""
    return format_html("{} {}", console.moment(deadline), console.countdown(deadline))


def name_of(period: ContingencyPeriod) -> str:
    """Every location has a till 1, so the location comes first."""
    return f"{period.point_of_sale.location.name} · {period}"


def document_facts(row: Any, link: str) -> list[tuple[object, object]]:
    listed = f"{reverse('admin:contingency_contingencyentry_changelist')}?{link}={row.id}"
    rejected = f"{listed}&record__state__exact={State.REJECTED}"
    return [
        (_("Accepted"), progress_of(row)),
        (_("Documents"), console.link(listed, gettext("See all")) if row.total else ""),
        (
            _("To do"),
            console.link(rejected, gettext("Correct the rejected")) if row.rejected else "",
        ),
    ]


class ProgressAdmin(console.ModelAdmin):
    link: ClassVar[str]
    change_form_template = "contingency/progress.html"
    fields = ("status",)

    status_badge = console.badge_column("status", STATUS_TONES)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return counted(super().get_queryset(request), self.link)

    @admin.display(description=_("documents accepted"))
    def progress(self, row: Model) -> str:
        return progress_of(row)

    @admin.display(description=_("next legal deadline"), ordering="deadline")
    def time_left(self, row: Any) -> str:
        return console.countdown(row.deadline)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        row = kwargs["obj"]
        context.update(
            advice=self.advice(row),
            tone=STATUS_TONES[row.status],
            cards=self.cards(row),
            tables=self.tables(row),
            is_moving=row.completed_at is None,
        )
        return super().render_change_form(request, context, *args, **kwargs)

    def advice(self, row: Any) -> object:
        """What is happening, and whether anyone has to act."""
        raise NotImplementedError

    def cards(self, row: Any) -> Iterable[Card]:
        raise NotImplementedError

    def tables(self, row: Any) -> Iterable[Card]:
        raise NotImplementedError
