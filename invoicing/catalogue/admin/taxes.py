from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console import history
from accounts.models import Company
from invoicing.catalogue.admin.base import CatalogueAdmin, Fields
from invoicing.catalogue.companies import today_at
from invoicing.catalogue.labels import percent
from invoicing.catalogue.taxes import ALWAYS, remove_rate, update_tax
from invoicing.catalogue.urls import TAXES
from invoicing.models import Tax, TaxRate

history.VERBS.update({"tax.rates_set": _("Rates set")})


class PercentField(forms.DecimalField):
    """Typed as 13, cleaned to 0.13."""

    def __init__(self) -> None:
        super().__init__(label=_("Rate in %"), min_value=0, max_value=100, decimal_places=4)

    def clean(self, value: Any) -> Decimal:
        return Decimal(super().clean(value)) / 100


class NewRateForm(console.Form):
    rate = PercentField()
    valid_from = forms.DateField(
        label=_("Valid from"), initial=timezone.localdate, help_text=_("No invoice changes.")
    )


class RemoveRateForm(console.Form):
    rate = forms.ModelChoiceField(TaxRate.objects.none(), label=_("Rate"))

    def prepare(self) -> None:
        field: Any = self.fields["rate"]
        field.queryset = self.call.row.rates.order_by("-valid_from")
        field.label_from_instance = lambda each: f"{percent(each.rate)} · {_start_of(each)}"


def _start_of(rate: TaxRate) -> str:
    return str(_("The beginning")) if rate.valid_from == ALWAYS else console.day(rate.valid_from)


def rate_today(tax: Tax) -> str:
    return percent(tax.rate_on(today_at(tax.company)))


@admin.register(Tax)
class TaxAdmin(CatalogueAdmin):
    resource = TAXES
    list_display = ("name", "code", "kind", "current_rate", "company")
    list_filter = ("company", "kind")
    search_fields = ("name", "code")
    ordering = ("company__legal_name", "code")
    readonly_fields = ("dated_rates",)

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).prefetch_related("rates", "company__locations")

    @admin.display(description=_("rate today"))
    def current_rate(self, tax: Tax) -> str:
        return rate_today(tax)

    @admin.display(description=_("rates"))
    def dated_rates(self, tax: Tax) -> str:
        rates = sorted(tax.rates.all(), key=lambda each: each.valid_from, reverse=True)
        rows = ((_start_of(each), percent(each.rate)) for each in rates)
        return console.table((_("Valid from"), _("Rate")), rows, numeric=[1])

    def sections(self, company: Company, row: Any) -> list[tuple[Any, list[str]]]:
        rates = "dated_rates" if row else "rate"
        return [(None, ["name", "code", "kind", "authority_code", rates, "company"])]

    def company_fields(self, company: Company, row: Any) -> Fields:
        return {} if row else {"rate": PercentField()}

    @console.row_action(_("New rate"), console.BOOKKEEP, form=NewRateForm, icon="percent")
    def new_rate(self, call: console.Call) -> str:
        update_tax(call.actor, call.row, call.data)
        return _("The rate holds from %s.") % console.day(call.data["valid_from"])

    @console.row_action(
        _("Remove a rate"),
        console.BOOKKEEP,
        form=RemoveRateForm,
        when=lambda tax: len(tax.rates.all()) > 1,
    )
    def remove_rate(self, call: console.Call) -> str:
        remove_rate(call.actor, call.row, call.data["rate"].valid_from)
        return str(_("The rate is removed."))
