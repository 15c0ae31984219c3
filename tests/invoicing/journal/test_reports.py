"""E-reporting of sales to consumers."""

from datetime import date, timedelta

import pytest
from lxml import etree

from adapters.france.ereporting import period_of
from adapters.till_journal import ReportKind
from invoicing.models import Exchange
from tests.support.accounts import open_alerts
from tests.support.books import expect
from tests.support.france import BUSINESS, line, paris
from tests.support.racing import race

NEW_YEAR = paris(2028, 1, 1, 1)


def summary(shop, kind="sales"):
    return [
        (each["starts_on"], each["ends_on"], each["status"], each["corrective"])
        for each in shop.list("reports", kind=kind)
    ]


def amounts(report):
    return [(e["date"], e["category"], e["total_amount"]) for e in report["lines"]]


def filed(sandbox):
    return sandbox.control("GET", "france/reports")


@pytest.fixture
def ended(shop, travel):
    """One sale of 12.00, in a period that has just ended."""
    shop.sell()
    travel(NEW_YEAR)


def test_consumer_sales_of_all_tills_are_reported_by_day_and_category(
    api, shop, sandbox, travel, reference
):
    other = expect(201, api.post("/v1/points-of-sale", shop.here))["id"]
    refunded = shop.sell(line("10"), line("50", "10", kind="service"))
    shop.sell(line("20"), line("5", tax_exemption="export"), point_of_sale_id=other)
    shop.sell(line("1000"), customer=BUSINESS)
    travel(paris(2027, 12, 30, 9))
    shop.act(201, refunded, "refunds", items=[{"line_number": 1}])
    shop.run_job("closings")
    assert summary(shop) == [("2027-12-21", "2027-12-31", "open", False)]
    expect(409, api.get(f"/v1/journal/reports/{shop.list('reports')[0]['id']}/file"))

    travel(NEW_YEAR)
    race(shop.run_job, ["closings"] * 2)

    [sales], [payments] = (shop.list("reports", kind=kind) for kind in ("sales", "payments"))
    assert amounts(sales) == [
        ("2027-12-29", "goods", 36),
        ("2027-12-29", "not_taxed", 5),
        ("2027-12-29", "service", 55),
        ("2027-12-30", "goods", -12),
    ]
    assert amounts(payments) == [("2027-12-29", "service", 55)]
    assert summary(shop, "payments") == [("2027-12-01", "2027-12-31", "accepted", False)]
    files = {shop.file("reports", each) for each in (sales, payments)}
    assert {each["payload"].encode() for each in filed(sandbox)} == files
    assert sandbox.calls("france")["submit_flow"] == 2
    schema = etree.XMLSchema(etree.parse(reference / "france/e-reporting-xsd/ereporting.xsd"))
    for file in files:
        schema.assertValid(etree.fromstring(file))


def test_a_day_of_refunds_lowers_earlier_payments_because_none_may_be_negative(shop, travel):
    shop.sell(line("30", kind="service"))
    refunded = shop.sell(line("50", kind="service"))
    travel(paris(2027, 12, 30, 9))
    shop.act(201, refunded, "refunds")
    travel(NEW_YEAR)

    shop.run_job("closings")

    [report] = shop.list("reports", kind="payments")
    assert (report["status"], amounts(report)) == ("accepted", [("2027-12-29", "service", 36)])


def test_payments_are_not_reported_under_vat_on_debits(shop, travel):
    shop.configure(vat_on_debits=True)
    shop.sell(line("50", kind="service"))
    travel(NEW_YEAR)

    shop.run_job("closings")

    assert [each["kind"] for each in shop.list("reports")] == ["sales"]


def test_a_late_sale_brings_a_corrective_report_of_the_whole_period(shop, ended, sandbox, travel):
    shop.run_job("closings")
    shop.sell(line("20"), timestamp=paris(2027, 12, 22, 15), offline={"type": 3})
    travel(timedelta(days=1))

    shop.run_job("closings")

    corrective = shop.list("reports")[-1]
    assert summary(shop)[1:] == [("2027-12-21", "2027-12-31", "accepted", True)]
    assert amounts(corrective) == [("2027-12-22", "goods", 24), ("2027-12-29", "goods", 12)]
    assert [each["type"] for each in filed(sandbox)] == ["RE"]


def test_the_calls_that_filed_a_report_are_never_pruned(shop, ended, travel):
    before = Exchange.objects.count()
    shop.run_job("closings")
    after = Exchange.objects.count()
    travel(timedelta(days=91))
    shop.run_job("housekeeping")
    assert before < after == Exchange.objects.count()


def test_a_report_outlasts_an_outage_and_a_lost_reply(shop, ended, sandbox, travel):
    sandbox.set("france", "down")
    shop.run_job("closings")
    assert ("503" in shop.list("reports")[0]["last_error"], open_alerts()) == (True, [])
    travel(timedelta(hours=25))
    sandbox.set("france", "lose_reply", count=1)
    shop.run_job("closings")
    assert open_alerts() == ["report_undelivered"]

    shop.run_job("closings")

    assert shop.list("reports")[0]["status"] == "accepted"
    assert (sandbox.calls("france")["submit_flow"], open_alerts()) == (1, [])


def test_a_slow_verdict_is_waited_for(shop, ended, sandbox, travel):
    sandbox.options("france", processing_seconds=600)
    shop.run_job("closings", "closings")
    assert shop.list("reports")[0]["status"] == "submitted"

    travel(timedelta(hours=1))
    shop.run_job("closings")

    assert shop.list("reports")[0]["status"] == "accepted"
    assert sandbox.calls("france")["submit_flow"] == 1


def test_a_rejected_report_is_sent_again_as_a_new_revision(api, shop, ended, sandbox, other_api):
    sandbox.set("france", "reject", count=1)
    shop.run_job("closings")
    path = f"/v1/journal/reports/{shop.list('reports')[0]['id']}/send"
    assert open_alerts() == ["report_rejected"]

    expect(404, other_api.post(path))
    assert expect(202, api.post(path))["revision"] == 2
    shop.run_job("closings")

    assert [each[2:] for each in summary(shop)] == [("rejected", False), ("accepted", False)]
    assert (expect(409, api.post(path))["code"], open_alerts()) == ("superseded", [])


def test_without_a_platform_the_report_waits_to_be_filed(api, shop, ended, sandbox):
    shop.configure(send_reports=False)
    shop.run_job("closings")
    [report] = shop.list("reports")
    path = f"/v1/journal/reports/{report['id']}/send"
    assert (report["status"], filed(sandbox)) == ("ready", [])
    assert expect(409, api.post(path))["code"] == "no_platform"

    shop.configure(send_reports=True)
    expect(202, api.post(path))
    shop.run_job("closings")

    assert filed(sandbox)[0]["payload"].encode() == shop.file("reports", report)


def test_a_change_of_vat_regime_reports_no_day_twice(shop, ended, travel):
    shop.sell()
    travel(paris(2028, 1, 15, 9))
    shop.run_job("closings")
    shop.configure(vat_regime="simplified")
    shop.sell()
    travel(paris(2028, 2, 1, 9))

    shop.run_job("closings")

    periods = [each[:2] for each in summary(shop)[1:]]
    assert periods == [("2028-01-01", "2028-01-10"), ("2028-01-11", "2028-01-31")]


@pytest.mark.parametrize(
    ("regime", "per_year"),
    [("monthly", 36), ("quarterly", 12), ("simplified", 12), ("franchise", 6)],
)
def test_periods_cover_a_year_without_gap_or_overlap(regime, per_year):
    days = [date(2028, 1, 1) + timedelta(count) for count in range(366)]

    periods = {period_of(ReportKind.SALES, day, regime) for day in days}

    assert len(periods) == per_year
    assert all(sum(each.first <= day <= each.last for each in periods) == 1 for day in days)
