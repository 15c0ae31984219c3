from datetime import timedelta
from uuid import uuid4

import pytest
from django.contrib.auth.hashers import check_password
from django.db import DatabaseError, connection
from django.utils import timezone

from accounts.actors import SYSTEM
from accounts.models import Account, AuditEntry, User
from accounts.setup.tenants import suspend_account
from tests.support.accounts import AccountFactory, Api, CompanyFactory

NEWCOMER = {"name": "Café de Ejemplo", "email": "cafe@example.com"}


@pytest.fixture
def partner(db):
    return Api.of(AccountFactory(is_partner=True), live=True)


def test_sign_up_is_off_until_the_operator_turns_it_on(api, operator_sets):
    assert Api().post("/v1/accounts", NEWCOMER).json()["code"] == "signup_closed"
    assert api.post("/v1/accounts", NEWCOMER).json()["code"] == "not_a_partner"
    operator_sets(SIGNUP="1")
    assert Api().get("/v1/accounts").status_code == 401
    made = Api().post("/v1/accounts", {**NEWCOMER, "password": "tres tristes tigres"}).json()
    for key, live in ((made["api_key"], False), (made["live_api_key"], True)):
        assert [each["livemode"] for each in Api(key).get("/v1/api-keys").json()["data"]] == [live]
    owner = User.objects.get(account=made["id"], role="owner")
    assert check_password("tres tristes tigres", owner.password)


def test_a_refused_sign_up_leaves_nothing(db, operator_sets):
    operator_sets(SIGNUP="1")
    assert (
        Api().post("/v1/accounts", {**NEWCOMER, "password": "1234"}).json()["code"]
        == "weak_password"
    )
    assert not Account.objects.exists()


def test_sign_up_can_be_repeated_safely_and_is_limited_by_address(db, operator_sets, travel):
    travel(timezone.now().replace(second=0))
    operator_sets(SIGNUP="1", RATE_LIMIT_SIGNUP="3")
    keys = ["guessable", *[uuid4()] * 3]
    statuses = [
        Api().post("/v1/accounts", NEWCOMER, idempotency_key=key).status_code for key in keys
    ]
    assert (statuses, Account.objects.count()) == ([400, 201, 200, 429], 1)


def test_a_partner_manages_its_merchants_and_no_one_else(partner, account):
    made = partner.post("/v1/accounts", NEWCOMER).json()
    merchant, path = Api(made["live_api_key"]), f"/v1/accounts/{made['id']}"
    assert len(partner.get("/v1/accounts").json()["data"]) == 2
    assert merchant.get(f"/v1/accounts/{partner.account.id}").status_code == 404

    key = partner.post("/v1/api-keys", x_fiscalization_account=made["id"]).json()
    assert key["account_id"] == made["id"]
    for stranger in (account.id, "nonsense"):
        assert partner.get("/v1/api-keys", x_fiscalization_account=stranger).status_code == 404
    assert partner.post(f"/v1/accounts/{account.id}/suspend").status_code == 404

    assert merchant.post(f"{path}/suspend").status_code == 403
    assert partner.post(f"{path}/suspend").json()["status"] == "suspended"
    assert merchant.get("/v1/locations").json()["code"] == "account_suspended"
    partner.post(f"{path}/restore")
    assert merchant.get("/v1/locations").status_code == 200


def test_a_partner_cannot_undo_the_operator(partner):
    merchant = suspend_account(SYSTEM, AccountFactory(partner=partner.account))
    for action in ("restore", "cancel"):
        assert (
            partner.post(f"/v1/accounts/{merchant.id}/{action}").json()["code"] == "operator_only"
        )


def test_a_test_key_never_reaches_what_is_live(partner):
    testing = Api.of(partner.account)
    made = testing.post("/v1/accounts", NEWCOMER).json()
    assert made["live_api_key"] is None
    assert (
        testing.post("/v1/accounts", {**NEWCOMER, "password": "tres tristes tigres"}).status_code
        == 403
    )
    CompanyFactory(account=Account.objects.get(id=made["id"]), environment="production")
    assert testing.post(f"/v1/accounts/{made['id']}/cancel").json()["code"] == "live_key_required"


def test_a_cancelled_account_is_read_only_for_ninety_days(api, account, travel):
    assert api.post(f"/v1/accounts/{account.id}/cancel").json()["status"] == "cancelled"
    travel(timedelta(days=89))
    assert api.get("/v1/locations").status_code == 200
    assert api.post("/v1/api-keys").json()["code"] == "account_cancelled"
    travel(timedelta(days=1))
    assert api.get("/v1/locations").json()["code"] == "account_closed"


def test_the_audit_log_tells_who_changed_what(api, other_api, account):
    reply = api.patch(f"/v1/accounts/{account.id}", {"name": "Otro nombre"})
    (entry,) = api.get("/v1/audit-logs", {"request_id": reply["X-Request-ID"]}).json()["data"]
    assert (entry["action"], entry["actor_kind"]) == ("account.updated", "api_key")
    assert entry["changes"] == {"name": {"from": account.name, "to": "Otro nombre"}}
    assert not other_api.get("/v1/audit-logs", {"target_id": account.id}).json()["data"]


@pytest.mark.parametrize(
    "statement", ["UPDATE {} SET action = 'x'", "DELETE FROM {}", "TRUNCATE {}"]
)
def test_postgresql_refuses_to_touch_the_audit_log(api, statement):
    with pytest.raises(DatabaseError, match="Cannot"), connection.cursor() as cursor:
        cursor.execute(statement.format(AuditEntry._meta.db_table))
    assert AuditEntry.objects.get().action == "api_key.created"
