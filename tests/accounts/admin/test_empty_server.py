"""The operator's way from a server with no account to its first sale."""

import pytest
from django.test import Client
from django.urls import reverse

from accounts.actors import Actor
from accounts.models import Account, Location
from accounts.setup.opening import create_first_location
from adapters.registry import REGIMES, regime_class
from invoicing.models import FiscalRecord
from tests.accounts.admin.pages import errors_of, form_at, submit
from tests.support.accounts import UserFactory
from tests.support.console import address, text_of
from tests.support.racing import race


@pytest.fixture
def operator(db):
    client = Client()
    user = UserFactory(account=None, is_superuser=True)
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def opening(regime, environment="sandbox"):
    return reverse("admin:setup_location", args=[regime, environment])


@pytest.mark.parametrize("regime", REGIMES)
def test_the_first_location_brings_its_account_and_sells(operator, sandbox, run_job, regime):
    assert "is ready to sell" in text_of(submit(operator, opening(regime)))
    location, account = Location.objects.get(), Account.objects.get()
    assert (location.company.account, account.name) == (account, location.company.legal_name)
    assert account.language == ("es" if regime_class(regime).profile.language == "es" else "en")

    operator.post(address(location, "test_sale"))
    run_job("deliveries")
    assert FiscalRecord.objects.get().state in ("accepted", "submitted")


def test_a_refused_location_leaves_no_account_and_the_next_finds_the_first(operator):
    url = opening("el_salvador", "production")
    typed = {"name": "Centro", "legal_name": "Café Real", "account_name": "Grupo Real"}
    assert errors_of(submit(operator, url, **typed, tax_id="12")).keys() == {"tax_id"}
    assert not Account.objects.exists()

    submit(operator, url, **typed, tax_id="06140101901015", account_email="ana@example.com")
    account = Account.objects.get(name="Grupo Real", email="ana@example.com")
    assert form_at(operator, url).fields["account"] == str(account.id)
    submit(operator, url, name="Norte", legal_name="Café Real", tax_id="06140101901015")
    assert Location.objects.filter(company__account=account).count() == 2


def test_a_form_sent_twice_at_once_makes_one_account(db):
    user = UserFactory(account=None, is_superuser=True)
    actor = Actor(kind="user", name=user.username, id=str(user.id), sees_all_accounts=True)
    values = {"name": "Centro", "legal_name": "Café Real", "tax_id": "06140101901015"}
    values |= {"country": "SV", "environment": "production"}
    made = race(lambda _: create_first_location(actor, {"name": "Real"}, values), range(2))
    assert {location.company.account for location in made} == {Account.objects.get()}
