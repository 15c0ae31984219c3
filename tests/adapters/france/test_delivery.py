"""Invoices on their way through an approved platform or Chorus Pro."""

from dataclasses import replace
from datetime import timedelta

import pytest

from accounts.models import Alert
from accounts.sites import first_till, regime_for
from adapters.errors import SetupProblem
from adapters.france import endpoints, flows
from adapters.site import Environment, Operator
from adapters.wire import Wire
from invoicing.models import Circuit, Exchange
from tests.support.france import BUSINESS, CONSUMER, TOWN_HALL
from tests.support.selling import record_of

SUBMISSIONS = ("submit_flow", "deposit")
on_both_channels = pytest.mark.parametrize("buyer", [BUSINESS, TOWN_HALL], ids=["pa", "chorus"])


def submissions(sandbox):
    return sum(sandbox.calls("france")[each] for each in SUBMISSIONS)


def states(sandbox):
    return [each["state"] for each in sandbox.documents("france")]


def buyer_says(sandbox, sale, status, **why):
    sandbox.control("POST", "france/statuses", {"key": sale["fiscal_id"], "status": status, **why})


def progress(shop, sale):
    return shop.read(sale)["fiscal_data"]["france"]


@pytest.mark.parametrize(
    ("buyer", "channel", "first", "last"),
    [
        (BUSINESS, "platform", "200", "211"),
        (TOWN_HALL, "chorus_pro", "MISE_A_DISPOSITION", "MISE_EN_PAIEMENT"),
    ],
)
def test_an_invoice_is_followed_until_it_is_paid(
    shop, sandbox, travel, buyer, channel, first, last
):
    sandbox.options("france", processing_seconds=30)
    sale = shop.sell(customer=buyer)
    assert shop.delivered(sale).state == "submitted"

    travel(timedelta(minutes=1))
    assert shop.delivered(sale).state == "accepted"
    assert (progress(shop, sale)["channel"], progress(shop, sale)["status"]) == (channel, first)
    assert sandbox.documents("france")[0]["payload"].encode() == shop.document(sale)

    buyer_says(sandbox, sale, last)
    travel(timedelta(minutes=1))
    assert shop.delivered(sale).next_attempt_at is None
    assert progress(shop, sale)["status"] == last
    assert submissions(sandbox) == 1
    assert not Alert.objects.exists()


@on_both_channels
def test_after_an_outage_and_a_lost_reply_it_is_found_and_not_sent_again(shop, sandbox, buyer):
    sandbox.set("france", "down")
    sale = shop.sell(customer=buyer)
    assert (shop.delivered(sale).state, shop.sell()["status"]) == ("pending", "fiscalized")

    sandbox.set("france", "lose_reply", count=1)
    assert shop.delivered(sale).maybe_delivered
    assert shop.delivered(sale).state == "accepted"

    assert (submissions(sandbox), states(sandbox)) == (1, ["accepted"])


def test_a_lost_deposit_that_cannot_be_found_yet_still_counts_once(shop, sandbox, travel):
    sandbox.options("france", processing_seconds=600)
    sandbox.set("france", "lose_reply", count=1)
    sale = shop.sell(customer=TOWN_HALL)
    shop.delivered(sale)
    assert shop.delivered(sale).state == "submitted"

    travel(timedelta(minutes=11))

    assert shop.delivered(sale).state == "accepted"
    assert (submissions(sandbox), states(sandbox)) == (2, ["accepted"])


@pytest.mark.parametrize(("buyer", "status"), [(BUSINESS, "210"), (TOWN_HALL, "REJETEE")])
def test_a_refusal_raises_an_alert_and_its_credit_note_stays_at_home(shop, sandbox, buyer, status):
    sale = shop.sell(customer=buyer)
    shop.delivered(sale)

    buyer_says(sandbox, sale, status, reason_code="DOUBLON", reason="Déjà reçue")
    shop.delivered(sale)

    assert "Déjà reçue" in shop.read(sale)["remarks"][0]["message"]
    assert "Déjà reçue" in Alert.objects.get(code="document_contested").message
    note = shop.act(200, sale, "void", reason="Refusée")["reversal"]
    assert (note["status"], note["fiscal_data"]["france"]["channel"]) == ("fiscalized", "none")


def test_a_missing_service_code_is_added_under_the_same_number(shop, sandbox):
    sandbox.options("france", service_code_required=[TOWN_HALL["tax_id"]])
    sale = shop.sell(customer=TOWN_HALL)
    assert shop.delivered(sale).state == "rejected"
    assert "code service" in shop.read(sale)["error"]["tax_authority_message"]

    shop.act(200, sale, "correct", country_data={"service_code": "ACHATS"})

    record = shop.delivered(sale)
    assert (record.state, record.fiscal_id) == ("accepted", sale["fiscal_id"])
    assert shop.post("closings")["totals"]["count"] == 1


def test_a_rejected_invoice_that_is_voided_needs_nothing_more(api, shop, sandbox):
    sandbox.options("france", unknown_buyers=["000000026"])
    sale = shop.sell(customer=BUSINESS)
    assert shop.delivered(sale).remarks[0]["code"] == "REJ_ADR"

    shop.act(200, sale, "void", reason="Client inconnu")

    assert (shop.delivered(sale).state, submissions(sandbox)) == ("cancelled", 1)
    assert shop.post("closings")["totals"]["total_amount"] == 0


@pytest.mark.parametrize("cursors", [True, False], ids=["1.3", "1.2"])
def test_a_status_is_found_on_a_later_page(shop, sandbox, monkeypatch, cursors):
    monkeypatch.setattr(flows, "PAGE_SIZE", 2)
    sandbox.options("france", cursors=cursors)
    sale = shop.sell(customer=BUSINESS)
    shop.delivered(sale)

    for status in ("201", "202", "203", "204", "205"):
        buyer_says(sandbox, sale, status)

    assert shop.delivered(sale).details["statuses"] == ["200", "201", "202", "203", "204", "205"]


def test_a_platform_that_passes_on_no_status_is_believed_after_a_day(shop, sandbox, travel):
    sandbox.options("france", statuses=False)
    sale = shop.sell(customer=BUSINESS)
    assert shop.delivered(sale).state == "submitted"

    travel(timedelta(hours=25))

    assert shop.delivered(sale).state == "accepted"


@pytest.mark.parametrize(
    ("buyer", "secret"), [(BUSINESS, "platform_client_secret"), (TOWN_HALL, "chorus_password")]
)
def test_a_wrong_password_is_an_alert_and_no_outage(shop, buyer, secret):
    right = shop.location.company.secrets[secret]
    shop.configure(**{secret: "not the password"})
    sale = shop.sell(customer=buyer)

    assert "refused the credentials" in shop.delivered(sale).last_error
    assert Alert.objects.get().code == "setup_problem"
    assert not Circuit.objects.filter(failures__gt=0).exists()

    shop.configure(**{secret: right})
    assert shop.delivered(sale).state == "accepted"
    logged = b"".join(bytes(each.request) + bytes(each.response) for each in Exchange.objects.all())
    assert right.encode() not in logged


def test_only_a_business_or_a_public_body_is_sent_to_and_only_if_wanted(shop, sandbox):
    sales = [shop.sell(), shop.sell(customer=CONSUMER, document_type="invoice")]
    shop.configure(send_invoices=False)
    sales.append(shop.sell(customer=BUSINESS))

    shop.run_job("deliveries")

    assert {record_of(each).state for each in sales} == {"accepted"}
    assert submissions(sandbox) == 0


def test_the_connection_test_logs_in_to_both_services(shop, sandbox):
    regime_for(first_till(shop.location)).probe(Wire())

    calls = sandbox.calls("france")
    assert (calls["search_flows"], calls["search_invoices"]) == (1, 1)


def test_only_the_operator_says_where_a_platform_is(shop):
    shop.configure(platform="acme")
    site = replace(regime_for(first_till(shop.location)).site, environment=Environment.PRODUCTION)
    with pytest.raises(SetupProblem, match="FISCAL_FRANCE_PLATFORM_URL_ACME"):
        endpoints.platform(site)

    addresses = {
        "FRANCE_PLATFORM_URL_ACME": "https://pa.example/flow/v1/",
        "FRANCE_PLATFORM_TOKEN_URL_ACME": "https://pa.example/token",
    }

    found = endpoints.platform(replace(site, operator=Operator(addresses)))
    assert (found.service, found.url) == ("france:acme", "https://pa.example/flow")
