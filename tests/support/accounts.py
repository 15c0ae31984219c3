"""Tenants, an API client that works as a till would, and locations that can sell."""

import factory
import pytest
from django.test import Client

from accounts.actors import SYSTEM, Actor
from accounts.keys import create_api_key
from accounts.models import Account, Alert, Company, Location, PointOfSale, User
from accounts.setup.opening import create_location, values_for
from adapters import exact_json
from adapters.registry import REGIMES, regime_class


class AccountFactory(factory.django.DjangoModelFactory):
    class Meta:
        model = Account

    name = factory.Sequence(lambda n: f"Comercio de Ejemplo {n}")
    email = factory.Sequence(lambda n: f"owner{n}@example.com")


class UserFactory(factory.django.DjangoModelFactory):
    class Meta:
        model = User

    account = factory.SubFactory(AccountFactory)
    username = factory.Sequence(lambda n: f"user{n}")
    password = factory.django.Password("correct horse battery")
    role = User.Role.OWNER
    is_staff = True


class CompanyFactory(factory.django.DjangoModelFactory):
    """Bare rows: no enrolment, no certificate, no usual taxes. To sell, use `open_location`."""

    class Meta:
        model = Company

    account = factory.SubFactory(AccountFactory)
    environment = "sandbox"
    country = "SV"
    regime = "el_salvador"
    legal_name = "Café de Ejemplo"
    tax_id = factory.Sequence(lambda n: f"0614010190{n:04}")


class LocationFactory(factory.django.DjangoModelFactory):
    class Meta:
        model = Location

    company = factory.SubFactory(CompanyFactory)
    name = "Centro"
    country = factory.SelfAttribute("company.country")
    time_zone = "America/El_Salvador"


class PointOfSaleFactory(factory.django.DjangoModelFactory):
    class Meta:
        model = PointOfSale

    location = factory.SubFactory(LocationFactory)
    company = factory.SelfAttribute("location.company")
    number = factory.LazyAttribute(lambda till: till.company.points_of_sale.count() + 1)
    name = "Till"


class Api:
    """Keyword arguments are headers: `idempotency_key="k"` sends `Idempotency-Key: k`.

    A body of bytes is sent as it is. For `get`, a dict is the query string.
    """

    def __init__(self, key=None, account=None):
        self.key = key
        self.account = account

    @classmethod
    def of(cls, account, *, live=False):
        return cls(create_api_key(SYSTEM, account.id, live=live)[1], account)

    def get(self, path, params=None, **headers):
        return self._send(Client().get, path, headers, query_params=params)

    def post(self, path, json=None, **headers):
        return self.request("POST", path, json, **headers)

    def patch(self, path, json=None, **headers):
        return self.request("PATCH", path, json, **headers)

    def delete(self, path, json=None, **headers):
        return self.request("DELETE", path, json, **headers)

    def upload(self, path, form, **headers):
        return self._send(Client().post, path, headers, data=form)

    def request(self, method, path, json=None, content_type="application/json", **headers):
        body = json if isinstance(json, bytes | None) else exact_json.dumps(json)

        def send(path, **options):
            return Client().generic(method, path, body or b"", content_type, **options)

        return self._send(send, path, headers)

    def _send(self, send, path, headers, **options):
        named = {name.replace("_", "-"): str(value) for name, value in headers.items()}
        bearer = {"authorization": f"Bearer {self.key}"} if self.key else {}
        response = send(path, headers={**bearer, **named}, **options)
        response.json = lambda: exact_json.loads(response.content)
        return response


def actor_of(account, *, live=False):
    return Actor(kind="api_key", name="Tests", account_id=account.id, live=live)


def find_sample(name):
    """The `Sample` with this name in `demo.json`."""
    for regime in REGIMES:
        if sample := regime_class(regime).profile.samples.get(name):
            return sample
    raise LookupError(f"No regime has a sample named {name}.")


def location_body(sample_name, **config):
    """What `POST /v1/locations` takes for a sample. `config` adds to its `country_config`."""
    body = values_for(find_sample(sample_name).issuer, name=sample_name)
    return {**body, "country_config": {**body.get("country_config", {}), **config}}


@pytest.fixture
def account(db):
    return AccountFactory()


@pytest.fixture
def actor(account):
    return actor_of(account)


@pytest.fixture
def api(account):
    return Api.of(account)


@pytest.fixture
def other_api(db):
    return Api.of(AccountFactory())


@pytest.fixture
def open_location(account, sandbox):
    """Enrols a sample with the sandbox, for the `account` fixture unless `owner` is another."""

    def open_(sample_name="el_salvador", *, owner=account, **config):
        return create_location(actor_of(owner), owner.id, location_body(sample_name, **config))

    return open_


@pytest.fixture
def operator_sets(settings, monkeypatch):
    """`operator_sets(SIGNUP="1")` stands for `FISCAL_SIGNUP=1` until the test ends."""

    def set_(**values):
        for name, value in values.items():
            monkeypatch.setitem(settings.FISCAL_OPERATOR, name, value)

    return set_


def open_alerts():
    return sorted(Alert.objects.filter(resolved_at=None).values_list("code", flat=True))
