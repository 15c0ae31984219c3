from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console.history import VERBS
from invoicing.chain_health import services, status
from invoicing.chain_health.models import ChainFault, ChainHealth
from invoicing.chain_health.views import declaration_path

CHECK_SECONDS = 20
FAULTS_SHOWN = 20
_STATES = {
    "sound": (_("Sound"), "success"),
    "faulty": (_("Faulty"), "danger"),
    "unchecked": (_("Not checked yet"), ""),
}
_NEW_INSTALLATION = (
    _(
        "Do this after the database was restored from a backup, or when a check asks for it. "
        "From now on invoices get new series and begin a new chain. It cannot be undone."
    ),
    _("Sales do not stop, no record changes, and the records that are unsent are still sent."),
)
_ACKNOWLEDGEMENT = _(
    "The alert closes and these faults are not reported again. They stay on record with your note."
)

VERBS["chain.installation_started"] = _("Started a new installation")
VERBS["chain.faults_acknowledged"] = _("Marked the faults as dealt with")


class ReasonForm(console.Form):
    reason = forms.CharField(label=_("What happened"), max_length=500, widget=forms.Textarea)


def _can_acknowledge(health: Any) -> bool:
    return bool(health.is_faulty) and not services.needs_new_installation(health)


@admin.register(ChainHealth)
class ChainHealthAdmin(console.ModelAdmin):
    list_display = ("company", "state", "unsent_records", "checked", "compared")
    list_select_related = ("company",)
    search_fields = ("company__legal_name", "company__tax_id")
    fields = readonly_fields = ("summary", "found", "installations", "software")

    checked = console.moment_column("checked_at")
    compared = console.moment_column("compared_at")

    def get_queryset(self, request: HttpRequest) -> QuerySet[ChainHealth]:
        return status.with_status(super().get_queryset(request))

    @admin.display(description=_("state"), ordering="is_faulty")
    def state(self, health: ChainHealth) -> str:
        return console.badge(*_STATES[status.state_of(health)])

    @admin.display(description=_("unsent records"), ordering="unsent")
    def unsent_records(self, health: Any) -> str:
        count = console.number(health.unsent)
        return console.badge(count, "warning") if health.unsent else count

    @admin.display(description=_("summary"))
    def summary(self, health: Any) -> str:
        facts = (
            (_("Company"), console.link(health.company)),
            (_("State"), self.state(health)),
            (_("Unsent records"), self.unsent_records(health)),
            (_("Waiting since"), console.moment(health.oldest_unsent_at)),
            (_("Last recomputed"), console.moment(health.checked_at)),
            (_("Last compared with the authority"), console.moment(health.compared_at)),
            (_("Why the last comparison failed"), health.translated(health.comparison_error)),
        )
        return format_html("{}{}", _advice(health), console.facts(facts))

    @admin.display(description=_("software"))
    def software(self, health: ChainHealth) -> str:
        used, declaration = services.software_of(health.company), declaration_path(health.company)
        facts = (
            (_("Name"), used and used.name),
            (_("Version"), used and used.version),
            (_("Producer"), used and f"{used.producer.legal_name} {used.producer.tax_id}"),
            (_("Producer's declaration"), declaration and console.link(declaration, _("Read it"))),
        )
        return console.facts(facts)

    @admin.display(description=_("installations"))
    def installations(self, health: ChainHealth) -> str:
        current = services.current_chain(health.company)
        chains = health.company.chains.order_by("-created_at")
        known = {chain.key: (chain.created_at, chain.length) for chain in chains}
        rows = (
            (
                services.installation_in(key),
                console.badge(_("In use"), "info") if key == current else _("Closed"),
                console.moment(started),
                console.number(length),
            )
            for key, (started, length) in {current: (None, 0), **known}.items()
        )
        headings = (_("Installation"), _("State"), _("First record"), _("Records"))
        return console.table(headings, rows, numeric=[3])

    @admin.display(description=_("open faults"))
    def found(self, health: ChainHealth) -> str:
        shown = health.open_faults.order_by("created_at", "document")[:FAULTS_SHOWN]
        rows = [
            (each.document, each.get_kind_display(), each.translated(each.detail)) for each in shown
        ]
        table = console.table((_("Document"), _("Fault"), _("Details")), rows)
        if not (count := health.faults.count()):
            return table
        address = f"{reverse('admin:invoicing_chainfault_changelist')}?health={health.id}"
        text = _("All faults ever found (%s)") % console.number(count)
        return format_html("{}<p>{}</p>", table if rows else "", console.link(address, text))

    @console.row_action(_("Check now"), console.BOOKKEEP, icon="fact_check")
    def check_now(self, call: console.Call) -> None:
        services.check(call.row, seconds=CHECK_SECONDS)
        if call.row.open_faults.exists():
            call.fail(_("The check found faults."))
        elif error := call.row.translated(call.row.comparison_error):
            call.warn(_("The chain is sound, but the authority could not be asked: %s") % error)
        else:
            call.succeed(_("The check found no new fault."))

    @console.row_action(
        _("Mark as dealt with"),
        console.MANAGE,
        form=ReasonForm,
        confirm=_ACKNOWLEDGEMENT,
        when=_can_acknowledge,
        icon="done_all",
    )
    def acknowledge(self, call: console.Call) -> str:
        services.acknowledge(call.actor, call.row, **call.data)
        return str(_("The faults are closed."))

    @console.row_action(
        _("Start a new installation"),
        console.MANAGE,
        form=ReasonForm,
        confirm=_NEW_INSTALLATION,
        icon="restart_alt",
        tone="danger",
    )
    def new_installation(self, call: console.Call) -> str:
        installation = services.start_new_installation(call.actor, call.row, **call.data)
        return _("Installation %s has begun.") % installation


def _advice(health: Any) -> str:
    if not health.is_faulty:
        return ""
    if services.needs_new_installation(health):
        text = _(
            "The chain in use should not go on: start a new installation. "
            "Then give the list of faults to your tax adviser."
        )
    else:
        text = _(
            "The chain in use can go on. Settle the faults below with your tax adviser, "
            "then mark them as dealt with."
        )
    return format_html('<p class="note danger">{}</p>', text)


@admin.register(ChainFault)
class ChainFaultAdmin(console.ModelAdmin):
    list_display = ("found", "company", "installation", "document", "kind", "details", "state")
    list_display_links = None
    list_filter = ("kind", "created_at")
    list_select_related = ("health__company",)
    search_fields = ("document",)
    fields = readonly_fields = list_display

    found = console.moment_column("created_at", _("first found"))

    @admin.display(description=_("company"))
    def company(self, fault: ChainFault) -> str:
        return console.link(fault.health)

    @admin.display(description=_("installation"))
    def installation(self, fault: ChainFault) -> str:
        return services.installation_in(fault.chain_key)

    @admin.display(description=_("details"))
    def details(self, fault: ChainFault) -> str:
        return fault.translated(fault.detail)

    @admin.display(description=_("state"))
    def state(self, fault: ChainFault) -> str:
        if fault.cleared_at:
            return console.badge(_("No longer found"), "success")
        if fault.acknowledged_at:
            return console.badge(_("Dealt with"))
        return console.badge(_("Unresolved"), "danger")
