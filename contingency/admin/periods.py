from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponseRedirect
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console import history
from accounts.models import PointOfSale
from contingency import periods
from contingency.admin import documents, progress, reports
from contingency.admin.progress import Card, ProgressAdmin
from contingency.models import ContingencyPeriod, Lote

Status = ContingencyPeriod.Status

history.VERBS.update(
    {
        "contingency.opened": _("The outage began"),
        "contingency.ended": _("The outage ended"),
        "contingency.completed": _("Every document has its verdict"),
    }
)


class TillField(forms.ModelChoiceField):
    def label_from_instance(self, till: Any) -> str:
        name = f"{till.location.name} · {till}"
        return gettext("%s (test)") % name if till.is_test_data else name


def _moment_field(label: Any) -> forms.DateTimeField:
    return forms.DateTimeField(label=label, required=False)


def _name_the_zone(field: forms.Field) -> None:
    field.help_text = gettext("In %s time. Empty: now.") % timezone.get_current_timezone_name()


class DeclareForm(console.Form):
    aliases = {"location_id": "till"}

    till = TillField(PointOfSale.objects.none(), label=_("Till"))
    type = forms.TypedChoiceField(label=_("Cause"), choices=ContingencyPeriod.Type, coerce=int)
    reason = forms.CharField(
        label=_("Reason"), max_length=500, required=False, help_text=_("Needed for another cause.")
    )
    started_at = _moment_field(_("Since"))
    keep_open = forms.BooleanField(
        label=_("Keep it open until I close it"),
        required=False,
        help_text=_("Otherwise it ends once the authority answers, in 10 minutes at the earliest."),
    )

    def prepare(self) -> None:
        self.fields["till"].queryset = periods.eligible_tills()  # type: ignore[attr-defined]
        _name_the_zone(self.fields["started_at"])


class CloseForm(console.Form):
    ended_at = _moment_field(_("The outage ended at"))

    def prepare(self) -> None:
        _name_the_zone(self.fields["ended_at"])


def _is_active(period: ContingencyPeriod) -> bool:
    return period.status == Status.ACTIVE


def _can_recover(period: ContingencyPeriod) -> bool:
    return period.status == Status.REPORTING or (_is_active(period) and not period.keep_open)


@admin.register(ContingencyPeriod)
class PeriodAdmin(ProgressAdmin):
    link = "period"
    list_display = ("place", "status_badge", "origin", "started", "progress", "time_left")
    list_filter = ("status", "point_of_sale__location", "started_at")
    list_select_related = ("point_of_sale__location",)

    started = console.moment_column("started_at")

    @admin.display(description=_("till"))
    def place(self, period: ContingencyPeriod) -> str:
        return f"{period.point_of_sale.location.name} · {period.point_of_sale}"

    @console.list_action(
        _("Declare an outage"),
        console.BOOKKEEP,
        form=DeclareForm,
        confirm=_(
            "The till's next sales are issued in contingency, without waiting for the authority, "
            "and are reported when the outage ends. The law allows this only in a real outage."
        ),
        icon="cloud_off",
    )
    def declare(self, call: console.Call) -> HttpResponseRedirect:
        period = periods.declare(call.actor, **call.data)
        call.succeed(_("The till is in contingency."))
        return HttpResponseRedirect(console.url_of(period))

    @console.row_action(
        _("Run recovery now"), console.BOOKKEEP, when=_can_recover, icon="sync", tone="primary"
    )
    def recover(self, call: console.Call) -> Any:
        periods.hurry(call.row)
        return _("Recovery has started. This page shows its progress.")

    @console.row_action(
        _("Close the outage"),
        console.BOOKKEEP,
        form=CloseForm,
        confirm=_(
            "The till's next sale goes to the authority at once, and the outage's documents are "
            "reported. Legal deadlines count from the end that you give."
        ),
        when=_is_active,
        icon="cloud_done",
    )
    def close(self, call: console.Call) -> Any:
        periods.close(call.actor, call.row, **call.data)
        return _("The outage is closed, and its documents are being reported.")

    def advice(self, period: Any) -> object:
        if period.status == Status.COMPLETED:
            if period.rejected:
                return _("The outage is reported. Its rejected documents still need correcting.")
            return _("The outage is over, and nothing is left to do.")
        if period.status == Status.REPORTING:
            return _("The outage is over. Fiscal is reporting its documents to the authority.")
        if period.keep_open:
            return _("The till sells in contingency. Nothing is reported until you close this.")
        return _("The till sells in contingency. Fiscal reports it all when service returns.")

    def cards(self, period: Any) -> Iterator[Card]:
        till = period.point_of_sale
        outage = [
            (_("Location"), console.link(till.location)),
            (_("Till"), console.link(till)),
            (_("Cause"), period.get_type_display()),
            (_("Reason"), period.reason),
            (_("Origin"), period.get_origin_display()),
            (_("Started"), console.moment(period.started_at)),
            (_("Ended"), console.moment(period.ended_at)),
        ]
        unsigned = period.entries.filter(record__awaits_signature=True).count()
        recovery = [
            (_("Status"), progress.status_of(period)),
            *progress.document_facts(period, self.link),
            (_("Awaiting the signer"), console.number(unsigned) if unsigned else ""),
            (_("Next legal deadline"), progress.deadline_of(period.deadline)),
            (_("Next try"), console.moment(period.next_attempt_at) if _can_recover(period) else ""),
            (_("Last error"), capfirst(period.translated(period.last_error))),
            (_("Completed"), console.moment(period.completed_at)),
        ]
        yield _("Outage"), console.facts(outage)
        yield _("Recovery"), console.facts(recovery)

    def tables(self, period: Any) -> Iterator[Card]:
        yield from documents.rejected_table(period.entries.all())
        yield from reports.events_table(period.events.all())
        yield from reports.lotes_table(Lote.objects.filter(event__period=period))
