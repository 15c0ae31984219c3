from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Company
from adapters.site import Environment
from economics_sync.connections import MAPPINGS
from economics_sync.models import CustomerMapping, EconomicsConnection, SupplierMapping, TaxMapping
from invoicing.admin.choices import lookup_field

SETTINGS: Sequence[tuple[Any, Sequence[str]]] = (
    (_("Uploads"), ("journal_number", "attach_till_receipts", "paused")),
    (
        _("Sales"),
        (
            "revenue_account",
            "vat_free_account",
            "receivable_account",
            "default_customer_number",
            "require_customer_mapping",
        ),
    ),
    (
        _("Purchases, such as from your other companies"),
        ("cost_account", "payable_account", "default_supplier_number"),
    ),
    (_("Taxes other than VAT"), ("other_tax_account", "withholding_account")),
)
_SETTING_NAMES = [name for _title, names in SETTINGS for name in names]


def _fields_of(model: type[Model], *names: str) -> dict[str, Any]:
    return forms.fields_for_model(model, names)


def _token_field(label: Any, help_text: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, help_text=help_text, widget=widget, max_length=500)


def _unconnected_companies() -> forms.ModelChoiceField:
    companies = Company.objects.filter(economics_connection=None).order_by("legal_name")
    return forms.ModelChoiceField(companies, label=_("Company"))


class TokensForm(console.Form):
    app_secret_token = _token_field(_("App secret token"), _("Of your app in e-conomic."))
    agreement_grant_token = _token_field(
        _("Agreement grant token"), _("Shown when the app is installed in the company's agreement.")
    )


class SettingsForm(console.Form):
    sections = SETTINGS

    def prepare(self) -> None:
        self.fields.update(_fields_of(EconomicsConnection, *_SETTING_NAMES))
        if self.call.row:
            self.initial = {name: getattr(self.call.row, name) for name in _SETTING_NAMES}


class ConnectForm(TokensForm, SettingsForm):
    field_order = ["company"]

    company = _unconnected_companies()


class SandboxForm(console.Form):
    company = _unconnected_companies()

    def prepare(self) -> None:
        choice: Any = self.fields["company"]
        choice.queryset = choice.queryset.filter(environment=Environment.SANDBOX)


class TaxForm(console.Form):
    tax_code = forms.CharField(label=_("Tax or exemption code"), max_length=30, required=False)
    rate = forms.DecimalField(
        label=_("Rate in %"),
        help_text=_("A rate alone stands for every VAT of that rate."),
        min_value=0,
        max_value=100,
        decimal_places=4,
        required=False,
    )

    def prepare(self) -> None:
        names = ("sales_vat_code", "sales_account", "purchase_vat_code", "purchase_account")
        self.fields.update(_fields_of(TaxMapping, *names))
        if codes := ", ".join(self.call.row.company.taxes.values_list("code", flat=True)[:20]):
            self.fields["tax_code"].help_text = _("The company's taxes: %s.") % codes

    def clean_rate(self) -> Decimal | None:
        percent: Decimal | None = self.cleaned_data["rate"]
        return None if percent is None else percent / 100


class CustomerForm(console.Form):
    def prepare(self) -> None:
        client = lookup_field("client", self.call.row.company, label=_("Client"))
        client.required = True
        self.fields["client_id"] = client
        self.fields.update(_fields_of(CustomerMapping, "customer_number", "receivable_account"))

    def clean_client_id(self) -> object:
        return self.cleaned_data["client_id"].id


class SupplierForm(console.Form):
    def prepare(self) -> None:
        names = ("tax_id", "supplier_number", "payable_account")
        self.fields.update(_fields_of(SupplierMapping, *names))


class UnmapForm(console.Form):
    def prepare(self) -> None:
        connection = self.call.row
        rows = {name: getattr(connection, name).select_related() for name in MAPPINGS}
        choices = [
            (
                capfirst(mapped.model._meta.verbose_name_plural),
                [(f"{name} {row.id}", str(row)) for row in mapped],
            )
            for name, mapped in rows.items()
            if mapped
        ]
        self.fields["mapping"] = forms.TypedChoiceField(
            label=_("Mapping"), choices=[("", ""), *choices], coerce=str.split
        )
