from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest
from django.db import connection, connections

from accounts import signals
from accounts.errors import NotFound
from accounts.models import Certificate, Company, Location
from accounts.sites import find_till, regime_for
from adapters.el_salvador.regime import ElSalvador
from adapters.errors import Invalid
from tests.support.accounts import Api, LocationFactory, PointOfSaleFactory, actor_of, location_body
from tests.support.books import expect, refusal


@pytest.fixture
def body(sandbox):
    return location_body("el_salvador")


@pytest.fixture
def changes():
    companies = []

    def note(company, **_):
        assert connection.in_atomic_block
        companies.append(company.id)

    signals.credentials_changed.connect(note)
    yield companies
    signals.credentials_changed.disconnect(note)


def connection_status(api, location_id):
    return expect(200, api.post(f"/v1/locations/{location_id}/test-connection"))["status"]


def test_a_sandbox_location_needs_only_the_basics_to_sell(api, body, sell, monkeypatch):
    enrol = ElSalvador.enrol

    def outside_any_transaction(regime, wire):
        assert not connection.in_atomic_block
        return enrol(regime, wire)

    monkeypatch.setattr(ElSalvador, "enrol", outside_any_transaction)
    basics = {name: body[name] for name in ("name", "country", "legal_name", "tax_id", "address")}
    made = expect(201, api.post("/v1/locations", basics))
    assert (made["environment"], made["time_zone"]) == ("sandbox", "America/El_Salvador")
    assert made["secrets_set"] == ["api_password", "key_password"]
    assert made == expect(200, api.get(f"/v1/locations/{made['id']}"))
    sale = sell(Location.objects.get())
    assert (sale["status"], sale["point_of_sale_id"]) == ("fiscalized", made["point_of_sale_id"])


@pytest.mark.parametrize("sample", ["argentina", "verifactu", "bizkaia", "italy", "france"])
def test_the_basics_are_enough_in_every_other_regime(api, sandbox, sell, sample):
    body = location_body(sample)
    basics = {name: body[name] for name in ("name", "country", "legal_name", "tax_id", "address")}
    config = {k: v for k, v in body["country_config"].items() if k in ("system", "province")}
    made = expect(201, api.post("/v1/locations", {**basics, "country_config": config}))
    assert connection_status(api, made["id"]) == "ok"
    assert sell(Location.objects.get())["status"] != "failed"


def test_a_repeat_makes_no_second_location_and_needs_no_sandbox(api, body, operator_sets):
    first = expect(201, api.post("/v1/locations", body, idempotency_key="k"))
    operator_sets(SANDBOX_URL="")
    assert expect(200, api.post("/v1/locations", body, idempotency_key="k")) == first
    assert api.post("/v1/locations", body).status_code == 503
    assert Location.objects.count() == 1


def test_the_company_is_found_by_its_tax_id_however_it_is_spelt(api, body):
    first = expect(201, api.post("/v1/locations", body))
    spelt = {"tax_id": "0614-010190-101-5", "country_config": {"establishment_code": "S002"}}
    second = expect(201, api.post("/v1/locations", {**body, **spelt}))
    assert second["company_id"] == first["company_id"]
    assert Location.objects.get(id=second["id"]).country_config["establishment_code"] == "S002"
    assert Certificate.objects.count() == 1
    assert [connection_status(api, each["id"]) for each in (first, second)] == ["ok", "ok"]
    differing = api.post("/v1/locations", {**body, "country_config": {"nrc": "7654321"}})
    assert refusal(differing) == ("country_config.nrc", "company_differs")


def test_racing_locations_share_one_company_and_number_their_tills(api, body):
    def post(_):
        try:
            return api.post("/v1/locations", body).status_code
        finally:
            connections.close_all()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(post, range(4))) == [201] * 4
    tills = Company.objects.get().points_of_sale.order_by("number")
    assert [till.number for till in tills] == [1, 2, 3, 4]
    assert connection_status(api, tills[3].location_id) == "ok"


@pytest.mark.parametrize(
    ("flaw", "field"),
    [
        ({"country": "DE"}, "country"),
        ({"tax_id": "12"}, "tax_id"),
        ({"environment": "production"}, "environment"),
        ({"address": {"country": "ES"}}, "address.country"),
        ({"address": {"stret": "x"}}, "address.stret"),
        ({"time_zone": "../etc"}, "time_zone"),
        ({"taxpayer_type": "huge"}, "taxpayer_type"),
        ({"country_config": {"nrc": [1]}}, "country_config.nrc"),
        ({"country_config": {"url": "x"}}, "country_config.url"),
        ({"country_config": {"system": {"a": 1}}}, "country_config.system"),
    ],
)
def test_a_bad_location_is_refused_by_field(api, body, flaw, field):
    assert refusal(api.post("/v1/locations", {**body, **flaw}))[0] == field
    assert not Company.objects.exists()


def test_a_live_key_opens_production_and_nothing_is_enrolled(api, account, body):
    live = Api.of(account, live=True)
    made = expect(201, live.post("/v1/locations", body))
    assert (made["environment"], Certificate.objects.count()) == ("production", 0)
    assert (
        refusal(live.post("/v1/locations", {**body, "environment": "sandbox"}))[0] == "environment"
    )
    assert api.get(f"/v1/locations/{made['id']}").status_code == 404


def test_settings_are_filed_by_scope_and_secrets_are_never_shown(api, open_location, changes):
    location = open_location()
    config = {
        "api_password": "wrong word",
        "establishment_code": "S007",
        "point_of_sale_code": "P009",
    }
    reply = api.patch(f"/v1/locations/{location.id}", {"country_config": config})
    assert b"wrong word" not in reply.content + api.get("/v1/audit-logs").content
    till = find_till(actor_of(location.company.account), location.id)
    assert till.company.secrets["api_password"] == "wrong word"
    assert till.location.country_config["establishment_code"] == "S007"
    assert till.country_config == {"point_of_sale_code": "P009"}
    assert regime_for(till).site.config["point_of_sale_code"] == "P009"
    assert changes == [location.company_id]
    assert connection_status(api, location.id) == "setup_problem"

    path = f"/v1/points-of-sale/{till.id}"
    removed = api.patch(path, {"country_config": {"point_of_sale_code": None}})
    assert expect(200, removed)["country_config"] == {}
    misplaced = api.patch(path, {"country_config": {"nrc": "1234567"}})
    assert refusal(misplaced) == ("country_config.nrc", "wrong_scope")


def test_a_company_can_be_renamed_but_keeps_its_tax_id(api, open_location):
    path = f"/v1/companies/{open_location().company_id}"
    changed = expect(200, api.patch(path, {"legal_name": "Nuevo Nombre", "credit_policy": "warn"}))
    assert (changed["legal_name"], changed["credit_policy"]) == ("Nuevo Nombre", "warn")
    assert refusal(api.patch(path, {"tax_id": "06142007951036"}))[0] == "tax_id"


def test_the_connection_test_tells_an_outage(api, sandbox, open_location):
    location = open_location()
    sandbox.set("hacienda", "down")
    assert connection_status(api, location.id) == "unavailable"


def test_a_second_till_sells_once_the_first_is_switched_off(api, other_api, open_location, sell):
    location = open_location()
    first = location.points_of_sale.get()
    wanted = {"location_id": location.id, "name": "Terraza"}
    assert refusal(other_api.post("/v1/points-of-sale", wanted), 404)[0] == "location_id"
    second = expect(201, api.post("/v1/points-of-sale", wanted))
    expect(200, api.patch(f"/v1/points-of-sale/{first.id}", {"active": False}))
    sale = sell(location)
    assert (second["number"], sale["point_of_sale_id"], sale["status"]) == (
        2,
        second["id"],
        "fiscalized",
    )


def test_a_till_is_found_only_in_the_callers_account_mode_and_location(db):
    till = PointOfSaleFactory()
    account, stranger = till.company.account, PointOfSaleFactory()
    assert find_till(actor_of(account), None, till.id).location == till.location
    for actor in (actor_of(account, live=True), actor_of(stranger.company.account)):
        with pytest.raises(NotFound):
            find_till(actor, till.location_id)
    neighbour = PointOfSaleFactory(location=LocationFactory(company=till.company))
    for wrong in (stranger.id, neighbour.id, uuid4()):
        with pytest.raises(Invalid, match="No such till"):
            find_till(actor_of(account), till.location_id, wrong)
    Location.objects.update(active=False)
    with pytest.raises(Invalid, match="location is inactive"):
        find_till(actor_of(account), till.location_id)
