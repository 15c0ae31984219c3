"""Changing companies, locations and tills. Issued documents keep their snapshots."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit, signals
from accounts.actors import Actor
from accounts.models import Company, Location, PointOfSale
from accounts.setup import configuration
from accounts.setup.configuration import COMPANY_FIELDS, assign
from accounts.sites import first_till
from adapters.errors import Invalid
from adapters.profile import Scope

LOCATION_FIELDS = ("name", "email", "phone", "time_zone", "active")


def update_company(actor: Actor, company: Company, values: Mapping[str, Any]) -> Company:
    """`values` as in `PATCH /v1/companies/{id}`. A null in `country_config` removes that value."""
    till = company.points_of_sale.order_by("number")[0]
    with _editing(actor, till, values, [Scope.COMPANY]) as till:
        assign(till.company, values, (*COMPANY_FIELDS, "credit_policy"))
    return till.company


def update_location(actor: Actor, location: Location, values: Mapping[str, Any]) -> Location:
    """Its company's fields may be given too, and its till's while it has only one."""
    alone = location.points_of_sale.count() == 1
    scopes = list(Scope) if alone else [Scope.COMPANY, Scope.LOCATION]
    with _editing(actor, first_till(location), values, scopes) as till:
        assign(till.company, values, COMPANY_FIELDS)
        assign(till.location, values, LOCATION_FIELDS)
        set_address(till.location, values.get("address", {}))
    return till.location


def update_till(actor: Actor, till: PointOfSale, values: Mapping[str, Any]) -> PointOfSale:
    with _editing(actor, till, values, [Scope.TILL]) as till:
        assign(till, values, ("name", "active"))
    return till


def set_address(location: Location, address: Mapping[str, str]) -> None:
    if (address.get("country") or location.country) != location.country:
        message = _("The address must be in the location's country, %s.") % location.country
        raise Invalid.at("address.country", "invalid", message)
    assign(location, address, ("street", "city", "postal_code", "region"))


@contextmanager
def _editing(
    actor: Actor, till: PointOfSale, values: Mapping[str, Any], scopes: Sequence[Scope]
) -> Iterator[PointOfSale]:
    """Yields fresh rows under the company's lock, then checks and saves what changed."""
    with transaction.atomic():
        company = Company.objects.select_for_update(no_key=True).get(id=till.company_id)
        till = PointOfSale.objects.select_related("location").get(id=till.id)
        till.company = till.location.company = company
        rows = {"company": company, "location": till.location, "point_of_sale": till}
        before = {name: audit.snapshot(row) for name, row in rows.items()}
        yield till
        given = values.get("country_config", {})
        configuration.store(till, configuration.cleaned(company, given, scopes))
        # Switching something off or renaming it must work even if its settings have gone stale.
        if values.keys() - {"active", "name", "credit_policy"}:
            configuration.check_issuer(till)
            configuration.complete(till)
        changed = [
            audit.save_changed(actor, f"{name}.updated", row, before[name])
            for name, row in rows.items()
        ]
        if set().union(*changed) & {"country_config", "secrets"}:
            signals.credentials_changed.send(Company, company=company)
