"""The editable lines of a draft, a sale or a debit note."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Company
from adapters.document import Exemption, TaxKind
from adapters.errors import Invalid
from adapters.money import plain, trimmed
from invoicing.admin.choices import lookup_field
from invoicing.ledger.drafts import item_of
from invoicing.ledger.items import Item
from invoicing.ledger.taxation import TaxTable, Treatment
from invoicing.models import Invoice, InvoiceLine
from invoicing.models.catalogue import STANDARD

MOST_LINES = 100
"""Django reads at most 1000 fields from a request."""
SMALLEST = Decimal("0.00000001")
EXEMPTIONS: dict[str, Any] = {
    Exemption.EXEMPT: _("Exempt"),
    Exemption.NOT_SUBJECT: _("Not subject"),
    Exemption.REVERSE_CHARGE: _("Reverse charge"),
    Exemption.EXPORT: _("Export"),
}
_EXEMPT = "exemption:"


def measure(label: Any, **options: Any) -> forms.DecimalField:
    return forms.DecimalField(
        label=label,
        max_digits=17,
        decimal_places=8,
        widget=forms.NumberInput({"step": "any"}),
        **{"min_value": 0, "required": False, **options},
    )


class LineForm(console.Form):
    number = forms.IntegerField(required=False, widget=forms.HiddenInput)
    description = forms.CharField(label=_("description"), max_length=1000, required=False)
    quantity = measure(_("quantity"), min_value=SMALLEST, initial=1, required=True)
    unit_price = measure(_("unit price"))
    discount = measure(_("discount in %"), max_value=100)
    vat = forms.ChoiceField(label=_("VAT"), required=False)

    aliases = {"tax_rate": "vat", "discount_amount": "discount"}

    def __init__(self, *, call: console.Call, editor: "LineEditor", **kwargs: Any) -> None:
        self.editor = editor
        super().__init__(call, **kwargs)

    def prepare(self) -> None:
        product = lookup_field("product", self.editor.company, label=_("product"))
        self.fields = {"product": product, **self.fields}
        vat: Any = self.fields["vat"]
        vat.choices = self.editor.vat_choices
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label or ""

    @property
    def item(self) -> Item:
        """What the form does not show, such as a bar code, stays as the draft has it."""
        values, product = self.cleaned_data, self.cleaned_data["product"]
        product_id = product.id if product else None
        stored = self.editor.stored.get(values["number"])
        base = stored if stored and stored.product_id == product_id else Item()
        vat = values["vat"] or ("" if product else self.editor.usual_vat)
        is_exempt = vat.startswith(_EXEMPT)
        discount = values["discount"]
        if discount is not None:
            base = replace(base, discount_amount=None)
        return replace(
            base,
            product_id=product_id,
            description=values["description"],
            quantity=values["quantity"],
            unit_price=values["unit_price"],
            discount_percentage=discount and round(discount, 6),
            tax_rate=Decimal(vat) if vat and not is_exempt else None,
            tax_exemption=vat.removeprefix(_EXEMPT) if is_exempt else "",
        )


_Lines = forms.formset_factory(
    LineForm, extra=0, min_num=1, max_num=MOST_LINES, validate_max=True, can_delete=True
)


class LineEditor:
    def __init__(
        self, call: console.Call, company: Company, data: Any, draft: Invoice | None = None
    ) -> None:
        self.company = company
        self._table = TaxTable(company, timezone.localdate())
        self._rates = self._known_rates()
        self.stored = (
            {n.number: self._as_entered(draft, n) for n in draft.line_list} if draft else {}
        )
        self.usual_vat = self._usual_vat()
        self.vat_choices = self._vat_choices()
        initial = [_initial(number, item) for number, item in self.stored.items()]
        shared = {"call": call, "editor": self}
        self.formset: Any = _Lines(data, prefix="lines", initial=initial, form_kwargs=shared)

    @property
    def kept(self) -> list[LineForm]:
        """In the order of `items`, so that a service's `items[2]` finds its form."""
        return [f for f in self.formset if f.cleaned_data and not f.cleaned_data.get("DELETE")]

    @property
    def items(self) -> list[Item]:
        return [form.item for form in self.kept]

    def _known_rates(self) -> set[Decimal]:
        taxes = self.company.taxes.filter(kind=TaxKind.VAT).prefetch_related("rates")
        rates = (tax.rate_on(timezone.localdate()) for tax in taxes)
        return {rate for rate in rates if rate is not None}

    def _by_rules(self, product_category: str, client_category: str = STANDARD) -> Treatment:
        with suppress(Invalid):
            return self._table.by_rules(product_category, client_category, field="")
        return Treatment()

    def _usual_vat(self) -> str:
        usual = self._by_rules(STANDARD)
        rate = next((tax.rate for tax in usual.taxes if tax.kind == TaxKind.VAT), Decimal(0))
        return _vat_value(rate, usual.exemption)

    def _vat_choices(self) -> list[tuple[str, Any]]:
        used = self.stored.values()
        rates = self._rates | {item.tax_rate for item in used if item.tax_rate is not None}
        exemptions = {item.tax_exemption: item.tax_exemption for item in used if item.tax_exemption}
        return [
            ("", _("As usual")),
            *((plain(rate), console.percent(rate)) for rate in sorted(rates, reverse=True)),
            *((_EXEMPT + code, label) for code, label in (exemptions | EXEMPTIONS).items()),
        ]

    def _as_entered(self, draft: Invoice, line: InvoiceLine) -> Item:
        """Taxes that the rules would not give the line again were given by hand."""
        category = draft.client.tax_category if draft.client else STANDARD
        usual = self._by_rules(line.product.tax_category, category) if line.product else Treatment()
        ruled = {(tax.code, tax.rate) for tax in usual.taxes}
        by_hand = [tax for tax in line.tax_list if (tax.code, tax.rate) not in ruled]
        codes = [tax.code for tax in by_hand if tax.kind != TaxKind.VAT]
        own = self.company.taxes.filter(code__in=codes).values_list("code", flat=True)
        item = replace(item_of(line), tax_codes=list(own))
        item = replace(
            item, tax_rate=item.tax_rate if item.tax_rate is None else Decimal(item.tax_rate)
        )
        if line.tax_exemption != usual.exemption and line.tax_exemption:
            return replace(item, tax_exemption=line.tax_exemption)
        rate = next((tax.rate for tax in by_hand if tax.kind == TaxKind.VAT), item.tax_rate)
        return replace(item, tax_rate=rate)


def _vat_value(rate: Decimal | None, exemption: str) -> str:
    return _EXEMPT + exemption if exemption else "" if rate is None else plain(rate)


def _initial(number: int, item: Item) -> dict[str, Any]:
    return {
        "number": number,
        "product": item.product_id,
        "description": item.description,
        "quantity": Decimal(plain(item.quantity)),
        "unit_price": trimmed(item.unit_price or Decimal(0), 2),
        "discount": item.discount_percentage and Decimal(plain(item.discount_percentage)),
        "vat": _vat_value(item.tax_rate, item.tax_exemption),
    }
