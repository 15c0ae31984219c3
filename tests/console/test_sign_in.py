import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp

from accounts.models import AuditEntry, Authenticator, User
from tests.console.forms import submit
from tests.support.accounts import AccountFactory, UserFactory
from tests.support.console import address, text_of

PASSWORD = "correct horse battery"
NEW_PASSWORD = {"new_password1": "purple monkey 47", "new_password2": "purple monkey 47"}


@pytest.fixture
def user(account):
    return UserFactory(account=account, username="ana@example.com", email="ana@example.com")


def log_in(client, username="ana@example.com", password=PASSWORD):
    return client.post("/admin/login/", {"username": username, "password": password}, follow=True)


def is_inside(client):
    return client.get("/admin/").status_code == 200


def link_in(mail):
    return re.search(r"/admin/password/\S+", mail.body)[0]


def choose_password(client, link):
    return client.post(client.get(link).url, NEW_PASSWORD, follow=True)


def code_of(user, steps_ahead=0):
    key = bytes.fromhex(Authenticator.objects.get(user=user).key)
    return {"code": f"{totp(key, drift=steps_ahead):06}"}


def test_an_address_may_be_typed_with_capitals(client, user):
    assert "Welcome to Fiscal" in text_of(log_in(client, " Ana@Example.com"))


def test_five_wrong_passwords_lock_the_login_for_a_quarter_of_an_hour(client, user, travel):
    for spelling in ("ana", "Ana", "ANA", "aNa"):
        assert "is wrong" in text_of(log_in(client, f"{spelling}@example.com", "guess"))
    assert log_in(client, password="guess").status_code == 429
    locked = log_in(client)
    assert (locked.status_code, is_inside(client)) == (429, False)
    assert b"Wait 15 minutes" in locked.content
    assert "Welcome to Fiscal" in text_of(log_in(Client(REMOTE_ADDR="192.0.2.7")))
    travel(timedelta(minutes=16))
    assert "Welcome to Fiscal" in text_of(log_in(client))


def test_a_new_password_comes_by_mail_and_ends_a_lockout(client, user, mailoutbox):
    for _ in range(5):
        log_in(client, password="guess")
    replies = {
        text_of(client.post("/admin/password/", {"email": email}, follow=True))
        for email in ("ANA@example.com", "ana@example.com", "nobody@example.com")
    }
    assert (len(replies), len(mailoutbox)) == (1, 1)
    assert "The password is saved" in text_of(choose_password(client, link_in(mailoutbox[0])))
    assert "Welcome to Fiscal" in text_of(log_in(client, password=NEW_PASSWORD["new_password1"]))
    assert "was used already" in text_of(Client().get(link_in(mailoutbox[0])))


def test_changing_the_password_and_logging_out(client, user):
    log_in(client)
    submit(client, "/admin/password_change/", old_password=PASSWORD, **NEW_PASSWORD)
    assert "Log in" in text_of(client.post("/admin/logout/", follow=True))
    assert "Welcome to Fiscal" in text_of(log_in(client, password=NEW_PASSWORD["new_password1"]))


def test_two_step_sign_in(user, travel):
    first, second = Client(), Client()
    log_in(first)
    assert "Scan this" in text_of(first.get("/admin/two-step/"))
    used = code_of(user)
    assert "is on" in text_of(first.post("/admin/two-step/", used, follow=True))
    with connection.cursor() as cursor:
        cursor.execute("SELECT key FROM accounts_authenticator")
        assert Authenticator.objects.get().key not in cursor.fetchone()[0]

    assert "Code from your app" in text_of(log_in(second))
    assert not is_inside(second)
    assert second.get("/admin/two-step/").status_code == 302
    assert "wrong or was used" in text_of(second.post("/admin/login/", used))
    travel(timedelta(seconds=60))
    second.post("/admin/login/?next=https://example.com/", code_of(user))
    assert is_inside(second)

    assert "is off" in text_of(second.post("/admin/two-step/", code_of(user, 1), follow=True))
    assert "Welcome to Fiscal" in text_of(log_in(Client()))


def test_guessing_codes_slows_down(client, user):
    Authenticator.objects.create(user=user, throttling_failure_count=9)
    log_in(client)
    client.post("/admin/login/", {"code": "x"})
    client.post("/admin/login/", code_of(user))
    assert not is_inside(client)


def test_an_owner_lets_in_someone_who_lost_their_phone(owner, client, user):
    Authenticator.objects.create(user=user)
    owner.post(address(user, "end_second_step"))
    assert "Welcome to Fiscal" in text_of(log_in(client))


def test_an_invitation_leads_to_a_login_with_that_role(owner, client, account, mailoutbox):
    path = address(User, "invite")
    shown = text_of(submit(owner, path, email="Eva@example.com", role="finance"))
    assert link_in(mailoutbox[0]) in shown
    choose_password(client, link_in(mailoutbox[0]))
    log_in(client, "eva@example.com", NEW_PASSWORD["new_password1"])
    eva = User.objects.get(username="eva@example.com")
    assert (is_inside(client), eva.account, eva.role) == (True, account, "finance")
    assert "exists" in text_of(submit(owner, path, email="eva@example.com"))
    # Or an owner could take over a colleague's login.
    assert "not possible" in text_of(owner.post(address(eva, "invite_again"), follow=True))


def test_the_operator_invites_the_first_owner_of_an_account(signed_in):
    account = AccountFactory()
    values = {"account": account.id, "email": "first@example.com", "role": "owner"}
    submit(signed_in("operator"), address(User, "invite"), **values)
    assert account.users.get().role == "owner"


def test_an_account_keeps_an_owner(owner, account):
    path = address(owner.user)
    assert "needs an owner" in text_of(submit(owner, path, role="viewer"))
    UserFactory(account=account)
    assert "your own access" in text_of(owner.post(path, {"role": "owner"}))
    submit(owner, path, role="viewer", is_superuser="on")
    owner.user.refresh_from_db()
    assert (owner.user.role, owner.user.is_superuser) == ("viewer", False)
    assert AuditEntry.objects.get(action="user.updated").changes["role"]["to"] == "viewer"


def test_one_person_may_be_allowed_to_retry_uploads(owner, account):
    viewer = UserFactory(account=account, role="viewer")
    submit(owner, address(viewer), may_retry="on")
    assert viewer.has_perm("economics_sync.retry_economicsupload")


def test_password_hashes_cannot_be_searched(owner):
    assert owner.get(address(User), {"password__startswith": "m"}).status_code == 400


@pytest.mark.parametrize("status", ["suspended", "cancelled"])
def test_an_account_out_of_standing_only_reads(owner, account, status):
    account.status = status
    account.cancelled_at = timezone.now() if status == "cancelled" else None
    account.save()
    assert f"This account is {status}" in text_of(owner.get(address(User)))
    assert owner.get(address(User, "invite")).status_code == 403


def test_a_cancelled_account_closes_after_90_days(owner, client, user, account):
    account.status, account.cancelled_at = "cancelled", timezone.now() - timedelta(days=91)
    account.save()
    assert not is_inside(owner)
    assert "account is closed" in text_of(log_in(client))
