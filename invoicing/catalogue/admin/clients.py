from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponseRedirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console.display import locale
from accounts.console.regime_fields import choices_for, label_for, regime_field, regime_values
from accounts.models import Company
from invoicing.catalogue.admin.base import CatalogueAdmin, Fields, category_field
from invoicing.catalogue.clients import ADDRESS_FIELDS, bare_id
from invoicing.catalogue.urls import CLIENTS
from invoicing.models import Client
from invoicing.models.catalogue import STANDARD

_CONFIG = "country_config_"
_TONES = {"good": "success", "near_limit": "warning", "over_limit": "danger", "blocked": "danger"}


class CreditFilter(admin.SimpleListFilter):
    title = _("credit")
    parameter_name = "credit"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        status = Client.CreditStatus
        named = [(each.value, each.label) for each in (status.OVER_LIMIT, status.BLOCKED)]
        return [("owing", _("Owes money")), *named]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        conditions: dict[str | None, dict[str, Any]] = {
            "owing": {"current_balance__gt": 0},
            "over_limit": {"current_balance__gt": F("credit_limit")},
            "blocked": {"credit_blocked": True},
        }
        return queryset.filter(**conditions.get(self.value(), {}))


@admin.register(Client)
class ClientAdmin(CatalogueAdmin):
    resource = CLIENTS
    list_display = ("legal_name", "tax_id", "company", "balance", "limit", "credit", "active")
    list_filter = ("company", CreditFilter, "active")
    search_fields = ("legal_name", "trade_name", "tax_id", "email")
    ordering = ("legal_name",)
    readonly_fields = ("balance", "credit", "particulars")

    currency = "company__regime_class__profile__currency"
    balance = console.money_column("current_balance", currency)
    limit = console.money_column("credit_limit", currency)

    @admin.display(description=_("credit"))
    def credit(self, client: Client) -> str:
        return console.badge(client.credit_status.label, _TONES[client.credit_status])

    @admin.display(description=_("details for the tax authority"))
    def particulars(self, client: Client) -> str:
        answers: dict[object, Any] = {True: _("Yes"), False: _("No")}
        declared = client.company.regime_class.profile.client_fields
        given = ((each, client.country_config.get(each.name)) for each in declared)
        return console.facts((label_for(each), answers.get(value, value)) for each, value in given)

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        found, repeats = super().get_search_results(request, queryset, search_term)
        tax_id = bare_id(search_term)
        return found | queryset.filter(tax_id=tax_id) if tax_id else found, repeats

    def sections(self, company: Company, row: Any) -> list[tuple[Any, list[str]]]:
        profile = company.regime_class.profile
        who = ["legal_name", "trade_name", "tax_id", "tax_id_type", "person_type"]
        who += ["taxpayer_type"] if profile.taxpayer_types else []
        credit = ["balance", "credit"] if row else []
        return [
            (None, [*who, "tax_category", "company", "active"]),
            (_("Credit"), [*credit, "credit_limit", "credit_blocked"]),
            (_("Address and contact"), [*ADDRESS_FIELDS, "email", "phone"]),
            (_("For the tax authority"), [_CONFIG + each.name for each in profile.client_fields]),
        ]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        fieldsets = super().get_fieldsets(request, obj)
        if obj and obj.country_config and not self.has_change_permission(request):
            fieldsets.append((None, {"fields": ["particulars"]}))
        return fieldsets

    def company_fields(self, company: Company, row: Any) -> Fields:
        profile, client = company.regime_class.profile, row or Client()
        in_rules = company.tax_rules.values_list("client_category", flat=True)
        countries = [pair for pair in locale().territories.items() if pair[0].isalpha()]
        fields: Fields = {
            "tax_category": category_field(
                _("Tax category"), (STANDARD, *in_rules, client.tax_category)
            ),
            "tax_id_type": forms.CharField(
                label=_("Kind of tax id"),
                required=False,
                help_text=_("Leave it empty and it is worked out from the number."),
            ),
            "country": forms.ChoiceField(
                label=_("Country"),
                choices=sorted(countries, key=lambda pair: pair[1]),
                initial=company.country,
            ),
        }
        if profile.taxpayer_types:
            fields["taxpayer_type"] = forms.ChoiceField(
                label=_("Taxpayer type"),
                choices=choices_for(profile.taxpayer_types),
                required=False,
            )
        for each in profile.client_fields:
            fields[_CONFIG + each.name] = regime_field(each, client.country_config.get(each.name))
        return fields

    def request_from(self, company: Company, entered: dict[str, Any]) -> dict[str, Any]:
        declared = company.regime_class.profile.client_fields
        edited = [each for each in declared if _CONFIG + each.name in entered]
        groups = {
            "country_config": regime_values(edited, entered, _CONFIG),
            "address": {name: entered.pop(name) for name in ADDRESS_FIELDS if name in entered},
        }
        flat = {name: value for name, value in entered.items() if not name.startswith(_CONFIG)}
        return {**flat, **{name: group for name, group in groups.items() if group}}

    @console.row_action(_("Statement"), console.READ, writes=False, icon="receipt_long")
    def statement(self, call: console.Call) -> HttpResponseRedirect:
        query = {"company": call.row.company_id, "client": call.row.id}
        return HttpResponseRedirect(reverse("admin:statement_report", query=query))
