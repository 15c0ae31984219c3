from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.actors import SYSTEM
from accounts.alerts import raise_alert
from accounts.billing.usage import Slot, store_sales
from accounts.models import (
    Account,
    ApiKey,
    AuditEntry,
    BlockedAddress,
    Certificate,
    Company,
    Location,
    MachineTranslation,
    Mail,
    PointOfSale,
    Subscription,
    WebhookDelivery,
    WebhookEndpoint,
)
from accounts.notifications.events import publish
from accounts.setup.tenants import suspend_account
from tests.accounts.admin.pages import errors_of, secret_of, submit
from tests.support.accounts import AccountFactory, Api, CompanyFactory
from tests.support.console import act_on, address, text_of


def test_a_key_is_shown_once_works_and_is_revoked(signed_in):
    owner = signed_in()
    secret = secret_of(submit(owner, address(ApiKey, "new") + "?mode=live", name="Front till"))
    key = ApiKey.objects.get()
    assert secret.startswith("fsk_live_")
    assert Api(secret).get("/v1/locations").status_code == 200
    for page in (address(ApiKey), address(key), address(key, "history")):
        assert secret not in owner.get(page).text
    owner.post(address(key, "revoke"))
    assert Api(secret).get("/v1/locations").status_code == 403


def test_a_webhook_is_made_watched_and_redelivered(
    signed_in, account, receiver, operator_sets, run_job
):
    owner, new = signed_in(), address(WebhookEndpoint, "new")
    assert "https://" in errors_of(submit(owner, new, url=receiver.url))["url"]
    operator_sets(WEBHOOK_ALLOW_PRIVATE="1")
    secret = secret_of(submit(owner, new, url=receiver.url, events="invoice.voided"))
    endpoint = WebhookEndpoint.objects.get()
    assert (endpoint.secret, endpoint.events) == (secret, ["invoice.voided"])
    receiver.answer(500, b"<script>broken</script>")
    publish(CompanyFactory(account=account), "invoice.voided", dict)
    run_job(*["notifications"] * 5)
    delivery = WebhookDelivery.objects.get()
    assert text_of(owner.get(address(delivery))).count("<script>broken</script>") == 5
    page = owner.get(address(endpoint))
    assert "Given up" in text_of(page)
    assert secret not in page.text
    receiver.answer(200)
    owner.post(address(endpoint, "redeliver_given_up"))
    run_job("notifications")
    act_on(owner, [delivery], "redeliver_ticked")
    run_job("notifications")
    assert len(receiver.requests) == 7
    listed = owner.get(address(WebhookDelivery), {"endpoint__id__exact": endpoint.id})
    assert "Delivered" in text_of(listed)
    assert secret_of(owner.post(address(endpoint, "rotate_secret"))) != secret
    assert "is deleted" in text_of(owner.post(address(endpoint, "remove"), follow=True))
    assert not WebhookDelivery.objects.exists()


def test_mail_to_a_blocked_address_is_sent_again_to_a_corrected_one(
    signed_in, account, run_job, mailoutbox
):
    blocked = BlockedAddress.objects.create(email=account.email, reason="No such mailbox")
    raise_alert(account, "test", "Look at this.")
    run_job("notifications")
    finance, url = signed_in("finance"), address(Mail.objects.get(status="suppressed"), "resend")
    assert "blocked" in errors_of(submit(finance, url))["recipient"]
    submit(finance, url, recipient="right@example.com")
    signed_in("operator").post(address(blocked, "unblock"))
    submit(finance, url)
    run_job("notifications")
    assert sorted(mail.to[0] for mail in mailoutbox) == [account.email, "right@example.com"]


def test_the_audit_log_reads_as_sentences(signed_in, api, open_location):
    location = open_location()
    api.patch(f"/v1/locations/{location.id}", {"name": "Norte"}, user_agent="Till/2")
    accountant = signed_in("accountant")
    listed = accountant.get(address(AuditEntry), {"kind": "accounts.location"})
    assert listed.context["cl"].result_count == 2
    page = text_of(accountant.get(address(AuditEntry.objects.get(action="location.updated"))))
    for told in ("Name: el_salvador → Norte", "127.0.0.1", "Till/2"):
        assert told in page


def test_only_the_operator_makes_partners_and_a_partner_suspends_only_its_merchants(
    signed_in, account
):
    owner = signed_in()
    assert "Suspend" not in text_of(owner.get(address(Account), follow=True))
    edited = {"name": "Mine", "email": account.email, "language": "en", "is_partner": "on"}
    owner.post(address(account, "edit"), edited)
    owner.post(address(account, "suspend"))
    account.refresh_from_db()
    assert (account.name, account.is_partner, account.status) == ("Mine", False, "active")
    submit(signed_in("operator"), address(account, "edit"), is_partner="on")
    submit(owner, address(Account, "new"), name="Bar", email="bar@example.com")
    merchant = account.merchants.get()
    owner.post(address(merchant, "suspend"))
    assert Account.objects.get(id=merchant.id).suspended_by == "partner"
    assert "active again" in text_of(owner.post(address(merchant, "restore"), follow=True))


def test_a_tenant_id_is_given_once(signed_in, account):
    AccountFactory(external_id="acme")
    refused = submit(signed_in("operator"), address(account, "edit"), external_id="acme")
    assert "external_id" in errors_of(refused)


def test_a_cancelled_account_still_exports(signed_in, account, open_location, sell):
    sell(open_location())
    owner, cancel = signed_in(), address(account, "cancel")
    assert "name" in errors_of(submit(owner, cancel, name="yes"))
    assert "is cancelled" in text_of(submit(owner, cancel, name=account.name.upper()))
    archive = ZipFile(BytesIO(b"".join(owner.post(address(account, "export")).streaming_content)))
    assert sum(name.endswith("/invoice.json") for name in archive.namelist()) == 1


def test_usage_is_summed_and_a_suspended_owner_reaches_the_portal(
    signed_in, account, sandbox, operator_sets, run_job
):
    hour, url = timezone.now().replace(minute=0, second=0, microsecond=0), reverse("admin:usage")
    counts = {
        Slot(account.id, True, "SV", hour): 1200,
        Slot(account.id, False, "SV", hour): 7,
        Slot(AccountFactory().id, True, "SV", hour): 50,
    }
    store_sales(counts, counted_at=timezone.now())
    owner = signed_in()
    assert "El Salvador 1,200 7 0" in text_of(owner.get(url))
    assert "payment method" not in text_of(owner.get(url))
    operator_sets(
        STRIPE_SECRET_KEY="sk_test_anything",
        STRIPE_PRICE_ID="price_sandbox",
        STRIPE_API_URL=f"{sandbox.url}/stripe",
    )
    assert "Billing is being set up" in text_of(owner.post(url))
    run_job("billing")
    suspend_account(SYSTEM, account, by="billing")
    assert owner.post(url).url.startswith(sandbox.url)
    assert signed_in("finance").post(url).status_code == 200
    subscription = Subscription.objects.get(account=account)
    assert "1,200 Reported" in text_of(signed_in("operator").get(address(subscription)))


def test_the_operator_reviews_translations(signed_in):
    made = {"regime": "italy", "language": "en", "original": "Errore"}
    done = MachineTranslation.objects.create(**made, digest="a", meaning="?", status="unreviewed")
    waiting = MachineTranslation.objects.create(**made, digest="b")
    operator = signed_in("operator")
    assert "Approved: 1." in text_of(act_on(operator, [done, waiting], "approve"))
    operator.post(address(done), {"meaning": "An error.", "status": "approved"})
    assert MachineTranslation.objects.get(status="approved").meaning == "An error."
    assert signed_in().get(address(done)).status_code in (403, 404)


@pytest.mark.parametrize("language", ["en", "es"])
def test_lists_cost_the_same_however_long(
    signed_in, account, open_location, listen, sell, language
):
    Account.objects.update(language=language)
    owner = signed_in()
    models = (Company, Location, PointOfSale, Certificate, ApiKey, AuditEntry, Mail)

    def grow_and_count(sample):
        listen()
        sell(open_location(sample), customer_context={"email": "buyer@example.com"})
        with CaptureQueriesContext(connection) as queries:
            for model in (*models, WebhookEndpoint, WebhookDelivery):
                assert owner.get(address(model)).context["cl"].result_count
        return len(queries)

    assert grow_and_count("el_salvador") == grow_and_count("argentina")
