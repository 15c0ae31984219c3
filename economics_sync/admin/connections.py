from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib import admin
from django.http import HttpResponseRedirect
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console import BOOKKEEP, COLLECT, MANAGE, Call, history
from economics_sync import connections, sample
from economics_sync.admin import forms
from economics_sync.checking import check_connection
from economics_sync.models import EconomicsConnection

MAPPINGS_SHOWN = 500

history.VERBS["economics_connection.tested"] = _("Tested the connection")


def _test(call: Call, connection: EconomicsConnection) -> None:
    problems = check_connection(call.actor, connection)
    for problem in problems:
        call.warn(problem)
    if not problems:
        names = {"name": connection.agreement_name, "number": connection.agreement_number}
        call.succeed(gettext("The connection to %(name)s (agreement %(number)s) works.") % names)


def _table(rows: Any, names: Sequence[str], first_heading: object) -> str:
    headings = [capfirst(rows.model._meta.get_field(name).verbose_name) for name in names]
    lines: Iterable[Sequence[object]] = (
        (row, *(str(getattr(row, name) or "") for name in names)) for row in rows[:MAPPINGS_SHOWN]
    )
    return console.table((first_heading, *headings), lines)


@admin.register(EconomicsConnection)
class ConnectionAdmin(console.ModelAdmin):
    list_display = ("company", "agreement", "state", "tested")
    list_select_related = ("company",)
    fieldsets = (
        (None, {"fields": ("agreement", "state", "tested", "uploads")}),
        (_("Accounts"), {"fields": ("settings",)}),
        (_("Mappings"), {"fields": ("mapped_taxes", "mapped_customers", "mapped_suppliers")}),
    )

    tested = console.moment_column("tested_at")

    @admin.display(description=_("agreement"))
    def agreement(self, connection: EconomicsConnection) -> str:
        number = connection.agreement_number
        return f"{connection.agreement_name} ({number})" if number else gettext("Not known yet")

    @admin.display(description=_("state"))
    def state(self, connection: EconomicsConnection) -> str:
        if connection.paused:
            return console.badge(_("Paused"), "warning")
        return console.badge(_("Active"), "success")

    @admin.display(description=_("Uploads"))
    def uploads(self, connection: EconomicsConnection) -> str:
        listing = reverse("admin:economics_sync_economicsupload_changelist")
        address = f"{listing}?company__id__exact={connection.company_id}"
        return console.link(address, _("This company's uploads"))

    @admin.display(description=_("Where invoices are booked"))
    def settings(self, connection: EconomicsConnection) -> str:
        def shown(value: object) -> object:
            words = {True: _("Yes"), False: _("No")}
            return words[value] if isinstance(value, bool) else value and str(value)

        names = [name for _title, names in forms.SETTINGS for name in names if name != "paused"]
        labels: dict[str, Any] = {field.name: field.verbose_name for field in self.opts.fields}
        return console.facts((capfirst(labels[n]), shown(getattr(connection, n))) for n in names)

    @admin.display(description=_("Taxes"))
    def mapped_taxes(self, connection: EconomicsConnection) -> str:
        names = ("sales_vat_code", "sales_account", "purchase_vat_code", "purchase_account")
        return _table(connection.taxes.all(), names, _("Tax"))

    @admin.display(description=_("Customers"))
    def mapped_customers(self, connection: EconomicsConnection) -> str:
        customers = connection.customers.select_related("client")
        return _table(customers, ("customer_number", "receivable_account"), _("Client"))

    @admin.display(description=_("Suppliers"))
    def mapped_suppliers(self, connection: EconomicsConnection) -> str:
        suppliers = connection.suppliers.all()
        return _table(suppliers, ("supplier_number", "payable_account"), _("Tax id"))

    @console.list_action(
        _("Connect a company"),
        MANAGE,
        form=forms.ConnectForm,
        confirm=_("Invoices finalized from now on are uploaded. Earlier ones are not."),
        icon="add",
        tone="primary",
        submit=_("Connect"),
    )
    def connect(self, call: Call) -> HttpResponseRedirect:
        connection = connections.create_connection(call.actor, call.data.pop("company"), call.data)
        call.succeed(_("The company is connected."))
        _test(call, connection)
        return HttpResponseRedirect(console.url_of(connection))

    @console.list_action(
        _("Try it in the sandbox"),
        MANAGE,
        form=forms.SandboxForm,
        confirm=_("A sandbox company gets books in the simulated e-conomic, ready for use."),
        icon="science",
        submit=_("Connect"),
    )
    def connect_sandbox(self, call: Call) -> HttpResponseRedirect:
        connection = sample.connect(call.data["company"], call.actor)
        _test(call, connection)
        return HttpResponseRedirect(console.url_of(connection))

    @console.row_action(_("Test connection"), COLLECT, icon="network_check", tone="primary")
    def test(self, call: Call) -> None:
        _test(call, call.row)

    @console.row_action(_("Edit"), BOOKKEEP, form=forms.SettingsForm, icon="edit", submit=_("Save"))
    def edit(self, call: Call) -> str:
        connections.update_connection(call.actor, call.row, call.data)
        return gettext("Saved. Uploads that failed on the set-up are tried again.")

    @console.row_action(_("Map a tax"), BOOKKEEP, form=forms.TaxForm, submit=_("Save"))
    def map_tax(self, call: Call) -> str:
        return self._map(call, "taxes")

    @console.row_action(_("Map a client"), BOOKKEEP, form=forms.CustomerForm, submit=_("Save"))
    def map_client(self, call: Call) -> str:
        return self._map(call, "customers")

    @console.row_action(_("Map a supplier"), BOOKKEEP, form=forms.SupplierForm, submit=_("Save"))
    def map_supplier(self, call: Call) -> str:
        return self._map(call, "suppliers")

    @console.row_action(_("Remove a mapping"), BOOKKEEP, form=forms.UnmapForm)
    def unmap(self, call: Call) -> str:
        connections.remove_mapping(call.actor, call.row, *call.data["mapping"])
        return gettext("The mapping is removed.")

    @console.row_action(_("Replace the tokens"), MANAGE, form=forms.TokensForm, icon="key")
    def replace_tokens(self, call: Call) -> None:
        connections.update_connection(call.actor, call.row, call.data)
        call.succeed(_("The tokens are replaced."))
        _test(call, call.row)

    @console.row_action(
        _("Disconnect"),
        MANAGE,
        confirm=_(
            "The tokens and mappings are deleted, and invoices finalized afterwards are never "
            "uploaded. To stop for a while only, pause the connection instead."
        ),
        icon="link_off",
        tone="danger",
    )
    def disconnect(self, call: Call) -> HttpResponseRedirect:
        connections.delete_connection(call.actor, call.row)
        call.succeed(_("The company is disconnected."))
        return HttpResponseRedirect(reverse("admin:economics_sync_economicsconnection_changelist"))

    def _map(self, call: Call, name: str) -> str:
        connections.set_mapping(call.actor, call.row, name, call.data)
        return gettext("Saved. Uploads that failed on the set-up are tried again.")
