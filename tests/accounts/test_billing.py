import json
import time
from datetime import timedelta
from urllib.parse import parse_qs

import pytest
import requests
from django.test import Client
from django.utils import timezone
from stripe import WebhookSignature

from accounts.actors import SYSTEM
from accounts.billing.usage import Slot, store_sales
from accounts.models import MeterReport, Subscription
from accounts.setup.tenants import cancel_account, restore_account, suspend_account
from tests.support.accounts import Api

SECRET = "whsec_of_the_tests"


@pytest.fixture
def stripe(sandbox, account, operator_sets, travel):
    travel(timezone.now().replace(hour=12, minute=10))
    operator_sets(
        STRIPE_SECRET_KEY="sk_test_anything",
        STRIPE_PRICE_ID="price_sandbox",
        STRIPE_API_URL=f"{sandbox.url}/stripe",
        STRIPE_WEBHOOK_SECRET=SECRET,
    )
    return sandbox


@pytest.fixture
def subscribed(stripe, run_job):
    run_job("billing")
    return Subscription.objects.get()


def count_sales(account, sales, *, live=True, country="SV", ago=timedelta()):
    hour = (timezone.now() - ago).replace(minute=0, second=0, microsecond=0)
    store_sales({Slot(account.id, live, country, hour): sales}, counted_at=timezone.now())


def metered(stripe):
    payloads = (parse_qs(each["payload"]) for each in stripe.documents("stripe"))
    return [int(payload["payload[value]"][0]) for payload in payloads]


def held(stripe):
    return stripe.control("GET", "stripe/subscriptions")


def notify(subscription, event_id, *, secret=SECRET, age=0):
    invoice = {"object": "invoice", "customer": subscription.customer_id}
    body = json.dumps(
        {"id": event_id, "type": "invoice.payment_failed", "data": {"object": invoice}}
    )
    signature = WebhookSignature.generate_signature_header(body, secret, int(time.time()) - age)
    headers = {"stripe-signature": signature}
    return Client().post("/stripe/webhook", body, content_type="application/json", headers=headers)


@pytest.fixture
def becomes(stripe, subscribed, run_job):
    def change(status, event_id=None):
        stripe.control("PUT", f"stripe/subscriptions/{subscribed.stripe_id}", {"status": status})
        assert notify(subscribed, event_id or f"evt_{status}").status_code == 200
        run_job("billing", "notifications")

    return change


def test_with_no_stripe_nothing_is_billed(account, run_job):
    run_job("billing")
    assert not Subscription.objects.exists()
    assert Api.of(account, live=True).post("/v1/billing/portal").json()["code"] == "billing_off"
    assert Client().post("/stripe/webhook").status_code == 404


@pytest.mark.parametrize("step", ["create_customer", "create_subscription"])
def test_an_account_gets_one_customer_and_subscription_despite_a_lost_reply(stripe, run_job, step):
    stripe.set("stripe", "lose_reply", count=1, only=step)
    run_job("billing")
    assert Subscription.objects.get().last_error
    run_job("billing", "billing")
    ours = Subscription.objects.get()
    assert [each["id"] for each in held(stripe)["customers"]] == [ours.customer_id]
    assert [each["id"] for each in held(stripe)["subscriptions"]] == [ours.stripe_id]


def test_live_sales_are_reported_once_after_their_day(account, stripe, subscribed, run_job, travel):
    count_sales(account, 3)
    count_sales(account, 4, country="ES")
    count_sales(account, 100, live=False)
    count_sales(account, 1000, ago=timedelta(days=2))
    run_job("billing", force=False)
    assert metered(stripe) == []
    travel(timedelta(days=1))
    run_job("billing", "billing", force=False)
    assert metered(stripe) == [7]
    count_sales(account, 5, ago=timedelta(days=1))
    run_job("billing", force=False)
    assert metered(stripe) == [7, 2]


@pytest.mark.parametrize("mode", ["lose_reply", "down", "reject"])
@pytest.mark.parametrize("pause", [timedelta(), timedelta(hours=25), timedelta(days=40)], ids=str)
def test_usage_reaches_stripe_once_whatever_became_of_the_first_try(
    account, stripe, subscribed, run_job, travel, mode, pause
):
    count_sales(account, 3)
    stripe.set("stripe", mode, count=1)
    run_job("billing")
    assert MeterReport.objects.get().status == "pending"
    travel(pause)
    run_job("billing", "billing")
    assert (metered(stripe), MeterReport.objects.get().status) == ([3], "reported")


def test_an_unpaid_bill_warns_then_suspends_after_seven_days_until_it_is_paid(
    api, account, becomes, run_job, travel, mailoutbox
):
    becomes("past_due")
    travel(timedelta(days=6))
    becomes("unpaid")
    assert (api.get("/v1/locations").status_code, len(mailoutbox)) == (200, 1)
    travel(timedelta(days=1, minutes=1))
    run_job("billing", "notifications")
    assert (api.get("/v1/locations").json()["code"], len(mailoutbox)) == ("account_suspended", 2)

    assert api.post("/v1/billing/portal").json()["code"] == "live_key_required"
    portal = Api.of(account, live=True).post("/v1/billing/portal").json()["url"]
    assert requests.get(portal, timeout=60).ok
    becomes("active")
    assert api.get("/v1/locations").status_code == 200
    assert not account.alert_set.filter(resolved_at=None)


def test_no_one_is_suspended_on_old_news(api, stripe, subscribed, becomes, run_job, travel):
    becomes("past_due")
    travel(timedelta(days=8))
    stripe.set("stripe", "down")
    run_job("billing")
    assert api.get("/v1/locations").status_code == 200
    stripe.set("stripe", "up")
    stripe.control("PUT", f"stripe/subscriptions/{subscribed.stripe_id}", {"status": "active"})
    run_job("billing")
    assert (api.get("/v1/locations").status_code, Subscription.objects.get().grace_until) == (
        200,
        None,
    )


def test_a_late_or_repeated_event_changes_nothing(stripe, becomes, mailoutbox):
    becomes("active", "evt_late")
    fetched = stripe.calls("stripe")["list_subscriptions"]
    becomes("active", "evt_late")
    assert (stripe.calls("stripe")["list_subscriptions"], mailoutbox) == (fetched, [])


def test_paying_does_not_lift_the_operators_suspension(api, account, becomes):
    suspend_account(SYSTEM, account)
    becomes("active")
    assert api.get("/v1/locations").status_code == 403


@pytest.mark.parametrize("flaw", [{"secret": "whsec_other"}, {"age": 301}], ids=str)
def test_an_unverified_event_is_refused(subscribed, flaw):
    assert notify(subscribed, "evt_1", **flaw).status_code == 400
    assert Subscription.objects.get().changed_at is None


def test_cancelling_reports_the_last_sales_and_ends_the_subscription(
    account, stripe, subscribed, run_job
):
    count_sales(account, 2)
    cancel_account(SYSTEM, account)
    run_job("billing", force=False)
    assert (metered(stripe), held(stripe)["subscriptions"][0]["cancel_at_period_end"]) == (
        [2],
        True,
    )
    restore_account(SYSTEM, account)
    run_job("billing", force=False)
    assert [each["cancel_at_period_end"] for each in held(stripe)["subscriptions"]] == [False]
