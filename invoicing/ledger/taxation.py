"""Which taxes a line bears: by the company's rules, by code, or by a bare rate."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from accounts.models import Company
from adapters.document import Tax, TaxKind
from adapters.errors import Invalid
from adapters.money import plain, trimmed
from invoicing import models


@dataclass(frozen=True, slots=True)
class Treatment:
    taxes: tuple[Tax, ...] = ()
    exemption: str = ""

    def with_vat(self, vat: Tax | None, exemption: str = "") -> "Treatment":
        """Return a copy with this VAT, or with none: that also drops the VAT's surcharge."""
        lifted = (TaxKind.VAT,) if vat else (TaxKind.VAT, TaxKind.SURCHARGE)
        others = tuple(tax for tax in self.taxes if tax.kind not in lifted)
        return Treatment((vat, *others) if vat else others, exemption)


class TaxTable:
    """A company's taxes on one day. Read from the database only if a line needs them."""

    def __init__(self, company: Company, day: date) -> None:
        self._company = company
        self._day = day

    def by_rules(self, product_category: str, client_category: str, *, field: str) -> Treatment:
        """Return the taxes that the company's rules give this product and client category."""
        cell = [rule for rule in self._rules if rule.product_category == product_category]
        general = [rule for rule in cell if not rule.client_category]
        own = [rule for rule in cell if rule.client_category == client_category]
        if not general and not own:
            message = _("No tax rule covers product category '%(category)s'. Add one.")
            raise Invalid.at(field, "no_tax_rule", message % {"category": product_category})
        treatment = Treatment()
        for rule in general + own:
            if rule.tax_id is None:
                treatment = treatment.with_vat(None, rule.tax_exemption)
            else:
                treatment = self.adding(treatment, self._by_id[rule.tax_id].code, field=field)
        return treatment.with_vat(None, treatment.exemption) if treatment.exemption else treatment

    def adding(self, treatment: Treatment, code: str, *, field: str) -> Treatment:
        """Return the treatment with the company's tax of this code added. Raises `Invalid`."""
        stored = next((tax for tax in self._by_id.values() if tax.code == code), None)
        rate = stored.rate_on(self._day) if stored else None
        if stored is None or rate is None:
            message = _("The company has no tax '%(code)s' with a rate for %(day)s.")
            raise Invalid.at(field, "unknown_tax", message % {"code": code, "day": self._day})
        tax = Tax(
            code=stored.code,
            name=stored.name,
            rate=trimmed(rate, 2),
            kind=TaxKind(stored.kind),
            authority_code=stored.authority_code,
        )
        if tax.kind == TaxKind.VAT:
            return treatment.with_vat(tax)
        return Treatment(tuple(dict.fromkeys((*treatment.taxes, tax))), treatment.exemption)

    def vat_at(self, rate: Decimal) -> Tax:
        """Return a VAT at this rate, named like the country's usual one so that reports add up."""
        usual = (each.tax for each in self._company.regime_class.profile.usual_taxes)
        same = next((tax for tax in usual if tax.kind == TaxKind.VAT and tax.rate == rate), None)
        percent = plain(rate * 100)
        return Tax(
            code=same.code if same else f"VAT{percent}",
            name=same.name if same else f"VAT {percent} %",
            rate=trimmed(rate, 2),
        )

    @cached_property
    def _rules(self) -> list[models.TaxRule]:
        return list(self._company.tax_rules.order_by("created_at"))

    @cached_property
    def _by_id(self) -> dict[object, models.Tax]:
        return {tax.id: tax for tax in self._company.taxes.prefetch_related("rates")}
