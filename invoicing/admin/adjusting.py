"""Forms for what follows an issued document: a payment, a refund, a void or a correction."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.console.refusals import LINE_PATH
from accounts.console.regime_fields import choices_for, regime_field, regime_values
from accounts.messages import translated
from adapters.errors import Problem
from adapters.money import CENT
from invoicing.admin.lines import MOST_LINES, measure
from invoicing.admin.writing import COUNTRY, DocumentForm, OnceForm
from invoicing.fiscal.snapshots import amended, as_json, credited_lines, description_of
from invoicing.ledger.notes import Credit
from invoicing.models import InvoiceLine, PaymentMethod


class PaymentForm(OnceForm):
    amount = forms.DecimalField(label=_("amount"), min_value=CENT, max_digits=17, decimal_places=2)
    payment_method = forms.ChoiceField(label=_("payment method"), choices=PaymentMethod.choices)
    payment_date = forms.DateField(label=_("date"))
    reference_number = forms.CharField(label=_("reference"), max_length=100, required=False)
    notes = forms.CharField(label=_("notes"), max_length=500, required=False)

    def prepare(self) -> None:
        invoice = self.call.row
        self.initial.update(
            amount=invoice.balance_due,
            payment_method=invoice.payment_method or PaymentMethod.TRANSFER,
            payment_date=timezone.localdate(timezone=invoice.location.zone),
        )


@dataclass(frozen=True, slots=True)
class RefundRow:
    line: InvoiceLine
    left: Decimal
    quantity: forms.BoundField
    amount: forms.BoundField


class RefundForm(DocumentForm):
    reason = forms.CharField(label=_("reason"), max_length=500)
    everything = forms.BooleanField(label=_("Refund all that is left"), required=False)

    purposes = ("note",)

    def prepare(self) -> None:
        invoice = self.call.row
        returned = [each for each in credited_lines(invoice) if not each.adjusts_price]
        self.rows = []
        for line in invoice.line_list[: 4 * MOST_LINES]:
            taken = sum(each.quantity for each in returned if each.original_number == line.number)
            quantity, amount = f"quantity_{line.number}", f"amount_{line.number}"
            self.fields[quantity] = measure(_("Units to take back"))
            self.fields[amount] = forms.DecimalField(
                label=_("Or an amount to credit"),
                required=False,
                min_value=0,
                max_digits=13,
                decimal_places=2,
            )
            for name in (quantity, amount):
                self.fields[name].widget.attrs["aria-label"] = self.fields[name].label
            self.rows.append(RefundRow(line, line.quantity - taken, self[quantity], self[amount]))
        self.set_apart = [field.name for row in self.rows for field in (row.quantity, row.amount)]
        self.add_country_fields(invoice.company, {})

    def clean(self) -> None:
        self.credits: dict[str, Credit] = {}
        for row in self.rows:
            for kind, field in (("quantity", row.quantity), ("amount", row.amount)):
                if value := self.cleaned_data.get(field.name):
                    self.credits[field.name] = Credit(line_number=row.line.number, **{kind: value})
        if not self.errors and bool(self.credits) == self.cleaned_data["everything"]:
            self.add_error(None, _("Either tick “Refund all that is left” or fill in some lines."))

    def place(self, problem: Problem) -> bool:
        found = LINE_PATH.fullmatch(problem.field)
        if found is None or int(found[1]) >= len(self.credits):
            return False
        self.add_error(list(self.credits)[int(found[1])], translated(problem.message))
        return True


class VoidForm(DocumentForm):
    reason = forms.CharField(label=_("reason"), max_length=500)

    purposes = ("void", "note")

    def prepare(self) -> None:
        self.add_country_fields(self.call.row.company, {})


_BUYER = {
    "legal_name": (_("legal name"), 250),
    "tax_id": (_("tax id"), 30),
    "email": (_("e-mail"), 254),
    "phone": (_("phone"), 30),
}
_ADDRESS = {
    "street": (_("street"), 200),
    "city": (_("city"), 100),
    "postal_code": (_("postal code"), 20),
    "region": (_("region"), 100),
    "country": (_("country"), 2),
}
_CLIENT = "customer_country_config_"


class CorrectionForm(DocumentForm):
    """Starts from the client as it is now, since mending the client is the usual remedy."""

    purposes = ("", "note", "void", "correction")

    def prepare(self) -> None:
        invoice = self.call.row
        self.profile = invoice.company.regime_class.profile
        buyer = self._add_buyer()
        texts = {}
        for line in invoice.line_list[: 4 * MOST_LINES]:
            label = _("Line %s") % line.number
            initial = description_of(invoice, line)
            texts[f"line_{line.number}"] = forms.CharField(
                label=label, max_length=1000, initial=initial
            )
        self.fields.update(texts)
        self.sections = [(_("Buyer"), buyer), (_("Descriptions"), list(texts))]
        self.add_country_fields(invoice.company, amended(invoice, "country_data"))

    def _add_buyer(self) -> list[str]:
        invoice = self.call.row
        party = as_json(invoice.client.party) if invoice.client else amended(invoice, "buyer") or {}
        fields: dict[str, forms.Field] = {}
        for known, values in ((_BUYER, party), (_ADDRESS, party.get("address", {}))):
            for name, (label, length) in known.items():
                fields[name] = forms.CharField(
                    label=label, max_length=length, required=False, initial=values.get(name)
                )
        if self.profile.taxpayer_types:
            fields["taxpayer_type"] = forms.ChoiceField(
                label=_("taxpayer type"),
                choices=choices_for(self.profile.taxpayer_types),
                required=False,
                initial=party.get("taxpayer_type"),
            )
        config = party.get("country_config", {})
        for each in self.profile.client_fields:
            fields[_CLIENT + each.name] = regime_field(each, config.get(each.name))
        self.fields.update(fields)
        self.buyer_names = list(fields)
        return self.buyer_names

    def values(self) -> dict[str, Any]:
        given = self.cleaned_data
        lines = (name for name in self.changed_data if name.startswith("line_"))
        return {
            "customer": self._customer()
            if set(self.changed_data) & set(self.buyer_names)
            else None,
            "descriptions": {int(name.removeprefix("line_")): given[name] for name in lines},
            "country_data": regime_values(self.country_fields, given, COUNTRY),
        }

    def _customer(self) -> dict[str, Any]:
        given = self.cleaned_data
        # Another number may be of another kind, which the regime can tell.
        kind = {"tax_id_type": ""} if "tax_id" in self.changed_data else {}
        return {
            **{name: given[name] for name in (*_BUYER, "taxpayer_type") if name in given},
            **kind,
            "address": {name: given[name] for name in _ADDRESS},
            "country_config": regime_values(self.profile.client_fields, given, _CLIENT),
        }
