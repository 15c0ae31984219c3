import json
from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.models import WebhookDelivery, WebhookEndpoint

PERIODS = "/v1/contingency/periods"


@pytest.fixture
def cafe(open_location):
    return open_location("el_salvador")


@pytest.fixture
def declare(api, cafe):
    return lambda **fields: api.post(PERIODS, {"location_id": str(cafe.id), **fields})


def listed(api, kind, query=""):
    return api.get(f"/v1/contingency/{kind}{query}").json()["data"]


def test_a_declared_outage_is_followed_through_its_event_and_lote(
    api, other_api, account, cafe, declare, sell, run_job
):
    wanted = ["contingency.opened", "contingency.completed"]
    WebhookEndpoint.objects.create(account=account, url="https://example.com/", events=wanted)
    reply = declare(type=4, reason="Corte de energía")
    assert (reply.status_code, reply.json()["status"]) == (201, "active")
    assert sell(cafe)["status"] == "pending_fiscalization"
    assert listed(api, "periods", "?status=active")[0]["pending_count"] == 1

    run_job("contingency", "lotes")
    (period,), (event,), (lote,) = (listed(api, kind) for kind in ("periods", "events", "lotes"))
    assert {(each["status"], each["accepted_count"]) for each in (period, event, lote)} == {
        ("completed", 1)
    }
    assert (lote["event_id"], event["period_id"]) == (event["id"], period["id"])
    assert len(event["sello_recibido"]) == 40
    sent = [json.loads(each.body) for each in WebhookDelivery.objects.order_by("created_at")]
    assert [(each["type"], each["data"]["object"]["id"]) for each in sent] == [
        (name, period["id"]) for name in wanted
    ]
    for kind, row in (("periods", period), ("events", event), ("lotes", lote)):
        assert api.get(f"/v1/contingency/{kind}/{row['id']}").json() == row
        assert other_api.get(f"/v1/contingency/{kind}/{row['id']}").status_code == 404
        assert listed(other_api, kind) == []


def test_a_second_declaration_joins_the_open_period(declare):
    first, second = declare(type=3).json(), declare(type=4).json()

    assert (second["id"], second["type"]) == (first["id"], 3)


def test_a_period_kept_open_ends_only_by_hand_and_never_before_its_last_sale(
    api, cafe, declare, sell, run_job
):
    began = timezone.now() - timedelta(hours=1)
    path = f"{PERIODS}/{declare(keep_open=True, started_at=began.isoformat()).json()['id']}"
    sell(cafe)
    run_job("contingency", "lotes")
    assert api.get(path).json()["status"] == "active"

    early = api.post(f"{path}/close", {"ended_at": (began + timedelta(minutes=1)).isoformat()})
    assert (early.status_code, early.json()["errors"][0]["field"]) == (400, "ended_at")
    assert api.post(f"{path}/close", {}).json()["status"] == "reporting"
    assert api.post(f"{path}/close", {}).status_code == 409
    run_job("contingency", "lotes", force=False)
    assert api.get(path).json()["accepted_count"] == 1


def test_an_outage_without_documents_completes_without_an_event(api, declare, run_job):
    declare()
    run_job("contingency", "lotes")

    assert listed(api, "periods")[0]["status"] == "completed"
    assert listed(api, "events") == []


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"type": 6}, "type"),
        ({"type": 5}, "reason"),
        ({"started_at": "2999-01-01T00:00:00Z"}, "started_at"),
        ({"location_id": None}, "location_id"),
    ],
)
def test_a_bad_declaration_names_its_field_and_opens_nothing(api, declare, fields, field):
    reply = declare(**fields)

    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (400, field)
    assert listed(api, "periods") == []
