from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console.regime_fields import label_for
from accounts.models import Company, Location, PointOfSale
from accounts.setup import configuration, editing
from accounts.setup.admin import certificates, forms
from accounts.setup.admin.opening import opened
from accounts.setup.admin.regime_settings import facts_of, secrets_of, settings_of
from accounts.setup.admin.wording import regime_name, with_labels
from accounts.setup.connection import check_connection, obstacles
from accounts.setup.opening import create_location, create_till
from accounts.sites import first_till
from adapters.profile import Scope

SAVED = _("The changes are saved. Documents that are already issued stay as they are.")
_OBSTACLES = {
    "certificate_missing": _("It cannot sell until you upload a certificate."),
    "certificate_expired": _("Its certificate has expired. Upload a new one."),
}


def _edit(form: type[forms.RegimeForm]) -> Any:
    return console.row_action(_("Edit"), console.MANAGE, form=form, icon="edit", submit=_("Save"))


def _state(row: Location | PointOfSale) -> str:
    return console.badge(_("Active"), "success") if row.active else console.badge(_("Inactive"))


def _settings(company: Company, row: Any, scope: Scope) -> console.Card:
    profile = company.regime_class.profile
    facts = facts_of(settings_of(profile, scope), row.country_config)
    return forms.settings_heading(profile), console.facts(facts)


class _Switchable(console.SheetAdmin):
    """Locations and tills are switched off and never deleted, because documents name them."""

    update: Any

    @admin.display(description=_("status"), ordering="active")
    def state(self, row: Location | PointOfSale) -> str:
        return _state(row)

    @console.row_action(
        _("Switch off"),
        console.MANAGE,
        confirm=_("Its sales are refused from now on. What it has issued is still delivered."),
        when=lambda row: row.active,
        icon="pause",
        tone="danger",
    )
    def switch_off(self, call: console.Call) -> object:
        self.update(call.actor, call.row, {"active": False})
        return _("It is switched off.")

    @console.row_action(
        _("Switch on"), console.MANAGE, when=lambda row: not row.active, icon="play_arrow"
    )
    def switch_on(self, call: console.Call) -> object:
        self.update(call.actor, call.row, {"active": True})
        return _("It is switched on.")


@admin.register(Company)
class CompanyAdmin(console.SheetAdmin):
    list_display = ("legal_name", "tax_id", "regime_title", "environment")
    list_filter = ("environment", "account")
    search_fields = ("legal_name", "trade_name", "tax_id")

    @admin.display(description=_("country"), ordering="regime")
    def regime_title(self, company: Company) -> str:
        return regime_name(company.regime)

    def cards(self, request: HttpRequest, row: Company) -> Iterator[console.Card]:
        kind = row.regime_class.profile.taxpayer_types.get(row.taxpayer_type, row.taxpayer_type)
        facts = (
            (_("legal name"), row.legal_name),
            (_("trade name"), row.trade_name),
            (_("tax id"), row.tax_id),
            (_("taxpayer type"), kind and _(kind)),
            (_("country"), regime_name(row.regime)),
            (_("environment"), row.get_environment_display()),
            (_("over the credit limit"), row.get_credit_policy_display()),
        )
        yield _("company"), console.facts(facts)
        yield _settings(row, row, Scope.COMPANY)

    def wide_cards(self, request: HttpRequest, row: Company) -> Iterator[console.Card]:
        lines = [(console.link(one), one.city, _state(one)) for one in row.locations.order_by("id")]
        yield _("locations"), console.table((_("name"), _("city"), _("status")), lines)
        yield _("certificates"), certificates.certificates_table(row)

    @console.list_action(_("New company"), console.MANAGE, writes=False, icon="add", tone="primary")
    def new(self, call: console.Call) -> HttpResponseBase:
        return redirect("admin:setup")

    @_edit(forms.CompanyForm)
    def edit(self, call: console.Call) -> object:
        editing.update_company(call.actor, call.row, call.form.values())
        return SAVED

    @console.row_action(
        _("Add a location"), console.MANAGE, form=forms.FurtherLocationForm, icon="add"
    )
    def add_location(self, call: console.Call) -> HttpResponseBase:
        company = call.row
        same = ("environment", "country", "tax_id", *configuration.COMPANY_FIELDS)
        values = {name: getattr(company, name) for name in same} | call.form.values()
        config = configuration.shown_config(company, company)
        declared = {name: config[name] for name in config.keys() & configuration.declared(company)}
        given = values.get("country_config", {})
        values["country_config"] = {**declared, **given, "system": company.regime}
        return opened(call, create_location(call.actor, company.account_id, values))


@admin.register(Location)
class LocationAdmin(_Switchable):
    list_display = ("name", "company", "regime_title", "city", "state")
    list_filter = ("company", "company__environment", "active")
    list_select_related = ("company",)
    search_fields = ("name", "city", "company__legal_name", "company__tax_id")

    update = staticmethod(editing.update_location)

    @admin.display(description=_("country"), ordering="country")
    def regime_title(self, location: Location) -> str:
        return regime_name(location.company.regime)

    def cards(self, request: HttpRequest, row: Location) -> Iterator[console.Card]:
        company = row.company
        facts = (
            (_("company"), console.link(company)),
            (_("tax id"), company.tax_id),
            (_("country"), regime_name(company.regime)),
            (_("environment"), company.get_environment_display()),
            (_("address"), ", ".join(filter(None, (getattr(row, n) for n in forms.ADDRESS)))),
            (_("e-mail"), row.email),
            (_("phone"), row.phone),
            (_("time zone"), row.time_zone),
            (_("status"), _state(row)),
        )
        yield _("location"), console.facts(facts)
        steps = {
            "location": row,
            "obstacles": [
                _OBSTACLES.get(each.code) or with_labels(each.message, company)
                for each in obstacles(row)
            ],
            "may_manage": console.MANAGE.allows(request),
        }
        yield _("How to sell here"), render_to_string("console/setup/steps.html", steps)

    def wide_cards(self, request: HttpRequest, row: Location) -> Iterator[console.Card]:
        tills = row.points_of_sale.order_by("number")
        lines = [(console.link(till), till.number, _state(till)) for till in tills]
        yield _("tills"), console.table((_("name"), _("number"), _("status")), lines)
        yield _("certificates"), certificates.certificates_table(row.company)
        stored = configuration.stored(first_till(row))
        marks = {True: console.badge(_("Stored"), "success"), False: console.badge(_("Not set"))}
        secrets = secrets_of(row.company.regime_class.profile)
        yield (
            _("Credentials"),
            console.facts((label_for(s), marks[s.name in stored]) for s in secrets),
        )
        yield _settings(row.company, row, Scope.LOCATION)

    @console.list_action(
        _("New location"), console.MANAGE, writes=False, icon="add", tone="primary"
    )
    def new(self, call: console.Call) -> HttpResponseBase:
        return redirect("admin:setup")

    @_edit(forms.LocationForm)
    def edit(self, call: console.Call) -> object:
        editing.update_location(call.actor, call.row, call.form.values())
        return SAVED

    @console.row_action(
        _("Upload a certificate"),
        console.MANAGE,
        form=certificates.UploadForm,
        confirm=certificates.REPLACES,
        when=lambda location: location.company.regime_class.profile.certificate_types,
        icon="upload",
    )
    def upload_certificate(self, call: console.Call) -> None:
        certificates.upload(call, call.row)

    @console.row_action(
        _("Credentials"),
        console.MANAGE,
        form=forms.CredentialsForm,
        confirm=_("They are stored encrypted, and never shown again."),
        when=lambda location: secrets_of(location.company.regime_class.profile),
        icon="password",
        submit=_("Save"),
    )
    def credentials(self, call: console.Call) -> object:
        editing.update_location(call.actor, call.row, call.form.values())
        return _("The credentials are saved. Test the connection to be sure of them.")

    @console.row_action(_("Test connection"), console.BOOKKEEP, icon="cable")
    def test_connection(self, call: console.Call) -> None:
        result = check_connection(call.row)
        if result.ok:
            call.succeed(result.message)
        elif result.status == "unavailable":
            reason = console.translated(result.message)
            call.warn(_("The service did not answer. Try again in a while. (%s)") % reason)
        else:
            call.fail(
                _("The set-up needs attention: %s") % with_labels(result.message, call.row.company)
            )

    @console.row_action(_("Add a till"), console.MANAGE, form=forms.NewTillForm, icon="add")
    def add_till(self, call: console.Call) -> object:
        return _("%s is added.") % create_till(call.actor, call.row, call.form.values())


@admin.register(PointOfSale)
class TillAdmin(_Switchable):
    list_display = ("name", "number", "location", "company", "state")
    list_filter = ("company", "location", "active")
    list_select_related = ("location", "company")
    search_fields = ("name", "location__name")

    update = staticmethod(editing.update_till)

    def cards(self, request: HttpRequest, row: PointOfSale) -> Iterator[console.Card]:
        facts = (
            (_("location"), console.link(row.location)),
            (_("company"), console.link(row.company)),
            (_("number"), row.number),
            (_("status"), _state(row)),
            (_("id for the till's software"), row.id),
        )
        yield _("till"), console.facts(facts)
        yield _settings(row.company, row, Scope.TILL)

    @_edit(forms.TillForm)
    def edit(self, call: console.Call) -> object:
        editing.update_till(call.actor, call.row, call.form.values())
        return SAVED
