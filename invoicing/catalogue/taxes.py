"""Taxes with their dated rates. `values` are as in `POST /v1/taxes`."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.models import Company
from accounts.setup.configuration import assign
from accounts.sites import first_till, issuer_of
from adapters.document import Exemption
from adapters.errors import Invalid
from adapters.money import plain
from invoicing.catalogue import rows
from invoicing.catalogue.companies import today_at
from invoicing.models import Tax, TaxRate, TaxRule

FIELDS = ("code", "name", "kind", "authority_code")
ALWAYS = date(2000, 1, 1)
"""The start of a first rate that was given no date. No sale can be older."""
UNTAXED_CATEGORIES = (Exemption.EXEMPT.value, Exemption.NOT_SUBJECT.value)


def install_usual_taxes(company: Company) -> None:
    issuer = issuer_of(first_till(company.locations.earliest("created_at")))
    rules = []
    for usual in company.regime_class.usual_taxes_for(issuer):
        given = usual.tax
        tax, is_new = company.taxes.get_or_create(
            code=given.code,
            defaults={name: str(getattr(given, name)) for name in FIELDS},
        )
        if is_new:
            tax.rates.create(rate=given.rate, valid_from=ALWAYS)
        rules += [
            TaxRule(product_category=category, client_category=usual.client_category, tax=tax)
            for category in usual.product_categories
        ]
    rules += [TaxRule(product_category=name, tax_exemption=name) for name in UNTAXED_CATEGORIES]
    for rule in rules:
        rule.company = company
    TaxRule.objects.bulk_create(rules, ignore_conflicts=True)


@transaction.atomic
def create_tax(actor: Actor, company: Company, values: Mapping[str, Any]) -> Tax:
    tax = Tax(company=company)
    assign(tax, values, FIELDS)
    if "rate" not in values and "rates" not in values:
        raise Invalid.at("rate", "required", _("Give a rate, or a list of dated rates."))
    with _unique_code(tax):
        audit.save_new(actor, "tax.created", tax)
    _store_rates(actor, tax, {}, _wanted_rates({}, values, usual_start=ALWAYS))
    return tax


@transaction.atomic
def update_tax(actor: Actor, tax: Tax, values: Mapping[str, Any]) -> Tax:
    """`rates` replaces them all. A `rate` holds from `valid_from`, by default from today."""
    tax = rows.locked(tax)
    before = audit.snapshot(tax)
    assign(tax, values, FIELDS)
    with _unique_code(tax):
        audit.save_changed(actor, "tax.updated", tax, before)
    present = dict(tax.rates.values_list("valid_from", "rate"))
    wanted = _wanted_rates(present, values, usual_start=today_at(tax.company))
    _store_rates(actor, tax, present, wanted)
    return tax


@transaction.atomic
def remove_rate(actor: Actor, tax: Tax, valid_from: date) -> Tax:
    others = rows.locked(tax).rates.exclude(valid_from=valid_from).values("rate", "valid_from")
    return update_tax(actor, tax, {"rates": list(others)})


def delete_tax(actor: Actor, tax: Tax) -> None:
    message = _("Tax rules use this tax. Change or delete those first.")
    rows.delete(actor, "tax.deleted", tax, if_in_use=message)


def _wanted_rates(
    present: dict[date, Decimal], values: Mapping[str, Any], *, usual_start: date
) -> dict[date, Decimal]:
    if "rate" in values and "rates" in values:
        raise Invalid.at("rate", "conflicting_fields", _("Give rate or rates, not both."))
    if "rate" in values:
        return {**present, values.get("valid_from", usual_start): values["rate"]}
    if "valid_from" in values:
        raise Invalid.at("rate", "required", _("Give the rate that starts on this date."))
    if "rates" not in values:
        return present
    wanted = {each.get("valid_from", ALWAYS): each.get("rate") for each in values["rates"]}
    if not wanted or len(wanted) < len(values["rates"]) or None in wanted.values():
        message = _("Give at least one rate, each with a start date of its own.")
        raise Invalid.at("rates", "invalid", message)
    return wanted


def _store_rates(
    actor: Actor, tax: Tax, present: dict[date, Decimal], wanted: dict[date, Decimal]
) -> None:
    if wanted == present:
        return
    tax.rates.all().delete()
    TaxRate.objects.bulk_create(
        TaxRate(tax=tax, valid_from=start, rate=rate) for start, rate in wanted.items()
    )
    old, new = (
        {str(start): plain(rate) for start, rate in sorted(rates.items())}
        for rates in (present, wanted)
    )
    audit.record(actor, "tax.rates_set", tax, changes={"rates": {"from": old, "to": new}})


def _unique_code(tax: Tax) -> AbstractContextManager[None]:
    return rows.unique("code", _("Another tax has the code %(code)s.") % {"code": tax.code})
