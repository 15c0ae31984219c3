"""Forms for a new document: a draft, a till sale or a debit note."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console.refusals import LINE_PATH
from accounts.console.regime_fields import regime_field, regime_values
from accounts.console.scoping import with_mode
from accounts.models import Company, PointOfSale
from adapters.document import Facts
from adapters.errors import Invalid, Problem
from adapters.profile import Field
from invoicing.admin.choices import lookup_field
from invoicing.admin.lines import LineEditor
from invoicing.models import Invoice, PaymentMethod

COUNTRY = "country_data_"
_SELDOM = ["notes", "document_type", "currency", "exchange_rate"]


class OnceForm(console.Form):
    """Its token keeps a reload or a second click from doing the deed twice."""

    token = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)


class DocumentForm(OnceForm):
    purposes: tuple[str, ...] = ("",)
    """Which of the regime's fields it offers, by their `only_for`."""
    country_fields: list[Field]

    def add_country_fields(self, company: Company, values: Facts) -> None:
        declared = company.regime_class.profile.document_fields
        self.country_fields = [each for each in declared if each.only_for in self.purposes]
        for each in self.country_fields:
            self.fields[COUNTRY + each.name] = regime_field(each, values.get(each.name))
        names = [COUNTRY + each.name for each in self.country_fields]
        self.folded = [*self.folded, (_("Options of this country"), names)]

    @property
    def country_data(self) -> dict[str, Any]:
        values = regime_values(self.country_fields, self.cleaned_data, COUNTRY)
        return {name: value for name, value in values.items() if value is not None}


class FormWithLines(DocumentForm):
    editor: LineEditor

    def add_lines(self, company: Company, draft: Invoice | None = None) -> None:
        self.editor = LineEditor(self.call, company, self.data if self.is_bound else None, draft)

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.editor.formset.is_valid()])

    def place(self, problem: Problem) -> bool:
        found, lines = LINE_PATH.fullmatch(problem.field), self.editor.kept
        if found is None or int(found[1]) >= len(lines):
            return False
        console.add_refusal(lines[int(found[1])], Invalid(replace(problem, field=found[2])))
        return True

    @property
    def media(self) -> forms.Media:
        return super().media + self.editor.formset.media  # type: ignore[no-any-return]


def tills_of(call: console.Call) -> Any:
    tills = console.visible(PointOfSale, call.actor).filter(active=True, location__active=True)
    return with_mode(tills.select_related("company", "location").order_by("id"))


class NewDocumentForm(FormWithLines):
    """The till comes from the address, because its company decides what all else may be."""

    client = forms.Field()
    prices_include_tax = forms.BooleanField(label=_("prices include tax"), required=False)
    notes = forms.CharField(label=_("notes"), max_length=3000, required=False)
    document_type = forms.ChoiceField(label=_("document type"), required=False)
    currency = forms.RegexField("^[A-Za-z]{3}$", label=_("currency"))
    exchange_rate = forms.DecimalField(
        label=_("exchange rate"),
        required=False,
        max_digits=12,
        decimal_places=6,
        min_value=Decimal("0.000001"),
        help_text=_("Only for a foreign currency."),
    )

    aliases = {"customer": "client"}
    folded = [(_("More options"), _SELDOM)]

    def prepare(self) -> None:
        draft = self.call.row
        self.tills = [] if draft else list(tills_of(self.call)[:500])
        self.till: PointOfSale = draft.point_of_sale if draft else self._chosen_till()
        company = self.till.company
        self.test_data = not company.live
        profile = company.regime_class.profile
        self.fields["client"] = lookup_field("client", company, label=_("client"))
        types: Any = self.fields["document_type"]
        types.choices = [("", _("Chosen by Fiscal")), *profile.document_types.items()]
        self.initial["currency"] = profile.currency
        self.fields["prices_include_tax"] = self.fields.pop("prices_include_tax")
        self.add_country_fields(company, draft.country_data if draft else {})
        self.add_lines(company, draft)

    def clean_currency(self) -> str:
        return str(self.cleaned_data["currency"]).upper()

    def _chosen_till(self) -> PointOfSale:
        if not self.tills:
            raise Invalid.at("", "no_location", str(_("Set up a location first.")))
        request = self.call.request
        wanted = request.POST.get("till") or request.GET.get("till")
        if not wanted:
            return min(self.tills, key=lambda till: till.is_test_data)  # type: ignore[no-any-return]
        with suppress(ValidationError, PointOfSale.DoesNotExist):
            return tills_of(self.call).get(id=wanted)  # type: ignore[no-any-return]
        raise Invalid.at("", "no_location", str(_("That till does not exist or is inactive.")))

    def common_values(self) -> dict[str, Any]:
        values = self.cleaned_data
        names = ("payment_method", "prices_include_tax", "notes", "currency", "exchange_rate")
        return {
            **{name: values[name] for name in names},
            "client_id": values["client"].id if values["client"] else None,
            "country_data": self.country_data,
            "items": self.editor.items,
        }


class SaleForm(NewDocumentForm):
    payment_method = forms.ChoiceField(label=_("payment method"), choices=PaymentMethod.choices)


class DraftForm(NewDocumentForm):
    payment_terms = forms.ChoiceField(label=_("terms"), choices=Invoice.Terms.choices)
    due_date = forms.DateField(
        label=_("due date"), required=False, help_text=_("Empty: as the terms say.")
    )
    payment_method = forms.ChoiceField(
        label=_("payment method"), choices=[("", ""), *PaymentMethod.choices], required=False
    )

    folded = [(_("More options"), ["payment_method", *_SELDOM])]

    def prepare(self) -> None:
        super().prepare()
        self.initial["payment_terms"] = Invoice.Terms.NET_30
        if draft := self.call.row:
            stored = {name: getattr(draft, name) for name in self.fields if hasattr(draft, name)}
            self.initial.update(stored, document_type=draft.requested_type)

    def values(self) -> dict[str, Any]:
        given, draft = self.cleaned_data, self.call.row
        values = {
            **self.common_values(),
            "payment_terms": given["payment_terms"],
            "due_date": given["due_date"],
            "requested_type": given["document_type"],
        }
        if draft and draft.client is None and given["client"] is None:
            # A buyer that the API gave inline stays.
            del values["client_id"]
        return values


class DebitNoteForm(FormWithLines):
    reason = forms.CharField(label=_("reason"), max_length=500)

    purposes = ("", "note")

    def prepare(self) -> None:
        self.add_country_fields(self.call.row.company, {})
        self.add_lines(self.call.row.company)
