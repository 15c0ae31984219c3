"""Each `seal` passes the sandbox's own arithmetic and, where present, the official schema."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from adapters.document import Offline, Party
from adapters.el_salvador.amounts import in_words
from adapters.el_salvador.codes import ZONE
from adapters.el_salvador.taxes import IVA, TOURISM
from adapters.errors import Invalid
from tests.adapters.el_salvador.shop import (
    BUSINESS,
    CARPENTER,
    CUSTOMS,
    IMPORTER,
    LARGE_BUSINESS,
    SAMPLE,
    Shop,
    adjusting,
    amounts,
    item,
    written,
)


def test_a_factura_shows_prices_with_iva_and_adds_nothing(shop):
    factura = written(shop.seal(item("2.50"), payment_method="card"))

    assert factura["identificacion"]["numeroControl"] == "DTE-01-M001P001-000000000000001"
    assert factura["receptor"] is None
    assert (
        amounts(factura["cuerpoDocumento"][0], "precioUni ivaItem tributos") == "2.825 0.325 None"
    )
    assert amounts(factura["resumen"], "totalGravada totalIva totalPagar") == "2.83 0.33 2.83"
    assert amounts(factura["resumen"]["pagos"][0], "codigo montoPago") == "03 2.83"


def test_a_buyer_with_an_nrc_gets_a_ccf_with_iva_on_the_total(shop):
    ccf = written(shop.seal(*[item("0.10")] * 10, buyer=BUSINESS))

    assert ccf["identificacion"]["tipoDte"] == "03"
    assert amounts(ccf["resumen"]["tributos"][0], "codigo valor") == "20 0.13"
    assert amounts(ccf["receptor"]["direccion"], "departamento municipio distrito") == "05 28 11"


def test_each_kind_of_line_goes_in_its_own_column(shop):
    lines = [
        item("10.00", "2", discount="1.00"),
        item("5.00", exemption="exempt"),
        item("4.00", taxes=[replace(IVA, rate=Decimal(0))]),
        item("3.00", exemption="not_subject"),
        item("1.00", "2", exemption="no_gravado"),
    ]
    sums = written(shop.seal(*lines, buyer=BUSINESS))["resumen"]

    columns = "totalGravada totalExenta totalNoSuj totalNoGravado totalDescu"
    assert amounts(sums, columns) == "19.00 9.00 3.00 2.00 1.00"
    assert amounts(sums, "montoTotalOperacion totalPagar") == "33.47 35.47"


def test_lodging_adds_the_tourism_tax_on_top_of_a_factura(shop):
    sums = written(shop.seal(item("100.00", taxes=[IVA, TOURISM])))["resumen"]

    assert amounts(sums["tributos"][0], "codigo valor") == "59 5.00"
    assert amounts(sums, "totalGravada totalPagar") == "113.00 118.00"


def test_retention_matches_a_ccf_accepted_in_production(shop):
    ccf = shop.seal(item("128.14", discount="6.41"), buyer=LARGE_BUSINESS)

    assert amounts(written(ccf)["resumen"], "ivaRete totalPagar") == "1.22 136.33"


@pytest.mark.parametrize(
    ("seller", "buyer", "line", "switches", "retained_and_perceived"),
    [
        ("", "large", item("100.00"), {}, "1.00 0.00"),
        ("", "large", item("99.99"), {}, "0.00 0.00"),
        ("", "large", item("100.00"), {"retention": False}, "0.00 0.00"),
        ("", "", item("50.00"), {"retention": True}, "0.50 0.00"),
        ("large", "large", item("100.00"), {}, "0.00 0.00"),
        ("large", "", item("100.00"), {}, "0.00 1.00"),
        ("large", "", item("100.00", kind="service"), {}, "0.00 0.00"),
    ],
)
def test_one_percent_follows_the_size_of_the_parties(
    sandbox, seller, buyer, line, switches, retained_and_perceived
):
    shop = Shop(sandbox, replace(SAMPLE.issuer, taxpayer_type=seller))
    ccf = shop.seal(line, buyer=replace(BUSINESS, taxpayer_type=buyer), country_data=switches)

    assert amounts(written(ccf)["resumen"], "ivaRete ivaPerci") == retained_and_perceived


def test_an_export_of_goods_names_customs_and_bears_iva_at_zero(shop):
    line = item("500.00", exemption="export")
    export = written(shop.seal(line, buyer=IMPORTER, country_data=CUSTOMS))

    assert amounts(export["receptor"], "codPais nombrePais") == "GT Guatemala"
    assert amounts(export["emisor"], "tipoItemExpor recintoFiscal regimen") == "1 02 1000.000"
    assert amounts(export["resumen"]["tributos"][0], "codigo valor") == "C3 0.00"
    assert amounts(export["resumen"], "codIncoterms totalPagar") == "09 500.00"


def test_an_export_of_services_needs_no_customs(shop):
    export = written(shop.seal(item("80.00", kind="service"), buyer=IMPORTER, document_type="11"))

    assert amounts(export["emisor"], "tipoItemExpor recintoFiscal") == "2 None"
    assert export["resumen"]["totalPagar"] == 80


def test_income_tax_is_withheld_from_an_excluded_subjects_services_only(shop):
    lines = [item("200.00", kind="service"), item("50.00")]
    sums = written(shop.seal(*lines, buyer=CARPENTER, document_type="14"))["resumen"]

    assert amounts(sums, "totalCompra reteRenta totalPagar") == "250.00 20.00 230.00"


def test_a_sale_on_credit_states_its_term(shop):
    due = datetime.now(ZONE).date() + timedelta(days=45)
    sums = written(shop.seal(payment_terms="cuenta", due_date=due))["resumen"]

    assert sums["condicionOperacion"] == 2
    assert amounts(sums["pagos"][0], "plazo periodo") == "01 45"


def test_an_evening_sale_on_the_last_day_of_the_year_stays_in_it(shop):
    evening = datetime(2027, 1, 1, 1, 0, tzinfo=UTC)
    last, first = shop.build(issued_at=evening), shop.build(issued_at=evening + timedelta(hours=5))

    assert amounts(written(last)["identificacion"], "fecEmi horEmi") == "2026-12-31 19:00:00"
    assert (last.series, first.series) == ("DTE-2026-M001", "DTE-2027-M001")


@pytest.mark.parametrize(
    ("numbering", "series"),
    [("company", "DTE-2026"), ("type", "DTE-2026-M001-01"), ("till", "DTE-2026-M001P001-01")],
)
def test_the_counters_scope_is_a_setting(sandbox, numbering, series):
    config = {**SAMPLE.issuer.country_config, "numbering": numbering}
    shop = Shop(sandbox, replace(SAMPLE.issuer, country_config=config))
    noon = datetime.combine(date(2026, 6, 1), datetime.min.time(), ZONE)

    assert shop.build(issued_at=noon).series == series


def test_an_offline_till_keeps_the_identifiers_it_printed(shop):
    code, number = "0f8fad5b-d9cb-469f-a165-70867728950e", "DTE-01-S002P007-000000000000042"
    printed = Offline(type=3, identifiers={"codigo_generacion": code, "numero_control": number})
    record = shop.build(offline=printed)

    assert (record.built.fiscal_id, record.built.legal_number) == (code.upper(), number)
    assert record.series.endswith("S002")


@pytest.mark.parametrize(
    ("line", "fields", "field"),
    [
        (item(taxes=[replace(IVA, rate=Decimal("0.21"))]), {}, "items[0].tax_rate"),
        (item(taxes=[IVA, replace(TOURISM, authority_code="")]), {}, "items[0].tax_rate"),
        (item(exemption="reverse_charge"), {}, "items[0].tax_exemption"),
        (item(description="x" * 1501), {}, "items[0].description"),
        (item(quantity="0.000000001"), {}, "items[0].quantity"),
        (item("99999999999"), {"buyer": BUSINESS}, "items"),
        (item(), {"currency": "EUR"}, "currency"),
        (item(), {"document_type": "05"}, "document_type"),
        (item(), {"document_type": "03", "buyer": CARPENTER}, "customer.country_config.nrc"),
        (item(), {"document_type": "11", "buyer": IMPORTER}, "country_data.customs_office"),
        (item("22123.90"), {"buyer": Party(legal_name="Sin documento")}, "customer.tax_id"),
        (
            item(),
            {"offline": Offline(type=3, identifiers={"numero_control": "DTE-01-1"})},
            "offline.identifiers.numero_control",
        ),
    ],
)
def test_what_hacienda_would_refuse_is_refused_here_by_field(shop, line, fields, field):
    with pytest.raises(Invalid) as refusal:
        shop.prepare(line, **fields)

    assert refusal.value.problems[0].field == field


def test_a_location_that_lacks_what_events_need_cannot_sell(shop):
    with pytest.raises(Invalid, match=r"country_config\.nrc.*responsible_name"):
        shop.prepare(issuer=replace(shop.site.issuer, country_config={}))


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        ("0.00", "CERO 00/100 DÓLARES"),
        ("1.13", "UNO 13/100 DÓLARES"),
        ("21031.05", "VEINTIÚN MIL TREINTA Y UNO 05/100 DÓLARES"),
        ("31000000.00", "TREINTA Y UN MILLONES 00/100 DÓLARES"),
    ],
)
def test_the_amount_in_words(amount, words):
    assert in_words(Decimal(amount)) == words


LINES = st.builds(
    lambda price, quantity, share, exemption: item(
        price, quantity, (price * quantity * share // 1) / 100, exemption=exemption
    ),
    st.decimals("0", "900", places=4),
    st.sampled_from([Decimal(n) for n in ("1", "3", "0.333", "12.5", "7000001")]),
    st.sampled_from([0, 0, 15, 99]),
    st.sampled_from(["", "", "", "exempt", "not_subject"]),
)


@settings(
    max_examples=25,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(st.lists(LINES, min_size=1, max_size=8), st.sampled_from(["01", "03"]), st.booleans())
def test_any_sale_and_its_refund_line_by_line_are_sealed_for_the_ledgers_amount(
    shop, lines, kind, with_tax
):
    sale = shop.seal(*lines, buyer=LARGE_BUSINESS, document_type=kind, prices_include_tax=with_tax)
    document, refunds = sale.load_document(), []
    for line in document.lines:
        refunds.append(shop.seal(line, **adjusting(sale, *refunds)))

    assert shop.regime.prepare(document) == document
    assert written(sale)["resumen"]["totalPagar"] == document.payable
    assert sum(written(each)["resumen"]["totalPagar"] for each in refunds) == document.payable
