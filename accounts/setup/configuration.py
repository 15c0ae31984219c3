"""Checking `country_config` against a regime's declarations, and filing each value by its scope."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.utils.translation import gettext as _

from accounts.models import Company, PointOfSale
from accounts.models.taxpayers import Configured
from accounts.sites import issuer_of
from adapters.document import Facts
from adapters.errors import Invalid, Problem, refuse
from adapters.profile import Field, Scope, clean_fields
from adapters.registry import BY_COUNTRY

PATH = "country_config"
COMPANY_FIELDS = ("legal_name", "trade_name", "tax_id_type", "person_type", "taxpayer_type")


def declared(company: Company) -> dict[str, Field]:
    return {each.name: each for each in company.regime_class.profile.config_fields}


def cleaned(
    company: Company, given: Facts, scopes: Iterable[Scope] = tuple(Scope)
) -> dict[str, Any]:
    """The given values as they are stored. None stands for one that is to be removed."""
    fields, given = declared(company), dict(given)
    if (given.pop("system", None) or company.regime) != company.regime:
        message = _("This company is under %s, and that cannot change.") % company.regime
        raise Invalid.at(f"{PATH}.system", "regime_fixed", message)
    owners = {Scope.COMPANY: _("company"), Scope.LOCATION: _("location"), Scope.TILL: _("till")}
    refuse(
        [
            Problem(f"{PATH}.{name}", "wrong_scope", _("Set this on the %s.") % owners[field.scope])
            for name, field in fields.items()
            if name in given and field.scope not in scopes
        ]
    )
    values = clean_fields(list(fields.values()), given, path=PATH, complete=False)
    return {name: values.get(name) for name in given}


def stored(till: PointOfSale) -> dict[str, Any]:
    """Settings and secrets together."""
    rows = _holders(till).values()
    return {
        name: value for row in rows for name, value in (row.country_config | row.secrets).items()
    }


def store(till: PointOfSale, values: Facts, *, secret: bool = False) -> None:
    """Put each value on the row of its scope, in memory. An undeclared one is the company's."""
    fields = declared(till.company)
    for name, value in values.items():
        field = fields.get(name)
        row = _holders(till)[field.scope if field else Scope.COMPANY]
        shelf = row.secrets if secret or (field and field.secret) else row.country_config
        if value is None:
            shelf.pop(name, None)
        else:
            shelf[name] = value


def store_missing(till: PointOfSale, values: Facts, *, secret: bool = False) -> None:
    present = stored(till)
    store(till, {name: v for name, v in values.items() if name not in present}, secret=secret)


def complete(till: PointOfSale) -> None:
    """Want the required values, and write the defaults down so that they never shift."""
    fields = declared(till.company)
    values = {name: value for name, value in stored(till).items() if name in fields}
    if "system" in fields:
        values["system"] = till.company.regime
    store_missing(till, clean_fields(list(fields.values()), values, path=PATH))


def check_issuer(till: PointOfSale) -> None:
    """Let the regime check who issues, and take over its canonical spelling, in memory."""
    company, location = till.company, till.location
    known = company.regime_class.profile.taxpayer_types
    if company.taxpayer_type and known and company.taxpayer_type not in known:
        raise Invalid.at("taxpayer_type", "invalid", _("Give one of: %s.") % ", ".join(known))
    given = issuer_of(till)
    party = company.regime_class.clean_party(given, is_issuer=True)
    for name in ("tax_id", *COMPANY_FIELDS):
        setattr(company, name, getattr(party, name))
    assign(location, asdict(party.address), asdict(party.address))
    location.country = company.country
    before = given.country_config
    store(till, {name: v for name, v in party.country_config.items() if before.get(name) != v})
    if location.time_zone and location.time_zone not in _time_zones():
        message = _("Give an IANA time zone, such as Europe/Madrid.")
        raise Invalid.at("time_zone", "invalid", message)
    location.time_zone = location.time_zone or company.regime_class.time_zone_for(party)


def assign(row: object, values: Mapping[str, Any], names: Iterable[str]) -> None:
    for name in names:
        if name in values:
            setattr(row, name, values[name])


def shown_config(company: Company, *rows: Configured) -> dict[str, Any]:
    config = {name: value for row in rows for name, value in row.country_config.items()}
    return {"system": company.regime, **config} if len(BY_COUNTRY[company.country]) > 1 else config


def _holders(till: PointOfSale) -> dict[Scope, Configured]:
    return {Scope.COMPANY: till.company, Scope.LOCATION: till.location, Scope.TILL: till}


_time_zones = cache(available_timezones)
