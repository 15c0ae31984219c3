from decimal import Decimal

import pytest

from invoicing.journal import book
from invoicing.journal.checks import journals
from tests.support.books import expect, refusal
from tests.support.france import BUSINESS, line, paris
from tests.support.racing import race


def figures(shop, register):
    names = ("total_amount", "perpetual_total", "perpetual_absolute_total")
    return [
        (each["ends_on"], *(each["totals"][name] for name in names))
        for each in shop.list("closings", register=register)
    ]


def test_days_months_and_years_close_with_period_and_perpetual_totals(shop, travel, monkeypatch):
    monkeypatch.setattr(book, "ROWS_AT_A_TIME", 2)
    refunded = shop.sell(line("10"))
    shop.sell(line("100"), customer=BUSINESS)
    travel(paris(2027, 12, 31, 23, 59))
    shop.act(201, refunded, "refunds")
    # Still the old year in UTC.
    travel(paris(2028, 1, 1, 0, 1))
    shop.sell(line("50"))

    shop.run_job("closings")
    assert figures(shop, "day") == [("2027-12-29", 132, 132, 132), ("2027-12-31", -12, 120, 144)]
    assert figures(shop, "year") == [("2027-12-31", 120, 120, 144)]

    travel(paris(2028, 3, 1, 0, 1))
    race(shop.run_job, ["closings"] * 3)
    assert figures(shop, "month") == [
        ("2027-12-31", 120, 120, 144),
        ("2028-01-31", 60, 180, 204),
        ("2028-02-29", 0, 180, 204),
    ]
    archived = [each["ends_on"] for each in shop.list("archives")]
    assert archived == ["2027-12-31", "2028-01-31", "2028-02-29"]
    assert list(journals()) == []


def test_a_closing_splits_its_total_by_rate_and_payment(shop):
    shop.sell(line("10"), line("2", "5.5"), payment_method="cash")
    shop.sell(line("100"), currency="USD", exchange_rate=Decimal("0.9"))

    assert shop.post("closings")["totals"] == {
        "count": 2,
        "pretax_amount": 102,
        "tax_amount": Decimal("20.11"),
        "total_amount": Decimal("122.11"),
        "rates": [
            {"tax_rate": Decimal("0.2"), "pretax_amount": 100, "tax_amount": 20},
            {"tax_rate": Decimal("0.055"), "pretax_amount": 2, "tax_amount": Decimal("0.11")},
        ],
        "payments": {"cash": Decimal("14.11"), "card": 108},
        "perpetual_total": Decimal("122.11"),
        "perpetual_absolute_total": Decimal("122.11"),
    }


def test_a_sale_after_the_z_report_gets_a_further_closing(shop, travel):
    shop.sell(line("10"))
    shop.post("closings")
    shop.sell(line("20"))
    travel(paris(2027, 12, 30, 1))

    shop.run_job("closings")

    assert figures(shop, "day") == [("2027-12-29", 12, 12, 12), ("2027-12-29", 24, 36, 36)]


def test_a_late_sale_never_changes_a_closed_period(shop, travel):
    shop.sell(line("10"))
    travel(paris(2028, 1, 1, 9))
    shop.run_job("closings")
    late = shop.sell(line("20"), timestamp=paris(2027, 12, 29, 15), offline={"type": 3})
    travel(paris(2028, 2, 1, 9))

    shop.run_job("closings")

    assert "Mode dégradé" in late["fiscal_data"]["required_text"]
    assert figures(shop, "month") == [("2027-12-31", 12, 12, 12), ("2028-01-31", 24, 36, 36)]
    assert list(journals()) == []


def test_a_retired_till_can_still_be_closed_and_archived(api, shop):
    shop.sell()
    expect(200, api.patch(f"/v1/locations/{shop.location.id}", {"active": False}))

    shop.post("closings")

    archive = shop.post("archives", starts_on="2027-01-01", ends_on="2027-12-29")
    assert archive["totals"]["total_amount"] == 12


@pytest.mark.parametrize(
    ("first", "last", "field"),
    [
        ("2027-12-01", "2027-12-30", "ends_on"),
        ("2027-12-02", "2027-12-01", "starts_on"),
        ("2026-12-01", "2027-12-01", "starts_on"),
        ("31/12/2026", "2027-12-01", "starts_on"),
    ],
)
def test_an_archive_needs_a_past_period_of_at_most_a_year(api, shop, first, last, field):
    reply = api.post("/v1/journal/archives", {**shop.here, "starts_on": first, "ends_on": last})

    assert refusal(reply) == (field, "invalid")
