from datetime import date, timedelta
from decimal import Decimal

import pytest

from invoicing.catalogue.companies import today_at
from tests.support.books import expect, refusal

COFFEE = {"sku": "C-1", "name": "Café", "unit_price": Decimal("2.505")}
NEW = {
    "clients": ({"legal_name": "Ana"}, {"legal_name": "Ana Peña"}),
    "products": (COFFEE, {"unit_price": 3}),
    "taxes": ({"code": "ECO", "name": "Eco", "rate": Decimal("0.02")}, {"name": "Ecotasa"}),
    "tax-rules": (
        {"product_category": "books", "tax_exemption": "exempt"},
        {"client_category": "school"},
    ),
}


@pytest.mark.parametrize("resource", NEW)
def test_create_read_change_and_delete(api, other_api, shop, resource):
    new, change = NEW[resource]
    created = expect(201, api.post(f"/v1/{resource}", new))
    path = f"/v1/{resource}/{created['id']}"
    assert new.items() <= created.items()

    foreign = [other_api.get(path), other_api.patch(path, change), other_api.delete(path)]
    foreign.append(other_api.post(f"/v1/{resource}", {**new, "location_id": str(shop.id)}))
    assert [reply.status_code for reply in foreign] == [404] * 4
    assert expect(200, other_api.get(f"/v1/{resource}"))["data"] == []

    assert expect(200, api.patch(path, change)) == {**created, **change}
    listed = expect(200, api.get(f"/v1/{resource}", {"location_id": shop.id}))
    assert {**created, **change} in listed["data"]
    assert [api.delete(path).status_code, api.get(path).status_code] == [204, 404]


@pytest.mark.parametrize(
    ("resource", "field"), [("products", "sku"), ("taxes", "code"), ("tax-rules", "tax_id")]
)
def test_a_duplicate_is_refused(api, shop, resource, field):
    expect(201, api.post(f"/v1/{resource}", NEW[resource][0]))

    assert refusal(api.post(f"/v1/{resource}", NEW[resource][0])) == (field, "already_exists")


def test_what_is_in_use_stays(api, books):
    books.invoice()
    tax = books.location.company.tax_rules.exclude(tax=None).first().tax

    for path in (f"clients/{books.client.id}", f"products/{books.product.id}", f"taxes/{tax.id}"):
        assert refusal(api.delete(f"/v1/{path}"), 409)[1] == "in_use"


@pytest.mark.parametrize("sample", ["el_salvador", "argentina", "italy"])
def test_tax_ids_are_checked_by_the_country(api, open_location, sample):
    open_location(sample)

    assert refusal(api.post("/v1/clients", {"legal_name": "Ana", "tax_id": "12"}))[0] == "tax_id"


def test_with_several_companies_one_must_be_named(api, shop, open_location):
    other = open_location("argentina")

    assert refusal(api.post("/v1/products", COFFEE)) == ("location_id", "required")
    created = expect(201, api.post("/v1/products", {**COFFEE, "location_id": str(other.id)}))
    assert created["company_id"] == str(other.company_id)


def test_credit_status_follows_the_balance(api, books):
    books.invoice()

    def status(**change):
        return expect(200, api.patch(f"/v1/clients/{books.client.id}", change))["credit_status"]

    limits = [status(credit_limit=limit) for limit in (100, 12, 11, None)]
    assert limits == ["good", "near_limit", "over_limit", "good"]
    assert status(credit_blocked=True) == "blocked"
    assert books.balance == Decimal("11.30")


def test_stock_is_the_sum_of_its_movements(api, shop):
    product = expect(201, api.post("/v1/products", {**COFFEE, "stock_quantity": 10}))
    path = f"/v1/products/{product['id']}"

    expect(201, api.post(f"{path}/stock-movements", {"quantity": -3, "reason": "Broken"}))
    counted = expect(200, api.patch(path, {"stock_quantity": 5}))

    movements = expect(200, api.get(f"{path}/stock-movements"))["data"]
    assert (counted["stock_quantity"], [each["quantity"] for each in movements]) == (
        5,
        [-2, -3, 10],
    )
    expect(200, api.patch(path, {"track_stock": False}))
    assert refusal(api.post(f"{path}/stock-movements", {"quantity": 1}))[1] == "stock_not_tracked"


def test_a_new_rate_starts_on_its_day(api, books, travel):
    vat = books.location.company.taxes.get(kind="vat", rates__rate=Decimal("0.13"))
    start = today_at(vat.company) + timedelta(days=2)

    change = {"rate": Decimal("0.15"), "valid_from": str(start)}
    tax = expect(200, api.patch(f"/v1/taxes/{vat.id}", change))

    assert [each["valid_from"] for each in tax["rates"]] == [str(date(2000, 1, 1)), str(start)]
    assert (tax["rate"], books.draft()["total_taxes"]) == (Decimal("0.13"), Decimal("1.30"))
    travel(timedelta(days=2))
    assert books.draft()["total_taxes"] == Decimal("1.50")


def test_the_rule_matrix_chooses_a_lines_taxes(api, books):
    levy = {"code": "TUR", "name": "Turismo", "kind": "other", "rate": Decimal("0.05")}
    tax = expect(201, api.post("/v1/taxes", levy))
    for rule in (
        {"client_category": "tourist", "tax_id": tax["id"]},
        {"client_category": "embassy", "tax_exemption": "exempt"},
    ):
        expect(201, api.post("/v1/tax-rules", {"product_category": "standard", **rule}))

    def taxes_for(category):
        expect(200, api.patch(f"/v1/clients/{books.client.id}", {"tax_category": category}))
        return [each["amount"] for each in books.draft()["line_items"][0]["taxes"]]

    assert taxes_for("standard") == [Decimal("1.30")]
    assert taxes_for("tourist") == [Decimal("1.30"), Decimal("0.50")]
    assert taxes_for("embassy") == []


def test_a_rule_cannot_borrow_another_companys_tax(api, shop, open_location):
    foreign = open_location("argentina").company.taxes.first()
    rule = {"location_id": str(shop.id), "product_category": "x", "tax_id": str(foreign.id)}

    assert refusal(api.post("/v1/tax-rules", rule)) == ("tax_id", "not_found")
