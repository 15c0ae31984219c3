"""The matrix of product category and client category. `values` are as in `POST /v1/tax-rules`."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.models import Company
from accounts.setup.configuration import assign
from adapters.errors import Invalid
from invoicing.catalogue import rows
from invoicing.models import TaxRule

FIELDS = ("product_category", "client_category", "tax_id", "tax_exemption")


@transaction.atomic
def create_rule(actor: Actor, company: Company, values: Mapping[str, Any]) -> TaxRule:
    rule = TaxRule(company=company)
    _fill(rule, values)
    with _unique():
        audit.save_new(actor, "tax_rule.created", rule)
    return rule


@transaction.atomic
def update_rule(actor: Actor, rule: TaxRule, values: Mapping[str, Any]) -> TaxRule:
    """A tax takes the place of an exemption, and the other way round."""
    rule = rows.locked(rule)
    before = audit.snapshot(rule)
    if values.get("tax_id") or values.get("tax_exemption"):
        rule.tax, rule.tax_exemption = None, ""
    _fill(rule, values)
    with _unique():
        audit.save_changed(actor, "tax_rule.updated", rule, before)
    return rule


def delete_rule(actor: Actor, rule: TaxRule) -> None:
    rows.delete(actor, "tax_rule.deleted", rule)


def _fill(rule: TaxRule, values: Mapping[str, Any]) -> None:
    assign(rule, values, FIELDS)
    if bool(rule.tax_id) == bool(rule.tax_exemption):
        raise Invalid.at("tax_id", "invalid", _("Give either a tax or an exemption."))
    if rule.tax_id and not rule.company.taxes.filter(id=rule.tax_id).exists():
        raise Invalid.at("tax_id", "not_found", _("This company has no such tax."))


def _unique() -> AbstractContextManager[None]:
    return rows.unique("tax_id", _("These categories already have this rule."))
