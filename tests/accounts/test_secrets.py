"""No secret is readable in the database, a log, a reply or a mail, and the key can be rotated."""

import logging
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from accounts.models import Certificate, Company, Location, StoredToken
from tests.support.accounts import location_body
from tests.support.books import expect


def database_as_text():
    """Signed bytes and exchanges are `bytea`, which this format leaves legible."""
    with connection.cursor() as cursor:
        cursor.execute("SET bytea_output = 'escape'")
        rows = []
        for table in connection.introspection.table_names():
            cursor.execute(f'SELECT row::text FROM "{table}" AS row')
            rows += [text for (text,) in cursor.fetchall()]
        cursor.execute("RESET bytea_output")
    return "\n".join(rows)


def stored_secrets():
    keys = [each.private_pem.splitlines()[3] for each in Certificate.objects.all()]
    passwords = [value for company in Company.objects.all() for value in company.secrets.values()]
    # The end of a token is its signature. Its start can be the same as a public document's.
    tokens = [token.value[-40:].strip('"}] ') for token in StoredToken.objects.all()]
    return [*keys, *passwords, *filter(None, tokens)]


def test_no_secret_shows_after_sales_outages_and_refusals(
    api, sandbox, sell, run_job, receiver, operator_sets, caplog, mailoutbox
):
    caplog.set_level(logging.DEBUG)
    operator_sets(WEBHOOK_ALLOW_PRIVATE="1")
    key = expect(201, api.post("/v1/api-keys", idempotency_key="key"))["key"]
    webhook = expect(201, api.post("/v1/webhooks", {"url": receiver.url}, idempotency_key="hook"))
    receiver.answer(500, f"Expected a signature by {webhook['secret']}".encode())
    replies = []
    for name, service in (
        ("el_salvador", "hacienda"),
        ("el_salvador_firmador", "firmador"),
        ("argentina", "arca"),
    ):
        replies.append(api.post("/v1/locations", location_body(name), idempotency_key=name))
        location = Location.objects.get(id=replies[-1].json()["id"])
        for mode in ("up", "reject", "lose_reply"):
            sandbox.set(service, mode, count=1)
            sale = sell(location, timeout=0)
            run_job("deliveries", "deliveries")
            replies.append(api.get(f"/v1/transactions/{sale['id']}/exchanges"))
    secrets = [api.key, key, webhook["secret"], "a mistyped password", *stored_secrets()]
    first = Location.objects.earliest("created_at")
    wrong = {"country_config": {"api_password": "a mistyped password"}}
    replies.append(api.patch(f"/v1/locations/{first.id}", wrong))
    StoredToken.objects.all().delete()
    replies.append(api.post(f"/v1/locations/{first.id}/test-connection"))
    sell(first)
    run_job("notifications", "notifications")
    lists = (
        "api-keys",
        "audit-logs",
        "certificates",
        "companies",
        "locations",
        "transactions",
        "webhooks",
    )
    replies += [api.get(f"/v1/{each}") for each in (*lists, f"webhooks/{webhook['id']}/deliveries")]

    assert len(secrets) >= 14
    assert all(reply.status_code < 300 for reply in replies)
    places = {
        "database": database_as_text(),
        "logs": caplog.text,
        "replies": "".join(reply.content.decode() for reply in replies),
        "webhooks": "".join(request.body.decode() for request in receiver.requests),
        "mail": "".join(mail.body for mail in mailoutbox),
    }
    assert all(places.values())
    assert "selloRecibido" in places["database"]
    assert [
        (place, each) for place, text in places.items() for each in secrets if each in text
    ] == []


def rotate():
    call_command("rotate_encryption_key", stdout=StringIO())


def test_after_a_rotation_the_old_key_can_go(api, settings, open_location, sell):
    location = open_location()
    sell(location)
    made = expect(201, api.post("/v1/api-keys", idempotency_key="k"))
    before, old_keys = stored_secrets(), settings.FISCAL_ENCRYPTION_KEYS
    with pytest.raises(CommandError, match="one key"):
        rotate()
    settings.FISCAL_ENCRYPTION_KEYS = ["the new key", "not the old key"]
    assert api.get("/v1/locations").json()["code"] == "encryption_key_missing"
    with pytest.raises(CommandError, match="Add it back"):
        rotate()

    settings.FISCAL_ENCRYPTION_KEYS = ["the new key", *old_keys]
    rotate()
    settings.FISCAL_ENCRYPTION_KEYS = ["the new key"]
    assert sorted(stored_secrets()) == sorted(before)
    assert expect(200, api.post("/v1/api-keys", idempotency_key="k")) == made
    assert sell(location)["status"] == "fiscalized"
