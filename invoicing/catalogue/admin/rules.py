from collections import defaultdict
from typing import Any

from django import forms
from django.contrib import admin
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Company
from adapters.document import Exemption
from invoicing.catalogue.admin.base import (
    CatalogueAdmin,
    CatalogueForm,
    Fields,
    ask_for_company,
    chosen_company,
)
from invoicing.catalogue.admin.taxes import rate_today
from invoicing.catalogue.labels import label, named
from invoicing.catalogue.urls import TAX_RULES
from invoicing.models import TaxRule
from invoicing.models.catalogue import STANDARD

ANY_CLIENT = _("Any client")


class NameField(forms.CharField):
    """Free text, in which a usual name is shown and taken in the user's language."""

    def prepare_value(self, value: Any) -> Any:
        return label(value) if value else value

    def to_python(self, value: Any) -> str:
        return named(super().to_python(value) or "")


class RuleForm(CatalogueForm):
    aliases = {"tax_id": "tax"}


@admin.register(TaxRule)
class TaxRuleAdmin(CatalogueAdmin):
    resource = TAX_RULES
    form = RuleForm
    list_display = ("products", "clients", "treatment", "company")
    list_filter = ("company",)
    list_select_related = ("company", "tax")
    ordering = ("company__legal_name", "product_category", "client_category")

    @admin.display(description=_("product category"), ordering="product_category")
    def products(self, rule: TaxRule) -> str:
        return label(rule.product_category)

    @admin.display(description=_("client category"), ordering="client_category")
    def clients(self, rule: TaxRule) -> str:
        return label(rule.client_category) or str(ANY_CLIENT)

    @admin.display(description=_("tax or exemption"))
    def treatment(self, rule: TaxRule) -> str:
        return rule.tax.name if rule.tax else label(rule.tax_exemption)

    def sections(self, company: Company, row: Any) -> list[tuple[Any, list[str]]]:
        return [(None, ["product_category", "client_category", "tax", "tax_exemption", "company"])]

    def company_fields(self, company: Company, row: Any) -> Fields:
        usual = _("%s, or the tax authority's own code.") % ", ".join(map(label, Exemption))
        return {
            "product_category": NameField(
                label=_("Product category"), help_text=_("A new name makes a new category.")
            ),
            "client_category": NameField(
                label=_("Client category"), help_text=_("Empty means any client."), required=False
            ),
            "tax": forms.ModelChoiceField(
                company.taxes.order_by("name"), label=_("Tax"), required=False, empty_label=""
            ),
            "tax_exemption": NameField(label=_("Exemption"), help_text=usual, required=False),
        }

    def request_from(self, company: Company, entered: dict[str, Any]) -> dict[str, Any]:
        if "tax" in entered:
            tax = entered.pop("tax")
            entered["tax_id"] = tax and tax.id
        return entered

    @console.list_action(_("Show as a matrix"), console.READ, writes=False, icon="grid_on")
    def matrix(self, call: console.Call) -> HttpResponseBase:
        company, title = chosen_company(call.request), _("Tax rules")
        if company is None:
            return ask_for_company(call.request, title)
        text = _(
            "A line bears the taxes for any client and those for its client's category. "
            "That category's own VAT or exemption replaces the general one."
        )
        return console.render(
            call,
            "console/outcome.html",
            f"{title} · {company}",
            text=text,
            facts=_matrix(company, may_add=self.has_add_permission(call.request)),
            back=reverse("admin:invoicing_taxrule_changelist"),
            test_data=not company.live,
        )


def _matrix(company: Company, *, may_add: bool) -> str:
    cells = defaultdict(list)
    for rule in company.tax_rules.prefetch_related("tax__rates", "tax__company__locations"):
        text = f"{rule.tax.code}: {rate_today(rule.tax)}" if rule.tax else label(rule.tax_exemption)
        cells[rule.product_category, rule.client_category].append(console.link(rule, text))
    products = dict.fromkeys([STANDARD, *sorted(product for product, _client in cells)])
    clients = sorted({"", *(client for _product, client in cells)})

    def cell(product: str, client: str) -> str:
        query = {"company": company.id, "product_category": product, "client_category": client}
        add = console.link(reverse("admin:invoicing_taxrule_add", query=query), "+")
        links = [*cells[product, client], *([add] if may_add else [])]
        return format_html_join(" · ", "{}", ((each,) for each in links))

    return console.table(
        [_("Product category"), *(label(client) or ANY_CLIENT for client in clients)],
        ([label(product), *(cell(product, client) for client in clients)] for product in products),
    )
