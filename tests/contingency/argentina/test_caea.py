from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from adapters.argentina.dates import ZONE
from adapters.argentina.regime import Argentina
from contingency.argentina.models import Caea
from invoicing import checks
from invoicing.models import Exchange
from tests.support.accounts import Api, open_alerts
from tests.support.books import expect, refusal
from tests.support.racing import race
from tests.support.selling import item, record_of, sale_body


def december(day, hour=12):
    return datetime(2026, 12, day, hour, tzinfo=ZONE)


@pytest.fixture(autouse=True)
def _no_quick_retries(monkeypatch, sandbox, travel):
    monkeypatch.setattr(Argentina, "profile", replace(Argentina.profile, quick_retries=()))
    travel(december(9))


@pytest.fixture
def shop(open_location, run_job):
    location = open_location("argentina_caea")
    run_job("caea")
    return location


def read(api, path):
    reply = expect(200, api.get(f"/v1/{path}"))
    return reply.get("data", reply)


def voucher(sale):
    data = sale["fiscal_data"]["argentina"]
    return data["authorization_type"], data["point_of_sale"], data["number"]


def test_a_new_location_asks_for_its_caea_and_for_the_next_five_days_ahead(
    api, shop, nudges, run_job, travel
):
    assert ("caea", 0) in nudges
    travel(december(10))
    run_job("caea")
    assert [each["valid_from"] for each in read(api, "contingency/caeas")] == ["2026-12-01"]

    travel(december(11))
    run_job("caea", "caea")
    newest, _ = read(api, "contingency/caeas")
    assert (newest["valid_from"], newest["report_by"]) == ("2026-12-16", "2027-01-08")
    assert newest["points_of_sale"] == [{"number": 9001, "status": "open", "closed_at": None}]


def test_a_caea_whose_reply_was_lost_is_read_back(open_location, sandbox, run_job):
    open_location("argentina_caea")
    sandbox.set("arca", "lose_reply", count=1, only="request_caea")
    run_job("caea")
    assert open_alerts() == ["caea_missing"]

    run_job("caea")
    assert (Caea.objects.count(), sandbox.calls("arca")["consult_caea"]) == (1, 1)
    assert open_alerts() == []


def test_tills_sell_through_an_outage_and_report_in_order(api, shop, sell, sandbox, run_job):
    assert voucher(sell(shop)) == ("CAE", 1, 1)
    sandbox.set("arca", "down")
    sales = [sell(shop) for _ in range(3)]
    refund = expect(201, api.post(f"/v1/transactions/{sales[0]['id']}/refunds", {}))

    assert [voucher(each) for each in sales] == [("CAEA", 9001, n) for n in (1, 2, 3)]
    assert voucher(refund) == ("CAEA", 9001, 1)
    assert sales[0]["status"] == "pending_fiscalization"
    assert sales[0]["fiscal_data"]["argentina"]["cae"] == Caea.objects.get().code
    run_job("deliveries", "caea")
    assert [each["status"] for each in read(api, "contingency/periods")] == ["active"]

    sandbox.set("arca", "up")
    run_job("deliveries", "caea")
    assert [each["status"] for each in read(api, "contingency/periods")] == ["completed"]
    assert {each["status"] for each in read(api, "transactions")} == {"fiscalized"}
    assert read(api, f"transactions/{sales[0]['id']}")["fiscal_data"] == sales[0]["fiscal_data"]
    assert len(sandbox.documents("arca")) == 5
    assert voucher(sell(shop)) == ("CAE", 1, 2)
    assert [*checks.records(), *checks.numbers()] == []


def test_a_sale_whose_outcome_is_unknown_never_falls_back(api, shop, sell, sandbox, run_job):
    sandbox.set("arca", "lose_reply", count=1)
    unknown = sell(shop)
    sandbox.set("arca", "down")
    behind_it = sell(shop)
    for _ in range(5):
        run_job("deliveries", "caea")

    assert read(api, f"transactions/{unknown['id']}")["fiscal_data"] is None
    assert voucher(behind_it) == ("CAEA", 9001, 1)
    sandbox.set("arca", "up")
    run_job("deliveries", "caea")
    assert voucher(read(api, f"transactions/{unknown['id']}")) == ("CAE", 1, 1)
    assert len(sandbox.documents("arca")) == 2


def test_queued_sales_fall_back_once_the_outage_is_known(api, shop, sell, sandbox, run_job):
    sandbox.set("arca", "down")
    queued = [sell(shop, timeout=0) for _ in range(2)]
    run_job("deliveries")

    found = [voucher(read(api, f"transactions/{each['id']}")) for each in queued]
    assert found == [("CAEA", 9001, 1), ("CAEA", 9001, 2)]


def test_concurrent_sales_in_an_outage_share_one_period_and_leave_no_gap(
    api, shop, sandbox, run_job
):
    sandbox.set("arca", "down")
    body = sale_body(shop)
    replies = race(lambda _: Api(api.key).post("/v1/transactions", body), range(8))

    assert sorted(voucher(expect(201, each))[2] for each in replies) == list(range(1, 9))
    sandbox.set("arca", "up")
    run_job("deliveries", "caea")
    assert [each["status"] for each in read(api, "contingency/periods")] == ["completed"]


def test_without_a_caea_a_sale_waits_with_no_number(
    api, open_location, sell, sandbox, run_job, travel
):
    location = open_location("argentina")
    sandbox.set("arca", "down")
    waiting = sell(location)
    assert (waiting["status"], waiting["fiscal_id"]) == ("pending_fiscalization", None)
    assert read(api, "contingency/periods") == []

    travel(timedelta(days=7))
    sandbox.set("arca", "up")
    run_job("deliveries")
    issued = read(api, f"transactions/{waiting['id']}")
    assert voucher(issued) == ("CAE", 1, 1)
    assert issued["fiscal_data"]["argentina"]["voucher_date"] == "2026-12-16"


def test_a_setup_problem_is_no_contingency_and_its_sales_follow_the_mended_number(
    api, shop, sell, sandbox, run_job
):
    closed = {"cuit": shop.company.tax_id, "closed_points_of_sale": [1]}
    sandbox.control("POST", "arca/taxpayers", closed)
    waiting = sell(shop)
    assert (waiting["fiscal_data"], open_alerts()) == (None, ["setup_problem"])

    mended = {"country_config": {"point_of_sale": 4}}
    expect(200, api.patch(f"/v1/points-of-sale/{waiting['point_of_sale_id']}", mended))
    run_job("deliveries")
    assert voucher(read(api, f"transactions/{waiting['id']}")) == ("CAE", 4, 1)
    assert open_alerts() == []


def test_a_late_sale_is_refused_unless_it_was_made_offline(api, shop, sell):
    sell(shop)
    yesterday = {"timestamp": (timezone.now() - timedelta(hours=20)).isoformat()}

    refused = api.post("/v1/transactions", sale_body(shop, **yesterday))
    assert refusal(refused) == ("timestamp", "date_before_last_voucher")
    offline = sell(shop, offline={"type": 3}, **yesterday)["fiscal_data"]["argentina"]
    assert (offline["number"], offline["voucher_date"]) == (2, "2026-12-09")


def test_a_declared_outage_issues_under_the_caea_and_a_synchronous_request_never_does(
    api, shop, sell, run_job
):
    declared = {"location_id": str(shop.id), "type": 3, "keep_open": True}
    expect(201, api.post("/v1/contingency/periods", declared))
    run_job("caea")
    assert voucher(sell(shop)) == ("CAEA", 9001, 1)

    line = {"description": "Yerba", "quantity": 1, "unitPrice": 10, "taxRate": "0.21"}
    body = {"locationId": str(shop.id), "items": [line]}
    assert (
        expect(201, api.post("/v1/arca/invoices", body, idempotency_key="k"))["pointOfSaleNumber"]
        == 1
    )


def test_the_first_days_vouchers_are_reported_on_the_second(
    api, shop, sell, sandbox, run_job, travel
):
    travel(december(16))
    run_job("caea")
    sandbox.set("arca", "down")
    sale = sell(shop)
    sandbox.set("arca", "up")
    run_job("deliveries", "caea")
    (period,) = read(api, "contingency/periods")
    assert (period["status"], sandbox.calls("arca")["report"]) == ("reporting", 0)
    assert datetime.fromisoformat(period["deadline"]) == datetime(2027, 1, 9, tzinfo=ZONE)

    travel(december(17, hour=1))
    run_job("deliveries", "caea", force=False)
    assert record_of(sale).state == "accepted"
    assert read(api, "contingency/periods")[0]["status"] == "completed"


def test_a_refused_report_holds_its_series_until_it_is_corrected(
    api, shop, sell, sandbox, run_job, travel
):
    sandbox.set("arca", "down")
    first, second = sell(shop), sell(shop, items=[item(shop, "9")])
    sandbox.set("arca", "reject", count=1)
    run_job("deliveries", "caea")
    assert (record_of(first).state, record_of(second).state) == ("rejected", "pending")
    assert open_alerts() == ["caea_report_rejected"]
    void = api.post(f"/v1/transactions/{first['id']}/void", {"reason": "Refused"})
    assert refusal(void, 409)[1] == "must_be_reported"

    travel(timedelta(days=1))
    corrected = expect(200, api.post(f"/v1/transactions/{first['id']}/correct", {}))
    run_job("deliveries", "caea")
    assert corrected["fiscal_data"]["qr_code_raw"] == first["fiscal_data"]["qr_code_raw"]
    assert (record_of(first).state, record_of(second).state) == ("accepted", "accepted")
    assert open_alerts() == []


def test_a_report_whose_reply_was_lost_is_not_sent_again(shop, sell, sandbox, run_job):
    sandbox.set("arca", "down")
    sale = sell(shop)
    sandbox.set("arca", "lose_reply", count=1)
    run_job("deliveries", "deliveries")

    assert (record_of(sale).state, sandbox.calls("arca")["report"]) == ("accepted", 1)


def test_numbers_go_on_from_those_that_another_system_reported(
    shop, sell, sandbox, run_job, open_location, other_api
):
    sandbox.set("arca", "down")
    sell(shop)
    sandbox.set("arca", "up")
    run_job("deliveries")
    successor = open_location("argentina_caea", owner=other_api.account)
    run_job("caea")

    sandbox.set("arca", "down")
    assert voucher(expect(201, other_api.post("/v1/transactions", sale_body(successor))))[2] == 2


def test_after_the_fortnight_each_point_of_sale_is_reported_or_declared_unused(
    shop, sell, sandbox, run_job, open_location, travel
):
    open_location("argentina_caea", caea_point_of_sale=9002)
    run_job("caea")
    sandbox.set("arca", "down")
    sell(shop)
    sandbox.set("arca", "up")
    run_job("deliveries", "caea")
    assert sandbox.calls("arca")["declare_unused"] == 0

    travel(december(16))
    sandbox.set("arca", "lose_reply", count=1, only="declare_unused")
    run_job("caea", "caea", "caea")
    points = Caea.objects.earliest("valid_from").points.order_by("number")
    assert [each.status for each in points] == ["reported", "unused"]
    assert sandbox.calls("arca")["declare_unused"] == 2

    travel(timedelta(days=91))
    run_job("housekeeping")
    assert Exchange.objects.filter(operation="FECAEASinMovimientoInformar").count() == 2


def test_a_fortnight_not_accounted_for_raises_alerts_as_its_deadline_nears(
    shop, sandbox, run_job, travel
):
    travel(december(15))
    run_job("caea")
    sandbox.set("arca", "down")
    seen = []
    for day in (19, 20, 24):
        travel(december(day))
        run_job("caea")
        seen.append(open_alerts())
    assert seen == [[], ["caea_deadline"], ["caea_deadline", "caea_overdue"]]

    sandbox.set("arca", "up")
    run_job("caea")
    assert open_alerts() == []
