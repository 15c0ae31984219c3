import time
from datetime import timedelta

import jwt
import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts.models import ApiKey, AuditEntry
from tests.support.accounts import Api
from tests.support.receiver import Receiver


def status_and_code(reply):
    return reply.status_code, reply.json().get("code")


def test_a_key_is_shown_once_and_stored_as_its_digest(api):
    made = api.post("/v1/api-keys", {"name": "Till 2"}).json()
    assert len(made["key"].removeprefix("fsk_test_")) == 32
    assert made["key"] not in str(list(ApiKey.objects.values()))
    assert "key" not in Api(made["key"]).get(f"/v1/api-keys/{made['id']}").json()


@pytest.mark.parametrize(
    "header", ["", "Basic abc", "Bearer", "Bearer a.b.c", "Bearer fsk_test_" + "x" * 32, "Bearer é"]
)
def test_no_key_or_a_wrong_one_is_a_401(db, header):
    reply = Api().get("/v1/locations", authorization=header)
    assert (reply.status_code, reply["WWW-Authenticate"]) == (401, "Bearer")


def test_a_revoked_key_is_a_403_and_an_expired_one_a_401(api, travel):
    revoked = api.post("/v1/api-keys").json()
    expiring = api.post("/v1/api-keys", {"expires_at": timezone.now() + timedelta(hours=1)}).json()
    assert api.delete(f"/v1/api-keys/{revoked['id']}").json()["status"] == "revoked"
    assert status_and_code(Api(revoked["key"]).get("/v1/locations")) == (403, "api_key_revoked")
    assert Api(expiring["key"]).get("/v1/locations").status_code == 200
    travel(timedelta(hours=2))
    assert status_and_code(Api(expiring["key"]).get("/v1/locations")) == (401, "api_key_expired")


def test_each_key_has_its_own_limit_each_minute(api, account, operator_sets, travel):
    operator_sets(RATE_LIMIT_TEST="2")
    travel(timezone.now().replace(second=0))
    replies = [api.get("/v1/locations") for _ in range(3)]
    assert [(r.status_code, r["X-RateLimit-Remaining"]) for r in replies] == [
        (200, "1"),
        (200, "0"),
        (429, "0"),
    ]
    assert 0 < int(replies[2]["Retry-After"]) <= 60
    assert Api.of(account).get("/v1/locations").status_code == 200
    assert Api.of(account, live=True).get("/v1/locations")["X-RateLimit-Limit"] == "10000"
    travel(timedelta(seconds=int(replies[2]["X-RateLimit-Reset"]) - time.time()))
    assert api.get("/v1/locations").status_code == 200


def test_authentication_and_the_limit_are_one_query_on_an_unlogged_table(api):
    with CaptureQueriesContext(connection) as queries:
        assert api.request("OPTIONS", "/v1/locations").status_code == 204
    assert len(queries) == 1
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT relpersistence FROM pg_class WHERE relname = 'accounts_requestcount'"
        )
        assert cursor.fetchone() == ("u",)


@pytest.mark.parametrize(("proxies", "address"), [("0", "127.0.0.1"), ("1", "192.0.2.7")])
def test_a_forwarded_address_counts_only_behind_a_proxy(api, operator_sets, proxies, address):
    operator_sets(TRUSTED_PROXIES=proxies)
    api.post("/v1/api-keys", x_forwarded_for="198.51.100.1, 192.0.2.7", user_agent="Till/2")
    entry = api.get("/v1/audit-logs").json()["data"][0]
    assert (entry["ip_address"], entry["user_agent"]) == (address, "Till/2")


ISSUER_KEY, OTHER_KEY = (rsa.generate_private_key(65537, 2048) for _ in range(2))
PUBLIC_PEM = (
    ISSUER_KEY.public_key()
    .public_bytes(serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo)
    .decode()
)


@pytest.fixture
def bearer(account, operator_sets):
    trusted = {"JWT_ISSUER": "https://id.example", "JWT_AUDIENCE": "fiscal", "JWT_KEY": PUBLIC_PEM}
    operator_sets(**trusted)

    def client(key=ISSUER_KEY, algorithm="RS256", **changes):
        claims = {
            "iss": "https://id.example",
            "aud": "fiscal",
            "exp": time.time() + 600,
            "TenantId": str(account.id),
            "UserId": "ana",
            **changes,
        }
        claims = {name: value for name, value in claims.items() if value is not None}
        return Api(jwt.encode(claims, key, algorithm, headers={"kid": "one"}))

    return client


def test_a_jwt_acts_as_its_user_in_its_tenant(bearer, account):
    made = bearer().post("/v1/api-keys")
    assert (made.json()["account_id"], made.json()["livemode"]) == (str(account.id), False)
    assert made["X-RateLimit-Limit"] == "1000"
    entry = AuditEntry.objects.get()
    assert (entry.actor_kind, entry.actor_id) == ("jwt", "ana")
    assert bearer(Mode="live").post("/v1/api-keys").json()["livemode"] is True


def test_a_jwt_may_name_its_tenant_by_the_issuers_own_id(bearer, account):
    account.external_id = "42"
    account.save()
    assert bearer(TenantId=42).get("/v1/accounts").json()["data"][0]["id"] == str(account.id)


@pytest.mark.parametrize(
    "flaw",
    [
        {"exp": 1},
        {"exp": None},
        {"iss": "https://other.example"},
        {"aud": "other"},
        {"TenantId": "nobody"},
        {"TenantId": ""},
        {"TenantId": "a\0"},
        {"UserId": None},
        {"UserId": ["ana"]},
        {"Mode": "both"},
        {"key": OTHER_KEY},
        {"key": None, "algorithm": "none"},
        {"key": "s" * 32, "algorithm": "HS256"},
    ],
    ids=lambda flaw: "-".join(flaw),
)
def test_a_flawed_jwt_is_a_401(bearer, flaw):
    assert status_and_code(bearer(**flaw).get("/v1/locations")) == (401, "invalid_token")


def test_a_key_set_is_fetched_once_and_its_outage_is_a_503(bearer, operator_sets):
    key = jwt.algorithms.RSAAlgorithm.to_jwk(ISSUER_KEY.public_key(), as_dict=True)
    with Receiver() as issuer:
        operator_sets(JWT_JWKS_URL=f"{issuer.url}/keys")
        issuer.answer(500)
        assert bearer().get("/v1/locations").status_code == 503
        issuer.answer(200, {"keys": [{**key, "kid": "one", "use": "sig"}]})
        assert [bearer().get("/v1/locations").status_code for _ in range(2)] == [200, 200]
        assert bearer(key=OTHER_KEY).get("/v1/locations").status_code == 401
        assert len(issuer.requests) == 2
