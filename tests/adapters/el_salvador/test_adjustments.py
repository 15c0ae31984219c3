from dataclasses import replace
from datetime import date, datetime

import pytest

from adapters.document import Kind
from adapters.el_salvador.codes import ZONE
from adapters.el_salvador.windows import tenth_working_day
from adapters.errors import Invalid, Unavailable
from adapters.records import Outcome
from tests.adapters.el_salvador.shop import (
    BUSINESS,
    CARPENTER,
    CUSTOMS,
    IMPORTER,
    LARGE_BUSINESS,
    adjusting,
    amounts,
    item,
    voiding,
    written,
)

SALES = {
    "01": {},
    "03": {"buyer": BUSINESS},
    "11": {"buyer": IMPORTER, "document_type": "11", "country_data": CUSTOMS},
    "14": {"buyer": CARPENTER, "document_type": "14", "country_data": {"income_withholding": True}},
}


def noon(year, month, day):
    return datetime(year, month, day, 12, tzinfo=ZONE)


def states(sandbox):
    return {each["key"]: each["state"] for each in sandbox.documents("hacienda")}


def test_a_credit_note_has_its_iva_in_tributo_20_and_none_in_total_iva(shop):
    ccf = shop.seal(item("1.00"), buyer=BUSINESS)
    note = written(shop.seal(item("1.00"), **adjusting(ccf)))

    assert note["identificacion"]["tipoDte"] == "05"
    assert note["cuerpoDocumento"][0]["numeroDocumento"] == ccf.built.fiscal_id
    assert amounts(note["resumen"]["tributos"][0], "codigo valor") == "20 0.13"
    assert note["resumen"]["totalIva"] == 0


def test_a_credit_note_retains_as_its_original_did_even_below_100(shop):
    ccf = shop.seal(item("21.00", "10"), buyer=LARGE_BUSINESS)
    sums = written(shop.seal(item("21.00", "5", "15.00"), **adjusting(ccf)))["resumen"]

    # The Ministry's own example, without its credit of 5.00 outside the tax base.
    assert amounts(sums, "totalGravada montoTotalOperacion ivaRete") == "90.00 101.70 0.90"
    assert str(sums["totalPagar"]) == "100.80"


def test_a_debit_note_adjusts_a_ccf_but_never_a_factura(shop):
    note = shop.seal(**adjusting(shop.seal(buyer=BUSINESS), kind=Kind.DEBIT_NOTE))
    assert note.built.legal_number == "DTE-06-M001P001-000000000000002"

    with pytest.raises(Invalid, match="Issue a new invoice"):
        shop.prepare(**adjusting(shop.seal(), kind=Kind.DEBIT_NOTE))


@pytest.mark.parametrize(("kind", "refunded"), [("01", "11.30"), ("11", "10.00"), ("14", "9.00")])
def test_a_refund_on_any_factura_is_a_return_event(shop, kind, refunded):
    sale = shop.seal(item("10.00", "3"), **SALES[kind])
    event = shop.seal(item("10.00"), **adjusting(sale))

    assert (event.document_type, event.number) == ("18", None)
    assert written(event)["documentoRelacionado"][0]["tipoDocumento"] == kind
    assert str(written(event)["resumen"]["totalPagar"]) == refunded


@pytest.mark.parametrize("kind", SALES)
def test_a_void_is_an_invalidation_that_cites_the_seal(shop, sandbox, kind):
    sale = shop.seal(**SALES[kind])
    event = shop.seal(**voiding(sale))

    assert written(event)["documento"]["selloRecibido"] == sale.reference
    assert states(sandbox) == {sale.built.fiscal_id: "cancelled"}


def test_a_return_must_be_invalidated_before_its_factura(shop, sandbox):
    sale = shop.seal()
    refund = shop.seal(**adjusting(sale))
    assert shop.send(shop.build(**voiding(sale))).remarks[0].code == "028"

    shop.seal(**voiding(refund, kind=Kind.DEBIT_NOTE))
    shop.seal(**voiding(sale))
    assert set(states(sandbox).values()) == {"cancelled"}


def test_an_invalidation_for_wrong_data_needs_a_sealed_replacement(shop):
    wrong, right = shop.seal(), shop.seal()
    with pytest.raises(Invalid, match="sealed replacement"):
        shop.prepare(**voiding(wrong, country_data={"invalidation_type": "1"}))

    data = {"invalidation_type": "1", "replacement_code": right.built.fiscal_id.lower()}
    event = written(shop.seal(**voiding(wrong, country_data=data)))
    assert event["documento"]["codigoGeneracionR"] == right.built.fiscal_id


def test_a_credit_note_of_30_june_invalidated_on_1_july_is_dated_30_june(shop, travel):
    travel(noon(2027, 6, 30))
    note = shop.seal(**adjusting(shop.seal(buyer=BUSINESS)))
    travel(noon(2027, 7, 1))
    event = written(shop.seal(**voiding(note, kind=Kind.DEBIT_NOTE)))

    assert event["identificacion"]["fecEmi"] == "2027-06-30"


def test_a_factura_of_30_november_can_be_invalidated_until_28_february(shop, travel):
    travel(noon(2026, 11, 30))
    first, second = shop.seal(), shop.seal()
    travel(noon(2027, 2, 28).replace(hour=23))
    shop.seal(**voiding(first))
    travel(noon(2027, 3, 1))

    with pytest.raises(Invalid, match="invalidated until 2027-02-28"):
        shop.prepare(**voiding(second))
    with pytest.raises(Invalid, match="returns on this document until 2027-02-28"):
        shop.prepare(**adjusting(second))


def test_a_late_void_of_a_ccf_points_to_the_credit_note(shop, travel):
    travel(noon(2027, 5, 3))
    ccf = shop.seal(buyer=BUSINESS)
    travel(noon(2027, 6, 15))

    with pytest.raises(Invalid, match=r"until 2027-06-14\. Refund it with a credit note"):
        shop.prepare(**voiding(ccf))


def test_the_ministrys_example_of_the_tenth_working_day():
    assert tenth_working_day(date(2026, 5, 1)) == date(2026, 5, 15)


@pytest.mark.parametrize("act", [voiding, adjusting])
def test_an_event_that_cannot_be_queried_is_settled_by_sending_it_again(shop, sandbox, act):
    event = shop.build(**act(shop.seal()))
    sandbox.options("hacienda", query_shows_returns=False)
    sandbox.set("hacienda", "lose_reply", count=1)
    with pytest.raises(Unavailable):
        shop.send(event)

    assert shop.ask(event).outcome == Outcome.ABSENT
    assert shop.send(event).outcome == Outcome.REJECTED
    assert shop.send(replace(event, maybe_delivered=True)).outcome == Outcome.ACCEPTED
