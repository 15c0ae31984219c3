"""What holds for every route, shown on a few of them."""

import json
from contextlib import suppress
from decimal import Decimal
from io import BytesIO
from uuid import uuid4

import pytest
import requests
from django.db import OperationalError
from django.test import Client
from hypothesis import given
from hypothesis import strategies as st

from accounts.actors import SYSTEM
from accounts.api.parsing import MAX_BODY_BYTES, read_json
from accounts.api.rendering import to_json
from accounts.api.serializers import AmountField, StrictSerializer, TextField, validated
from accounts.keys import create_api_key
from accounts.models import ApiKey
from adapters.errors import Invalid


def refusal(reply, status):
    """The field and code of each error, once the reply has proved to be problem details."""
    assert (reply.status_code, reply["Content-Type"]) == (status, "application/problem+json")
    body = reply.json()
    assert body["status"] == status
    assert body["request_id"] == reply["X-Request-ID"]
    assert all([body["type"], body["title"], body["detail"], reply["X-Fiscalization-Version"]])
    return [(error["field"], error["code"]) for error in body["errors"]]


@pytest.mark.parametrize(
    ("body", "field", "code"),
    [
        (b'{"name": ', "body", "malformed_json"),
        (b'{"name": "caf\xe9"}', "body", "malformed_json"),
        (b"[]", "body", "invalid"),
        (b'{"a": [{"b": NaN}]}', "a[0].b", "not_a_number"),
        (b'{"a": -Infinity}', "a", "not_a_number"),
        (b'{"a": 1e999999999999999999999}', "a", "number_out_of_range"),
        (b'{"a": 0e-9999}', "a", "number_out_of_range"),
        (b'{"a": ' + b"9" * 5000 + b"}", "a", "number_out_of_range"),
        (b'{"a": {"b": "x\\u0000"}}', "a.b", "forbidden_character"),
        (b'{"a": ["\\ud83d"]}', "a[0]", "forbidden_character"),
        (b'{"\\udc00": 1}', "\\udc00", "forbidden_character"),
        (b'{"name": "a", "name": "b"}', "name", "duplicate_field"),
        (b'{"a":' * 21 + b"1" + b"}" * 21, ".".join("a" * 20), "too_deep"),
        (b'{"a":' + b"[" * 100_000, "body", "too_deep"),
        (b'{"nmae": "a"}', "nmae", "unknown_field"),
        (b'{"name": 5}', "name", "invalid"),
        (b'{"name": "a\\u0007"}', "name", "forbidden_character"),
        (b'{"expires_at": "9999-12-31T23:59:59-23:00"}', "expires_at", "invalid"),
        (b'{"expires_at": {}}', "expires_at", "invalid"),
    ],
    ids=lambda value: value[:24].decode("latin-1") if isinstance(value, bytes) else "",
)
def test_a_bad_body_is_refused_by_field_and_stores_nothing(api, body, field, code):
    assert refusal(api.post("/v1/api-keys", body), 400) == [(field, code)]
    assert ApiKey.objects.count() == 1


def test_json_as_tills_really_send_it_is_read():
    assert read_json('\ufeff {"name": "\\ud83d\\ude00"}\r\n'.encode()) == {"name": "😀"}
    assert read_json(b'{"a":' * 20 + b"1" + b"}" * 20)


@given(st.binary(max_size=40) | st.text('{}[]":,.eE-+019\\ux NaItrue', max_size=40).map(str.encode))
def test_whatever_the_parser_lets_in_can_be_written_again(data):
    with suppress(Invalid):
        value = read_json(b'{"a":' + data + b"}")
        assert read_json(to_json(value)) == value


def test_unknown_routes_methods_and_media_types_are_problems(api):
    assert refusal(api.get("/v1/nothing"), 404)
    assert refusal(api.get("/v1/api-keys/not-a-uuid"), 404)
    assert refusal(api.get(f"/v1/api-keys/{uuid4()}"), 404)
    assert "trailing slash" in api.get("/v1/api-keys/").json()["detail"]
    wrong_method = api.request("PUT", "/v1/api-keys", {})
    assert refusal(wrong_method, 405)
    assert "POST" in wrong_method["Allow"]
    assert refusal(api.post("/v1/openapi.json"), 405)
    assert refusal(api.post("/v1/api-keys", b"name=a", content_type="text/plain"), 415)


def test_the_api_is_lenient_where_nothing_is_at_stake(api):
    key = ApiKey.objects.get()
    reply = api.get(
        f"/v1/api-keys/{str(key.id).upper()}", accept="text/html", x_request_id="till-0001"
    )
    assert (reply.status_code, reply["X-Request-ID"]) == (200, "till-0001")
    assert not reply.cookies
    assert api.post("/v1/api-keys", {"name": None}).status_code == 201


def test_real_connections_get_the_size_limit_and_its_reason(api, live_server):
    reply = requests.post(
        f"{live_server.url}/v1/api-keys",
        json={"name": "x" * 3 * MAX_BODY_BYTES},
        headers={"Authorization": f"Bearer {api.key}"},
        timeout=60,
    )
    assert reply.status_code == 413
    assert "2 MB" in reply.json()["detail"]


@pytest.mark.parametrize(("size", "status"), [(5, 201), (MAX_BODY_BYTES, 413)])
def test_a_chunked_body_is_read_and_limited(api, size, status):
    """The environment is what gunicorn hands over: a decoded stream with no length."""
    stream = BytesIO(json.dumps({"name": "x" * size}).encode())
    chunked = {
        "wsgi.input": stream,
        "wsgi.input_terminated": True,
        "CONTENT_TYPE": "application/json",
    }
    headers = {"authorization": f"Bearer {api.key}", "transfer-encoding": "chunked"}
    reply = Client().generic("POST", "/v1/api-keys", headers=headers, **chunked)
    assert reply.status_code == status
    assert ApiKey.objects.filter(name="x" * size).exists() == (status == 201)


@pytest.mark.parametrize(
    ("error", "status"), [(RuntimeError("hunter2"), 500), (OperationalError("hunter2"), 503)]
)
def test_our_own_faults_are_problems_that_tell_nothing(api, monkeypatch, error, status):
    def fail(*args, **kwargs):
        raise error

    monkeypatch.setattr("accounts.routes.tenants.create_api_key", fail)
    reply = api.post("/v1/api-keys", {})
    assert refusal(reply, status)
    assert b"hunter2" not in reply.content


class Line(StrictSerializer):
    price = AmountField(min_value=0)
    note = TextField(5, required=False)


class Basket(StrictSerializer):
    items = Line(many=True)


def test_faults_at_any_depth_are_all_named():
    with pytest.raises(Invalid) as refused:
        validated(Basket, {"items": [{"price": 1}, {"price": -1, "notes": ""}, 7, {}], "x": 1})
    assert sorted(problem.field for problem in refused.value.problems) == [
        "items[1].notes",
        "items[1].price",
        "items[2]",
        "items[3].price",
        "x",
    ]
    assert "Did you mean note?" in str(refused.value)


@pytest.mark.parametrize(
    ("given_", "exact"),
    [
        ("2.50", "2.50"),
        (Decimal("2.5000"), "2.50"),
        (3, "3"),
        (Decimal("1E+2"), "100"),
        ("-0", "0"),
    ],
)
def test_amounts_stay_exact(given_, exact):
    assert str(validated(Line, {"price": given_})["price"]) == exact


@pytest.mark.parametrize("price", ["NaN", "1e3", "1_0", "١", True, 0.5, "2.505", 10**12, [], ""])
def test_what_is_no_amount_is_refused(price):
    with pytest.raises(Invalid):
        validated(Line, {"price": price})


def test_pages_cover_every_row_once_in_both_directions(api, account):
    for _ in range(6):
        create_api_key(SYSTEM, account.id, live=False)
    # Rows made in one instant must still have one order.
    ApiKey.objects.update(created_at=account.created_at)
    expected = [str(key.id) for key in ApiKey.objects.order_by("-id")]

    def walk(url, relation):
        while url:
            reply = api.get(url)
            yield [row["id"] for row in reply.json()["data"]], reply.json()["has_more"]
            links = requests.utils.parse_header_links(reply["Link"])
            url = next((link["url"] for link in links if link["rel"] == relation), None)

    forwards = list(walk("/v1/api-keys?limit=3", "next"))
    assert forwards == [(expected[:3], True), (expected[3:6], True), (expected[6:], False)]
    backwards = list(walk(f"/v1/api-keys?limit=4&ending_before={expected[-1]}", "prev"))
    assert backwards == [(expected[2:6], True), (expected[:2], False)]


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("limit=0", "limit"),
        ("limit=101", "limit"),
        ("limit=many", "limit"),
        ("limit=1&limit=2", "limit"),
        ("starting_after=x", "starting_after"),
        (f"ending_before={'0' * 32}", "ending_before"),
        ("created_after=yesterday", "created_after"),
        ("action=%00", "action"),
        ("colour=red", "colour"),
    ],
)
def test_a_bad_query_is_refused_by_name(api, query, field):
    assert refusal(api.get(f"/v1/audit-logs?{query}"), 400)[0][0] == field


def test_a_time_filter_survives_an_unescaped_plus(api):
    assert api.get("/v1/api-keys?created_after=2020-01-01T00:00:00+01:00").json()["data"]
    assert not api.get("/v1/api-keys?created_before=2020-01-01").json()["data"]


def test_a_time_filter_takes_any_offset(api):
    assert api.get("/v1/api-keys", {"created_after": "2020-01-01T00:00:00-23:00"}).json()["data"]


def test_another_tenants_rows_and_the_other_modes_do_not_exist(api, other_api, account):
    live_key, _ = create_api_key(SYSTEM, account.id, live=True)
    for key in (live_key, ApiKey.objects.get(account=other_api.account)):
        assert refusal(api.delete(f"/v1/api-keys/{key.id}"), 404)
        assert refusal(api.get(f"/v1/api-keys?starting_after={key.id}"), 400)
    assert len(api.get("/v1/api-keys").json()["data"]) == 1
