from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Company
from invoicing.catalogue.admin.base import CatalogueAdmin, Fields, category_field
from invoicing.catalogue.labels import label
from invoicing.catalogue.products import adjust_stock, update_product
from invoicing.catalogue.urls import PRODUCTS
from invoicing.models import Product
from invoicing.models.catalogue import STANDARD

MOVEMENTS_SHOWN = 30


def _quantity_field(heading: Any, **options: Any) -> forms.DecimalField:
    return forms.DecimalField(label=heading, max_digits=17, decimal_places=8, **options)


class AdjustmentForm(console.Form):
    quantity = _quantity_field(_("Quantity"), help_text=_("Negative to take from the stock."))
    reason = forms.CharField(label=_("Reason"), max_length=250)


class CountForm(console.Form):
    stock_quantity = _quantity_field(_("Counted"), min_value=Decimal(0))


def _is_tracked(product: Product) -> bool:
    return product.track_stock


@admin.register(Product)
class ProductAdmin(CatalogueAdmin):
    resource = PRODUCTS
    list_display = ("sku", "name", "company", "price", "category", "stock", "active")
    list_display_links = ("sku", "name")
    list_filter = ("company", "kind", "active")
    search_fields = ("sku", "name")
    ordering = ("sku",)
    readonly_fields = ("stock", "movements")

    price = console.money_column("unit_price", "company__regime_class__profile__currency")

    @admin.display(description=_("tax category"), ordering="tax_category")
    def category(self, product: Product) -> str:
        return label(product.tax_category)

    @admin.display(description=_("in stock"), ordering="stock_quantity")
    def stock(self, product: Product) -> str:
        quantity = product.stock_quantity if product.track_stock else None
        shown = console.number(quantity)
        return console.badge(shown, "danger") if quantity is not None and quantity <= 0 else shown

    @admin.display(description=_("latest movements"))
    def movements(self, product: Product) -> str:
        latest = product.movements.select_related("invoice").order_by("-created_at")
        rows = (
            (
                console.moment(each.created_at),
                console.link(each.invoice) if each.invoice else each.reason,
                console.number(each.quantity),
            )
            for each in latest[:MOVEMENTS_SHOWN]
        )
        return console.table((_("When"), _("Reason"), _("Quantity")), rows, numeric=[2])

    def sections(self, company: Company, row: Any) -> list[tuple[Any, list[str]]]:
        stock = ["stock", "movements"] if row else ["opening_stock"]
        what = ["sku", "name", "unit_price", "tax_category", "kind", "unit", "company", "active"]
        return [(None, what), (_("Stock"), ["track_stock", *stock])]

    def company_fields(self, company: Company, row: Any) -> Fields:
        in_rules = company.tax_rules.values_list("product_category", flat=True)
        categories = (STANDARD, *sorted(in_rules), row.tax_category if row else "")
        fields: Fields = {"tax_category": category_field(_("Tax category"), categories)}
        if row is None:
            fields["opening_stock"] = _quantity_field(_("Opening stock"), required=False)
        return fields

    def request_from(self, company: Company, entered: dict[str, Any]) -> dict[str, Any]:
        if (opening := entered.pop("opening_stock", None)) is not None:
            entered.update(stock_quantity=opening, track_stock=True)
        return entered

    @console.row_action(_("Adjust stock"), console.BOOKKEEP, form=AdjustmentForm, when=_is_tracked)
    def adjust(self, call: console.Call) -> str:
        adjust_stock(call.actor, call.row, **call.data)
        return _("The stock is now %s.") % console.number(call.row.stock_quantity)

    @console.row_action(_("Count stock"), console.BOOKKEEP, form=CountForm, when=_is_tracked)
    def count(self, call: console.Call) -> str:
        product = update_product(call.actor, call.row, call.data)
        return _("The stock is now %s.") % console.number(product.stock_quantity)
