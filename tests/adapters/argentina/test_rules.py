"""What is refused before a number is used."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from adapters.argentina import codes, dates
from adapters.argentina.regime import Argentina
from adapters.document import Party
from adapters.errors import Invalid
from adapters.site import Operator
from tests.adapters.argentina.vouchers import (
    BUSINESS,
    EXCISE,
    ISSUER,
    PERSON,
    built,
    issuer,
    line,
    note_on,
    sale,
    with_site,
)

FCE = {"buyer": BUSINESS, "document_type": "FCE"}
KEEP = {"country_data": {"keep_date": True}}
BACKWARDS = {"service_from": "2026-12-02", "service_to": "2026-12-01"}


def refusal(regime, document):
    with pytest.raises(Invalid) as caught:
        regime.prepare(document)
    (problem,) = caught.value.problems
    return f"{problem.field} {problem.code}"


@pytest.mark.parametrize(
    ("item", "fields", "expected"),
    [
        (line(rate="0.13"), {}, "items[0].tax_rate tax_rate_unsupported"),
        (line(rate=None), {}, "items[0].tax_rate vat_required"),
        (line(rate=None, exemption="export"), {}, "items[0].tax_exemption exemption_unsupported"),
        (line("1", "0", replace(EXCISE, authority_code="44")), {}, "items[0] tribute_unknown"),
        (line("10000000", "0"), {}, "customer.tax_id buyer_identification_required"),
        (
            line("10000", "0"),
            {"currency": "USD", "exchange_rate": Decimal(1000), "issuer": issuer("exento")},
            "customer.tax_id buyer_identification_required",
        ),
        (line(), {"buyer": Party(tax_id="20111111113")}, "customer.tax_id invalid_tax_id"),
        (line(), {"buyer": ISSUER}, "customer.tax_id buyer_is_issuer"),
        (line(), {"buyer": replace(PERSON, taxpayer_type="1")}, "customer.tax_id cuit_required"),
        (line(), {"buyer": Party(tax_id="23000000000")}, "items perception_required"),
        (line(), {"document_type": "1"}, "document_type document_type_mismatch"),
        (line(), {"document_type": "FCE"}, "customer.tax_id cuit_required"),
        (line(), {**FCE, "issuer": issuer(cbu="1" * 22)}, "location_id cbu_required"),
        (line(), {"currency": "XAU"}, "currency currency_unsupported"),
        (line(), {"currency": "USD"}, "exchange_rate required"),
        (line(), {"currency": "USD", "exchange_rate": Decimal(10000)}, "exchange_rate invalid"),
        (line(), {"country_data": BACKWARDS}, "country_data.service_to invalid"),
        (line(), {**KEEP, "due_date": date(2026, 12, 8)}, "due_date invalid"),
        (line(), {"issuer": issuer(point_of_sale=0)}, "point_of_sale_id point_of_sale_invalid"),
        (
            line(),
            {"issuer": issuer(caea_point_of_sale=1)},
            "point_of_sale_id point_of_sale_invalid",
        ),
    ],
)
def test_a_refusal_names_its_field(regime, item, fields, expected):
    assert (
        refusal(regime, sale(item, **{**fields, "issued_at": datetime.now(dates.ZONE)})) == expected
    )


def test_a_consumer_stays_anonymous_below_the_limit_that_the_operator_can_raise(regime):
    raised = with_site(regime, operator=Operator({"ARCA_IDENTIFY_FROM": "2026-12-01=12000000"}))
    later = with_site(regime, operator=Operator({"ARCA_IDENTIFY_FROM": "2027-01-01=12000000"}))

    assert regime.prepare(sale(line("9999999.99", "0"))).document_type == "6"
    assert raised.prepare(sale(line("11000000", "0"))).document_type == "6"
    assert "identification" in refusal(later, sale(line("11000000", "0")))


@pytest.mark.parametrize(
    ("kind", "fields", "back", "ahead"),
    [("goods", {}, 5, 5), ("service", {}, 10, 10), ("service", FCE, 5, 1)],
)
def test_a_date_that_must_be_kept_lies_in_arcas_window(regime, kind, fields, back, ahead):
    def dated(days):
        moment = datetime.now(dates.ZONE) + timedelta(days=days)
        return sale(line(kind=kind), issued_at=moment, **KEEP, **fields)

    assert regime.prepare(dated(-back))
    assert regime.prepare(dated(ahead))
    assert refusal(regime, dated(-back - 1)) == "timestamp date_out_of_range"
    assert refusal(regime, dated(ahead + 1)) == "timestamp date_out_of_range"


def test_goods_are_not_dated_into_the_next_month():
    assert dates.window(codes.VOUCHER_TYPES[6], dates.GOODS, date(2026, 12, 30))[1].day == 31


def test_a_credit_stays_within_its_original_and_below_an_fce(regime):
    ordinary, fce = built(regime, sale()), built(regime, sale(**FCE))

    assert regime.prepare(note_on(ordinary, line())).document_type == "8"
    assert refusal(regime, note_on(ordinary, line("100.01"))) == "items credit_exceeds_original"
    assert refusal(regime, note_on(fce, line())) == "country_data.buyer_rejected fce_not_rejected"


def test_nothing_is_issued_without_a_certificate(regime):
    assert refusal(with_site(regime, credentials={}), sale()) == "location_id certificate_missing"


@pytest.mark.parametrize("given", ["20111111112", "30-00000000-7", " 33.69345023.9 "])
def test_a_cuit_is_taken_as_people_write_it(given):
    cleaned = Argentina.clean_party(Party(tax_id=given), is_issuer=True)

    assert cleaned.tax_id == "".join(filter(str.isdigit, given))


@pytest.mark.parametrize("given", ["", "20111111113", "11111111", "２０111111112"])
def test_an_issuer_needs_a_valid_cuit(given):
    with pytest.raises(Invalid, match="valid CUIT"):
        Argentina.clean_party(Party(tax_id=given), is_issuer=True)


def test_our_code_lists_are_within_the_official_ones(recordings):
    def official(table):
        rows = (recordings / f"argentina/tables/{table}.csv").read_text().splitlines()[1:]
        return {row.partition(",")[0] for row in rows}

    assert set(codes.CURRENCIES.values()) <= official("currencies")
    assert set(map(str, codes.VOUCHER_TYPES)) <= official("voucher-types")
    assert set(map(str, codes.ID_TYPES.values())) <= official("document-types")
    assert set(map(str, codes.TRIBUTE_IDS)) == official("tributes")
    assert set(map(str, codes.VAT_IDS.values())) == official("vat-rates")
