"""Import in the console: upload, preview, confirm."""

from typing import Any

from django import forms
from django.http import HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console import history
from accounts.models import Company
from adapters.errors import Invalid
from invoicing.catalogue.admin.base import companies_of
from invoicing.catalogue.labels import label
from invoicing.imports import uploads
from invoicing.imports.services import Outcome, import_file, preview_file
from invoicing.imports.tables import MAX_BYTES
from invoicing.models import Client, Product

history.VERBS.update(
    {"clients.imported": _("Clients imported"), "products.imported": _("Products imported")}
)

_TITLES = {"clients": _("Import clients"), "products": _("Import products")}
_GUIDES = {
    "clients": _(
        "The file needs a column Name. It may also have Tax id, Address, City, Postal code, "
        "Region, Country, Email, Phone and Credit limit. A known tax id updates its client."
    ),
    "products": _(
        "The file needs the columns SKU, Name and Price. It may also have Unit, Kind, VAT and "
        "Stock. A known SKU updates its product."
    ),
}
_FATES = {
    "created": (_("New"), "success"),
    "updated": (_("Changed"), "info"),
    "unchanged": (_("Unchanged"), ""),
}


class ImportForm(console.Form):
    company = forms.ModelChoiceField(Company.objects.order_by("legal_name"), label=_("Company"))
    file = forms.FileField(
        label=_("File"), help_text=_("CSV or XLSX, up to 20 MB and 100,000 rows.")
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"),
        choices=[("", _("As the file shows")), (",", "1.234,50"), (".", "1,234.50")],
        required=False,
    )

    def prepare(self) -> None:
        self.fields["file"].required = "previewed" not in self.data
        if len(companies := companies_of(self.call.request)[:2]) == 1:
            self.initial["company"] = companies[0].id


@console.extends(Client)
@console.list_action(_("Import"), console.BOOKKEEP, writes=False, icon="upload")
def import_clients(call: console.Call) -> HttpResponseBase:
    return HttpResponseRedirect(reverse("admin:import_clients"))


@console.extends(Product)
@console.list_action(_("Import"), console.BOOKKEEP, writes=False, icon="upload")
def import_products(call: console.Call) -> HttpResponseBase:
    return HttpResponseRedirect(reverse("admin:import_products"))


@console.page("import/clients/", "import_clients", console.BOOKKEEP, writes=True)
def clients_page(call: console.Call) -> HttpResponseBase:
    return _page(call, "clients", reverse("admin:invoicing_client_changelist"))


@console.page("import/products/", "import_products", console.BOOKKEEP, writes=True)
def products_page(call: console.Call) -> HttpResponseBase:
    return _page(call, "products", reverse("admin:invoicing_product_changelist"))


def _page(call: console.Call, kind: str, back: str) -> HttpResponseBase:
    request = call.request
    form = ImportForm(call, *((request.POST, request.FILES) if request.method == "POST" else ()))
    shown: dict[str, Any] = {"form": form, "guide": _GUIDES[kind], "back": back}
    try:
        if form.is_valid() and "previewed" in request.POST:
            _import(call, kind, form.cleaned_data)
            return HttpResponseRedirect(back)
        if form.is_valid():
            shown |= _preview(call, kind, form.cleaned_data)
    except Invalid as refusal:
        shown["problems"] = refusal.problems
    return console.render(call, "catalogue/import.html", _TITLES[kind], **shown)


def _preview(call: console.Call, kind: str, asked: dict[str, Any]) -> dict[str, Any]:
    company, mark = asked["company"], asked["decimal_mark"]
    content = asked["file"].read(MAX_BYTES + 1)
    outcome = preview_file(company, kind, content, decimal_mark=mark)
    digest = uploads.keep(call.actor, content)
    counts = ((_FATES[fate][0], console.number(count)) for fate, count in outcome.counts.items())
    return {
        "outcome": outcome,
        "summary": console.facts([(_("Company"), company), (_("File"), asked["file"]), *counts]),
        "sample": _sample(outcome),
        "carried": [("company", company.id), ("decimal_mark", mark), ("previewed", digest)],
        "test_data": not company.live,
    }


def _import(call: console.Call, kind: str, asked: dict[str, Any]) -> None:
    content = uploads.fetch(call.actor, call.request.POST["previewed"])
    company, mark = asked["company"], asked["decimal_mark"]
    outcome = import_file(call.actor, company, kind, content, decimal_mark=mark)
    uploads.discard(call.actor)
    counts = {fate: console.number(count) for fate, count in outcome.counts.items()}
    told = _("Imported: %(created)s new, %(updated)s changed, %(unchanged)s unchanged.")
    call.succeed(told % counts)


def _sample(outcome: Outcome) -> str:
    cells = [
        {_("Row"): number, _("Result"): console.badge(*_FATES[fate]), **_as_stored(row)}
        for number, fate, row in outcome.sample
    ]
    return console.table(list(cells[0]), (list(each.values()) for each in cells))


def _as_stored(row: Client | Product) -> dict[Any, object]:
    currency = row.company.regime_class.profile.currency
    if isinstance(row, Client):
        return {
            _("Name"): row.legal_name,
            _("Tax id"): row.tax_id,
            _("City"): row.city,
            _("E-mail"): row.email,
            _("Credit limit"): console.money(row.credit_limit, currency),
        }
    return {
        _("SKU"): row.sku,
        _("Name"): row.name,
        _("Unit price"): console.money(row.unit_price, currency),
        _("Tax category"): label(row.tax_category),
        _("In stock"): console.number(row.stock_quantity if row.track_stock else None),
    }
