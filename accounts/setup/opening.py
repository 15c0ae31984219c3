"""New locations and tills.

In the sandbox they enrol first, which uses the network and so comes before the transaction.
The rows are therefore put together twice: for the enrolment, and again under the account's lock.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from accounts import audit, signals
from accounts.actors import Actor
from accounts.models import Account, Company, Location, PointOfSale, User, new_id
from accounts.setup import configuration
from accounts.setup.certificates import install_certificate
from accounts.setup.configuration import COMPANY_FIELDS, assign
from accounts.setup.editing import LOCATION_FIELDS, set_address
from accounts.setup.tenants import add_account
from accounts.sites import regime_for
from adapters.contract import Enrolment
from adapters.document import Party
from adapters.errors import Invalid, Problem, refuse
from adapters.profile import Scope
from adapters.registry import regime_name_for
from adapters.site import Environment
from adapters.wire import Wire

ENROLMENT_SECONDS = 60


def create_location(actor: Actor, account_id: UUID, values: Mapping[str, Any]) -> Location:
    """`values` as in `POST /v1/locations`. Call it outside any transaction."""
    return NewLocation(actor, account_id, values).enrol().save().location


def create_first_location(
    operator: Actor, account_values: Mapping[str, Any], values: Mapping[str, Any]
) -> Location:
    """Create an empty server's first account and its location, or on a refusal neither."""
    opening = NewLocation(operator, new_id(), values).enrol()
    with transaction.atomic():
        # A form that is sent twice waits here, and then finds the account that it made.
        User.objects.select_for_update(no_key=True).filter(pk=operator.id).first()
        account = Account.objects.order_by("id").first() or add_account(operator, account_values)
        opening.account_id = account.id
        return opening.save().location


def create_till(actor: Actor, location: Location, values: Mapping[str, Any]) -> PointOfSale:
    """`values` as in `POST /v1/points-of-sale`. Call it outside any transaction."""
    return NewTill(actor, location, values).enrol().save()


class _Opening(ABC):
    def __init__(self, actor: Actor, account_id: UUID, values: Mapping[str, Any]) -> None:
        self.actor = actor
        self.account_id = account_id
        self.values = values
        self._till_id = new_id()
        self._enrolment = Enrolment()
        self._company_before: dict[str, Any] | None = None

    @abstractmethod
    def _assemble(self) -> PointOfSale:
        """The checked, unsaved till with its location and company."""

    def enrol(self) -> "_Opening":
        till = self._assemble()
        if till.company.environment == Environment.SANDBOX:
            self._enrolment = regime_for(till).enrol(Wire(budget=ENROLMENT_SECONDS))
        return self

    @transaction.atomic
    def save(self) -> PointOfSale:
        Account.objects.select_for_update(no_key=True).get(id=self.account_id)
        till = self._assemble()
        company, is_new = till.company, self._company_before is None
        configuration.store_missing(till, self._enrolment.config)
        # The sandbox knows only the passwords that it handed out.
        store_secrets = configuration.store if is_new else configuration.store_missing
        store_secrets(till, self._enrolment.secrets, secret=True)
        configuration.complete(till)
        if self._company_before is None:
            audit.save_new(self.actor, "company.created", company)
        elif audit.save_changed(self.actor, "company.updated", company, self._company_before):
            signals.credentials_changed.send(Company, company=company)
        if till.location._state.adding:
            audit.save_new(self.actor, "location.created", till.location)
        audit.save_new(self.actor, "point_of_sale.created", till)
        held = set(company.certificates.filter(replaced_at=None).values_list("type", flat=True))
        for kind, credential in self._enrolment.credentials.items():
            if kind not in held:
                install_certificate(self.actor, till.location, kind, credential)
        if is_new:
            signals.company_created.send(Company, company=company)
        return till

    def _new_till(self, location: Location, name: str = "") -> PointOfSale:
        tills = PointOfSale.objects.filter(company=location.company_id)
        number = (tills.aggregate(last=Max("number"))["last"] or 0) + 1
        return PointOfSale(
            id=self._till_id,
            company=location.company,
            location=location,
            number=number,
            name=name or _("Till %d") % number,
        )

    def _locked(self, **lookup: Any) -> Company | None:
        companies = Company.objects.filter(account=self.account_id, **lookup)
        if transaction.get_connection().in_atomic_block:
            companies = companies.select_for_update(no_key=True)
        company = companies.first()
        self._company_before = audit.snapshot(company) if company else None
        return company


class NewTill(_Opening):
    def __init__(self, actor: Actor, location: Location, values: Mapping[str, Any]) -> None:
        super().__init__(actor, location.company.account_id, values)
        self._location = location

    def _assemble(self) -> PointOfSale:
        location = self._location
        location.company = self._locked(id=location.company_id) or location.company
        till = self._new_till(location, self.values.get("name", ""))
        given = self.values.get("country_config", {})
        configuration.store(till, configuration.cleaned(till.company, given, [Scope.TILL]))
        configuration.check_issuer(till)
        return till


class NewLocation(_Opening):
    def __init__(self, actor: Actor, account_id: UUID, values: Mapping[str, Any]) -> None:
        super().__init__(actor, account_id, values)
        self._company_id, self._location_id = new_id(), new_id()

    def _assemble(self) -> PointOfSale:
        company = self._new_company()
        config = configuration.cleaned(company, self.values.get("country_config", {}))
        till = self._first_till(company, config)
        existing = self._locked(
            environment=company.environment, country=company.country, tax_id=company.tax_id
        )
        if existing is None:
            return till
        return self._first_till(existing, self._compatible(existing, company, config))

    def _new_company(self) -> Company:
        country = self.values.get("country") or self.values.get("address", {}).get("country")
        if not country:
            raise Invalid.at("country", "required", _("This field is required."))
        company = Company(
            id=self._company_id,
            account_id=self.account_id,
            environment=self._environment(),
            country=country,
            regime=regime_name_for(country, self.values.get("country_config", {})),
        )
        assign(company, self.values, ("tax_id", *COMPANY_FIELDS))
        return company

    def _environment(self) -> str:
        usual = Environment.PRODUCTION if self.actor.live else Environment.SANDBOX
        environment = str(self.values.get("environment") or usual)
        if self.actor.live not in (None, environment == Environment.PRODUCTION):
            message = _("A live key works in production, and a test key in the other environments.")
            raise Invalid.at("environment", "environment_mismatch", message)
        return environment

    def _first_till(self, company: Company, config: Mapping[str, Any]) -> PointOfSale:
        location = Location(id=self._location_id, company=company, country=company.country)
        assign(location, self.values, LOCATION_FIELDS)
        set_address(location, self.values.get("address", {}))
        till = self._new_till(location)
        configuration.store(till, {name: v for name, v in config.items() if v is not None})
        configuration.check_issuer(till)
        return till

    def _compatible(
        self, existing: Company, wanted: Company, config: Mapping[str, Any]
    ) -> dict[str, Any]:
        """A new location may add to what its company has, but never changes it for the others."""
        if existing.regime != wanted.regime:
            message = _("The company with this tax id is under %s.") % existing.regime
            raise Invalid.at("country_config.system", "regime_fixed", message)
        message = _("The company with this tax id has another value. Change it on the company.")
        refuse(
            [
                Problem(f"country_config.{name}", "company_differs", message)
                for name, value in wanted.country_config.items()
                if config.get(name) is not None
                and existing.country_config.get(name, value) != value
            ]
        )
        return {name: value for name, value in config.items() if name not in existing.secrets}


def values_for(issuer: Party, *, name: str) -> dict[str, Any]:
    """What `create_location` takes, from a `Sample`'s issuer."""
    values = {"name": name, "country": issuer.address.country, **asdict(issuer)}
    return {field: value for field, value in values.items() if value}
